namespace Sluice.Benchmarks.Papers;

internal static class CarmonaLudkovski
{
    private const string Example = "salt-dome-switching", Blsm = "quasi-simulation";

    public static string Paths()
    {
        var table = new MarkdownTable("Paths", "Paper, in sample", "Our runs", "`quasi-simulation`", "In sample");
        (int, int, double, double)[] rows = [(8_000, 3, 9.63, 0.4179), (16_000, 2, 9.41, 0.1362),
            (24_000, 1, 9.37, 0.0961), (32_000, 1, 9.38, 0.0663), (40_000, 1, 9.35, 0.0647)];
        foreach ((int paths, int count, double mean, double deviation) in rows)
        {
            Valued[] runs = Valuations.Repeated(count, Example, Blsm, $"paths={paths}");
            table.Add($"{paths:N0}", $"{mean:F2}, s.d. {deviation:F2}", $"{count}", Valuations.Spread(runs, "F3"),
                $"{runs.Average(run => run.InSample):F2}");
        }
        return table.ToString();
    }

    public static string Solvers()
    {
        var table = new MarkdownTable("Their solver", "Paper", "Minutes", "Ours", "Value", "In sample", "Seconds");
        (string, double, int, string, string[])[] rows =
        [
            ("Coarse FD, 250 × 250", 9.32, 24, "finite-difference", ["price_nodes=250", "nodes=250"]),
            ("Fine FD, 500 × 500", 9.44, 65, "finite-difference", ["price_nodes=500", "nodes=500"]),
            ("MITvR, 10,000 paths, 80 nodes", 9.86, 47, "grid", ["paths=10000", "nodes=80", "degree=3", "iteration=value"]),
            ("BLSM, 40,000 paths", 9.35, 32, Blsm, ["paths=40000"]),
        ];
        foreach ((string solver, double theirs, int minutes, string method, string[] settings) in rows)
        {
            Valued run = Valuations.Of(Example, method, settings);
            string[] ours = run.Result.StandardError == 0
                ? [$"{run.Value:F3}", ""]
                : [Valuations.Spread([run], "F3"), $"{run.InSample:F2}"];
            table.Add([solver, $"{theirs:F2}", $"{minutes}", $"`{method}`", .. ours, $"{run.Seconds:F1}"]);
        }
        return table.ToString();
    }

    public static string Rates()
    {
        (double In, double Out, double Theirs)[] rows = [(0.03, 0.125, 4.75), (0.12, 0.5, 14.50), (0.18, 0.75, 17.28), (0.12, 0.25, 12.33)];
        return Variants("Bcf a day in, out", "0.06, 0.25", rows.Select(row =>
            ($"{row.In}, {row.Out}", row.Theirs, new[] { $"storage.inject={row.In} * 365", $"storage.withdraw={row.Out} * 365" })));
    }

    public static string Engineering()
    {
        static IEnumerable<(string, double, string[])> Vary(string label, string key, params (double Value, double Theirs)[] rows) =>
            rows.Select(row => ($"{label} {row.Value}", row.Theirs, new[] { $"{key}={row.Value}" }));
        return Variants("Change", "None",
        [
            .. Vary("Capacity", "storage.max", (6, 7.78), (10, 10.26), (12, 10.58)),
            .. Vary("Switching cost", "storage.switching_cost", (0.01, 13.25), (0.1, 11.40), (0.5, 6.73)),
            .. Vary("Holding cost", "storage.holding_cost", (0, 9.77), (0.05, 9.56)),
            .. Vary("Reversion", "factors.price.reversion", (7.1, 10.47), (12.1, 10.32), (22.1, 8.73)),
        ]);
    }

    private static string Variants(string heading, string unchanged, IEnumerable<(string Label, double Theirs, string[] Changes)> rows)
    {
        var table = new MarkdownTable(heading, "Paper", "`quasi-simulation`", "`lattice`");
        foreach ((string label, double theirs, string[] changes) in rows.Prepend((unchanged, 9.35, [])))
        {
            table.Add(label, $"{theirs:F2}", Valuations.Spread([Valuations.Of(Example, Blsm, ["paths=8000", .. changes])], "F2"),
                $"{Valuations.Of(Example, "lattice", ["price_nodes=48", .. changes]).Value:F2}");
        }
        return table.ToString();
    }
}
