using static Sluice.Benchmarks.Speed.ValueCommand;

namespace Sluice.Benchmarks.Speed;

/// <summary>How the time and memory of a whole run change with its size, its threads and its bound.</summary>
internal static class StorageCosts
{
    private const int Rounds = 3;

    public static string OfSize(string sluice)
    {
        const string Small = "salt-dome --no-bound --paths 100000 --test-paths 100000 --set method.nodes=37";
        (string Label, string Line)[] runs =
        [
            ("200 steps, and 100,000 paths of each kind", Small),
            ("Ten times the paths", Small.Replace("100000", "1000000", StringComparison.Ordinal)),
            ("Ten times the steps", $"{Small} --set time.steps=2000"),
        ];
        (double Seconds, string Output)[] times = Timed.SideBySide([.. runs.Select(run => Of(sluice, run.Line))], Rounds);
        var table = new MarkdownTable("Salt dome on 37 nodes", "Seconds", "Ratio");
        foreach (((string label, _), (double seconds, _)) in runs.Zip(times))
            table.Add(label, $"{seconds:F2}", $"{seconds / times[0].Seconds:F1}");
        return table.ToString();
    }

    public static string InMemory(string sluice)
    {
        (string Label, string Line)[] runs =
        [
            ("Salt dome, 1,000,000 paths of each kind", "salt-dome --paths 1000000 --test-paths 1000000"),
            ("Battery, 35,040 quarter-hours, 10,000 paths of each kind",
                "benchmarks/Speed/battery-quarter-hours.yaml --paths 10000 --test-paths 10000"),
        ];
        var table = new MarkdownTable("Run", "Value", "Upper bound", "Seconds", "Peak resident MB");
        foreach ((string label, string line) in runs)
        {
            long peak = 0;
            (double seconds, string output) = Of(sluice, line).Run(process => peak = Math.Max(peak, process.PeakWorkingSet64));
            table.Add(label, Value(output), Bound(output), $"{seconds:F0}", $"{peak / 1e6:N0}");
        }
        return table.ToString();
    }

    public static string OfThreads(string sluice)
    {
        (string Label, string Line)[] runs =
        [
            ("Salt dome, 20,000 and 100,000 paths", PeerRace.SaltDome),
            ("Salt dome, 100,000 and 500,000 paths", "salt-dome --no-bound --paths 100000 --test-paths 500000"),
        ];
        var table = new MarkdownTable("Run", "One thread, seconds", "Two", "Gain");
        foreach ((string label, string line) in runs)
        {
            (double Seconds, string Output)[] times = Timed.SideBySide([Of(sluice, line, threads: 1), Of(sluice, line)], Rounds);
            table.Add(label, $"{times[0].Seconds:F2}", $"{times[1].Seconds:F2}", $"{times[0].Seconds / times[1].Seconds:F2}");
        }
        return table.ToString();
    }

    public static string OfBound(string sluice)
    {
        string[] examples = ["dam-4-periods", "dam-224-periods", "salt-dome", "salt-dome-switching", "gas-law-cavern", "three-factor-gas"];
        var table = new MarkdownTable("Example", "Value", "Upper bound", "Gap", "Seconds", "Over the time with `--no-bound`");
        foreach (string name in examples)
        {
            (double Seconds, string Output)[] times = Timed.SideBySide([Of(sluice, name), Of(sluice, $"{name} --no-bound")], Rounds);
            (double seconds, string output) = times[0];
            double gap = (Field(output, "upper_bound") / Field(output, "value")) - 1;
            table.Add($"`{name}`", Value(output), Bound(output), $"{100 * gap:F2}%", $"{seconds:F2}", $"{seconds / times[1].Seconds:F2}");
        }
        return table.ToString();
    }
}
