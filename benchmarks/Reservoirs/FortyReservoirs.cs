using System.Text.Json.Nodes;
using Sluice.Benchmarks.Speed;

namespace Sluice.Benchmarks.Reservoirs;

/// <summary>A made-up hydro-thermal system: five areas in a ring, each with eight reservoirs, in three blocks over 104 weeks.</summary>
internal static class FortyReservoirs
{
    private const int Areas = 5, PerArea = 8, Units = 12, Weeks = 104, Outcomes = 20;

    public static string Solve(string sluice)
    {
        string path = Checkout.PathOf("artifacts/forty-reservoirs.json");
        File.WriteAllText(path, Case().ToJsonString());
        long bytes = 0;
        (double seconds, string output) = ValueCommand.Of(sluice, "artifacts/forty-reservoirs.json")
            .Run(process => bytes = Math.Max(bytes, process.PeakWorkingSet64));
        double Field(string name) => ValueCommand.Field(output, name);
        double gap = (Field("upper_bound") - Field("value") + (2 * Field("standard_error"))) / Math.Abs(Field("value"));

        var table = new MarkdownTable("Value", "Upper bound", "Gap, with two standard errors", "Vertices", "Seconds", "MB");
        table.Add($"{Field("value"):N0}", $"{Field("upper_bound"):N0}", $"{100 * gap:F2}%", $"{Field("vertices"):N0}", $"{seconds:F0}",
            $"{bytes >> 20}");
        return table.ToString();
    }

    private static JsonObject Case()
    {
        var random = new Random(1);
        double[][] weather =
            [.. Enumerable.Range(0, Weeks).Select(_ => Enumerable.Range(0, Outcomes).Select(_ => Normal(random)).ToArray())];
        JsonObject Link(int from, int to) =>
            new() { ["from"] = $"a{from % Areas}", ["to"] = $"a{to % Areas}", ["max"] = 120, ["cost"] = 0.5 };
        return new JsonObject
        {
            ["time"] = new JsonObject { ["steps"] = Weeks, ["years"] = 2 },
            ["discount"] = 0.05,
            ["blocks"] = new JsonArray(0.2, 0.5, 0.3),
            ["reservoirs"] = List(Areas * PerArea, i => Reservoir(i, weather, random)),
            ["areas"] = List(Areas, a => Area(a, random)),
            ["links"] = List(2 * Areas, k => k < Areas ? Link(k, k + 1) : Link(k + 1, k)),
        };
    }

    // Each area has two rivers of four dams: a lake that holds about half a year's inflow, a smaller one, and two ponds.
    private static JsonObject Reservoir(int i, double[][] weather, Random random)
    {
        int place = i % 4;
        double mean = (place == 0 ? 40 : 10) * (0.6 + (0.8 * random.NextDouble()));
        double max = place switch { 0 => 26 * mean, 1 => 300, _ => 40 };
        double yield = 0.5 + (0.8 * random.NextDouble());
        double most = 80 + (20 * place);
        double Inflow(int week, int k) => Math.Round(mean * (1 + (0.7 * Math.Sin(2 * Math.PI * (week - 10 - (3 * (i / PerArea))) / 52)))
            * Math.Exp((0.35 * weather[week][k]) + (0.2 * Normal(random)) - 0.08), 2);
        return new JsonObject
        {
            ["name"] = $"r{i}",
            ["to"] = place < 3 ? $"r{i + 1}" : null,
            ["area"] = $"a{i / PerArea}",
            ["max"] = max,
            ["initial"] = 0.6 * max,
            ["release_max"] = most,
            ["production"] = $"{yield} * release",
            ["inflow"] = new JsonObject { ["outcomes"] = List(Weeks, week => List(Outcomes, k => Inflow(week, k))) },
            ["terminal"] = $"{70 * (4 - place)} * (level - {0.6 * max}) - {40 * (4 - place) / max} * (level - {0.6 * max})^2",
        };
    }

    private static JsonObject Area(int a, Random random)
    {
        double demand = 560 + (160 * random.NextDouble());
        double[] rates = [1.3, 1.0, 0.8];
        return new JsonObject
        {
            ["name"] = $"a{a}",
            ["demand"] =
                new JsonObject { ["by_block"] = List(3, block => $"{rates[block] * demand} * (1 + 0.15 * cos(2 * pi * step / 52))") },
            ["thermal"] = List(Units, u => new JsonObject { ["max"] = 32, ["cost"] = 15 * Math.Pow(1.25, u + random.NextDouble()) }),
            ["deficit"] = new JsonArray(
                new JsonObject { ["share"] = 0.05, ["cost"] = 800 }, new JsonObject { ["share"] = 0.95, ["cost"] = 3000 }),
        };
    }

    private static double Normal(Random random) => MathNet.Numerics.Distributions.Normal.Sample(random, 0, 1);

    private static JsonArray List(int count, Func<int, JsonNode> item) => [.. Enumerable.Range(0, count).Select(item)];
}
