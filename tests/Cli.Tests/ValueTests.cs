using System.Text.Json.Nodes;
using static Sluice.Cluster.Tests.Eventually;

namespace Sluice.Cli.Tests;

public sealed class ValueTests : IDisposable
{
    private readonly Desk desk = new();

    public void Dispose() => desk.Dispose();

    [Fact]
    public async Task The_summary_and_the_JSON_show_the_value()
    {
        Assert.Matches(@"Two swings\s+Value\s+10\.0", (await desk.RunAsync("value ~/known.yaml --set storage.max=2")).Text);

        JsonNode json = (await desk.RunAsync("value ~/known.yaml --json --no-bound --seed -7 --set method.seed=3")).Json;
        Assert.Equal(5, (double)json["value"], 1e-9);
        Assert.Equal(5, (double)json["intrinsic"], 1e-9);
        Assert.Equal((1, 0.0, -7), ((int)json["version"], (double)json["standard_error"], (int)json["settings"]["seed"]));
        Assert.All(["upper_bound", "upper_bound_standard_error", "method", "notes", "tables"],
            key => Assert.True(json.AsObject().ContainsKey(key)));
    }

    [Fact]
    public async Task Silos_print_what_threads_print() =>
        Assert.Equal((await desk.RunAsync("value ~/random.yaml --json --threads 1")).Text,
            (await desk.RunAsync("value ~/random.yaml --json --silos 2")).Text);

    [Fact]
    public async Task Check_says_what_a_run_would_use() =>
        Assert.Matches(@"is valid: 12 steps[\s\S]*paths 20,000", (await desk.RunAsync("check ~/random.yaml --paths 2e4")).Text);

    [Fact]
    public async Task A_setting_that_the_method_does_not_use_gets_a_warning_at_its_place()
    {
        Outcome outcome = await desk.RunAsync("value ~/random.yaml --method lattice --test-paths 100 --out ~/results");
        Assert.Equal(0, outcome.Exit);
        Assert.Matches(
            @"^Warning: \S+random.yaml:7: method.paths: is ignored, as 'lattice' does not use it.*\nWarning: --test-paths: is ignored.*\n$",
            outcome.Errors);
    }

    [Theory]
    [InlineData("", "Name a verb")]
    [InlineData("valeu x", "Did you mean 'value'?")]
    [InlineData("value", "CASE")]
    [InlineData("value ~/known.yaml --path 3", "Did you mean '--paths'?")]
    [InlineData("value ~/known.yaml --paths many", "--paths must be a whole number")]
    [InlineData("check ~/random.yaml --paths 1", "--paths: must be from 2")]
    [InlineData("value ~/random.yaml --gap 2 --set method.gap=0.1", "--gap: must be above 0")]
    [InlineData("check ~/random.yaml --set method.paths=1", "--set: method.paths: must be from 2")]
    [InlineData("value ~/known.yaml --threads 1 --silos 1", "not both")]
    [InlineData("value ~/known.yaml --method gird", "Did you mean 'grid'?")]
    [InlineData("value ~/nothing.yaml", "no such file")]
    [InlineData("check ~/known.yaml --set storage.min=0.5", "known.yaml:8: storage.initial")]
    [InlineData("campaign ~/known.yaml --sweep storage.max", "key.path=a,b,c")]
    [InlineData("submit ~/known.yaml", "Set SLUICE_KEY")]
    [InlineData("silo", "SLUICE_STORAGE")]
    [InlineData("api", "SLUICE_ADMIN_KEY")]
    [InlineData("serve --data ~/data --urls 5080", "--urls must be")]
    public async Task Bad_input_exits_2_with_a_message_and_no_output(string line, string message)
    {
        Outcome outcome = await desk.RunAsync(line);
        Assert.Equal((2, ""), (outcome.Exit, outcome.Output));
        Assert.Contains(message, outcome.Errors);
        Assert.DoesNotContain("   at ", outcome.Errors);
    }

    [Fact]
    public async Task A_local_run_loads_nothing_of_the_cluster_and_stops_cleanly_on_Ctrl_C()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "It reads the process's memory map from /proc.");
        // A shell's background jobs inherit an ignored SIGINT.
        using var run = new Child(
            "env", ["--default-signal=INT", Child.Sluice, .. desk.Words("value ~/random.yaml --test-paths 1e8 --threads 1")]);
        await HoldsAsync(() => System.Diagnostics.Process.GetProcessById(run.Id).TotalProcessorTime.TotalSeconds > 2);
        string loaded = await File.ReadAllTextAsync($"/proc/{run.Id}/maps", Cancellation);
        Assert.Contains("Sluice.Engine.dll", loaded);
        Assert.DoesNotMatch(@"Orleans|AspNetCore|Azure|Sluice\.(Grains|Silo|Client)", loaded);

        Assert.Equal((1, "", "Interrupted.\n"), (await run.SignalAsync("INT"), run.Output, run.Errors));
    }
}
