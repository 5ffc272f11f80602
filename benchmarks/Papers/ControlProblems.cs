using System.Diagnostics;
using Sluice.Cases;
using Sluice.Engine.Hosting;
using Sluice.Engine.Valuation;

namespace Sluice.Benchmarks.Papers;

/// <summary>Balata and Palczewski's three problems, and Carmona and Ludkovski's price with spikes.</summary>
internal static class ControlProblems
{
    private const string Later = "regress-later", Randomised = "control-randomisation", Grid = "grid";

    public static string Arbitrage() => ValueAgainstTime("arbitrage-control", testPaths: 16_384, "F4",
    [
        (Later, "inventory_basis: polynomial, degree: 2, nodes: 3, paths: 128"), (Later, "inventory_basis: polynomial, degree: 3, nodes: 9, paths: 256"), (Later, "cells: 8, nodes: 21, paths: 512"), (Later, ""),
        (Randomised, "nodes: 3, paths: 512"), (Randomised, "nodes: 3, paths: 2048"), (Randomised, "paths: 8192"),
        (Grid, "degree: 2, nodes: 6, paths: 128"), (Grid, "degree: 2, nodes: 21, paths: 512"), (Grid, "nodes: 21, paths: 2048"), (Grid, ""),
    ]);

    public static string TwoReservoirs() => ValueAgainstTime("two-pumped-reservoirs", testPaths: 1024, "N0",
    [
        (Later, "degree: 2, nodes: 6, paths: 128"), (Later, "degree: 3, nodes: 21, paths: 128"),
        (Randomised, "nodes: 6, paths: 1024"), (Randomised, "nodes: 10, paths: 4096"),
        (Grid, "degree: 2, nodes: 9, paths: 128"), (Grid, "degree: 2, nodes: 49, paths: 128"), (Grid, "degree: 3, nodes: 121, paths: 256"),
    ]);

    public static string Battery()
    {
        var table = new MarkdownTable("System", "Mean profit", "5%", "50%", "95%");
        foreach ((string name, int capacity) in new[] { ("No battery", 0), ("Battery of 2 MWh", 2) })
        {
            Result result = Value(Load("wind-demand-battery", $"control.define.capacity={capacity}", "method={test_paths: 2048, detail: true}"));
            IReadOnlyList<double?> profit = result.Tables.Single(one => one.Name == "profit").Columns[1].Numbers!;
            table.Add(name, $"{result.Value:N0} ± {result.StandardError:N1}", $"{profit[4]:N0}", $"{profit[49]:N0}", $"{profit[94]:N0}");
        }
        return table.ToString();
    }

    public static string Spikes()
    {
        var table = new MarkdownTable("Price", "Value", "Upper bound", "Intrinsic");
        foreach ((string name, string[] changes) in new (string, string[])[] { ("No spikes", ["factors.spike={model: known, curve: 0}"]), ("Their spikes", []) })
        {
            Result result = Value(Load("gas-with-spikes", changes));
            table.Add(name, $"{result.Value:F3} ± {result.StandardError:F3}", $"{result.UpperBound:F3} ± {result.UpperBoundStandardError:F3}", $"{result.Intrinsic:F3}");
        }
        return table.ToString();
    }

    // Every policy is run on the same test paths. The time is that of fitting it, as in the paper.
    private static string ValueAgainstTime(string example, int testPaths, string format, (string Method, string Settings)[] runs)
    {
        var table = new MarkdownTable("Method", "Settings", "Value", "Seconds to fit");
        foreach ((string method, string settings) in runs)
        {
            string[] keys = [$"name: {method}", $"test_paths: {testPaths}", "bound: false", .. settings == "" ? [] : new[] { settings }];
            string block = $"method={{{string.Join(", ", keys)}}}";
            Value(Load(example, block, "time.steps=2"));

            var plan = (PathPlan)Methods.Plan(Load(example, block));
            var runner = new PathRunner(new Workers(1, CancellationToken.None), null);
            TimeSpan start = Process.GetCurrentProcess().TotalProcessorTime;
            List<double[][]> done = [runner.Run(plan.Next([])!)];
            TimeSpan spent = Process.GetCurrentProcess().TotalProcessorTime - start;
            while (plan.Next(done) is { } stage)
                done.Add(runner.Run(stage));

            Result result = plan.Conclude(done);
            table.Add($"`{method}`", settings == "" ? "defaults" : settings, $"{result.Value.ToString(format, null)} ± {result.StandardError.ToString(format, null)}", $"{spent.TotalSeconds:F2}");
        }
        return table.ToString();
    }

    private static Job Load(string example, params string[] overrides) => Case.Load(Checkout.PathOf($"examples/{example}.yaml"), overrides);

    private static Result Value(Job job) => Valuer.Value(job.Problem, job.Settings, threads: 1);
}
