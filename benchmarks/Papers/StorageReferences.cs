namespace Sluice.Benchmarks.Papers;

/// <summary>The two references against independent optima and each other, and the regression methods against them.</summary>
internal static class StorageReferences
{
    /// <summary>From a separate program, by quadrature on a price lattice.</summary>
    private static readonly Dictionary<string, double> Optima = new()
    {
        ["dam-4-periods"] = 11_922.42,
        ["dam-224-periods"] = 247_536.85,
        ["salt-dome"] = 13.8457,
        ["salt-dome-switching"] = 10.142,
        ["gas-law-cavern"] = 7.5319,
    };

    private static readonly string[] Regressions = ["grid", "regress-later", "control-randomisation", "quasi-simulation", "backwash"];

    public static string Accuracy()
    {
        var table = new MarkdownTable("Case", "Optimum", "`lattice`", "Error", "Seconds", "`finite-difference`", "Error", "Seconds");
        foreach ((string example, double optimum) in Optima)
        {
            string[] Cells(Valued run) =>
                [run.Value.ToString(optimum > 1000 ? "N1" : "F5", null), $"{(run.Value / optimum) - 1:+0.000%;−0.000%;0.000%}",
                    $"{run.Seconds:F1}"];
            table.Add([$"`{example}`", $"{optimum:#,0.####}", .. Cells(Valuations.Of(example, "lattice")),
                .. example == "dam-4-periods" ? ["no diffusion", "", ""] : Cells(Valuations.Of(example, "finite-difference"))]);
        }
        return table.ToString();
    }

    public static string Convergence()
    {
        double limit = Valuations.Of("salt-dome", "lattice", "nodes=150", "price_nodes=256").Value;
        var grids = new MarkdownTable("Price nodes", "Substeps", "`finite-difference` less `lattice`");
        foreach ((int nodes, int substeps) in (ReadOnlySpan<(int, int)>)[(32, 1), (64, 2), (128, 4), (256, 8), (512, 16)])
            grids.Add($"{nodes}", $"{substeps}",
                $"{Valuations.Of("salt-dome", "finite-difference", "nodes=150", $"price_nodes={nodes}", $"substeps={substeps}").Value - limit:+0.00000;−0.00000}");

        var steps = new MarkdownTable("Decisions in the year", "`lattice`", "`finite-difference`");
        foreach (int count in (int[])[50, 100, 200, 400, 800])
        {
            string Value(string method) =>
                $"{Valuations.Of("salt-dome", method, $"time.steps={count}", "nodes=300", "price_nodes=96").Value:F4}";
            steps.Add($"{count}", Value("lattice"), Value("finite-difference"));
        }
        return $"{grids}\n\n{steps}";
    }

    public static string SaltDomes()
    {
        var table = new MarkdownTable("Method", "No switching costs", "Paths", "Switching costs", "Paths");
        foreach (string method in Regressions)
        {
            string[] Cells(string example) => Valuations.Of(example, method, "test_paths=16384") is var run
                ? [run.ShareOf(Optima[example]), $"{run.Result.Settings.Paths:N0}"] : [];
            table.Add([$"`{method}`", .. Cells("salt-dome"), .. Cells("salt-dome-switching")]);
        }
        return table.ToString();
    }

    public static string Cost()
    {
        const int Paths = 20_480, Steps = 200;
        var table = new MarkdownTable("Method", "Nanoseconds per path and step", "Ratio to `grid`");
        double? grid = null;
        foreach (string method in Regressions)
        {
            _ = Valuations.FittingSeconds(Valuations.Plan("salt-dome", method, "paths=1024"));
            double cost = Enumerable.Range(0, 2).Min(_ =>
                Valuations.FittingSeconds(Valuations.Plan("salt-dome", method, $"paths={Paths}"))) * 1e9 / (Paths * Steps);
            table.Add($"`{method}`", $"{cost:F0}", $"{cost / (grid ??= cost):F1}");
        }
        return table.ToString();
    }
}
