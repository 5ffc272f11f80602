using System.Text.Json.Nodes;

namespace Sluice.Cli.Tests;

public sealed class CompareTests : IDisposable
{
    private readonly Desk desk = new();

    public void Dispose() => desk.Dispose();

    [Fact]
    public async Task Every_method_is_valued_on_the_same_paths_so_the_differences_are_sharper_than_the_values()
    {
        JsonNode json = (await desk.RunAsync("compare ~/random.yaml --json --set method.name=backwash")).Json;
        JsonNode table = json["tables"]["comparison"];
        double?[] Column(string name) => [.. table[name].AsArray().Select(cell => (double?)cell)];
        Assert.Equal(
            ["grid", "regress-later", "control-randomisation", "quasi-simulation", "backwash", "lattice", "finite-difference"],
            table["method"].AsArray().Select(cell => (string)cell));
        Assert.Equal((double)json["value"], Column("value")[..5].Max());
        Assert.Equal([.. Column("value")[..5].Select(value => value - (double)json["value"]), null, null], Column("difference"));
        Assert.InRange(Column("difference_standard_error")[..2].Max().Value, 1e-12, Column("standard_error")[0].Value);
        Assert.Empty(json["notes"].AsArray());

        JsonNode alone = (await desk.RunAsync("value ~/random.yaml --json --no-bound --method quasi-simulation")).Json;
        Assert.Equal((double)alone["value"], Column("value")[3]);
    }

    [Fact]
    public async Task A_method_that_is_left_out_says_why() => Assert.Matches(
        @"method +value +± +difference +± +seconds\ngrid[\s\S]*'finite-difference' is left out: it needs a factor that diffuses",
        (await desk.RunAsync("compare ~/random.yaml --set factors.price.jumps.rate=2 --set factors.price.jumps.volatility=0.1")).Text);

    [Fact]
    public async Task Reservoirs_are_compared_too()
    {
        desk.Write("lakes.yaml", File.ReadAllText(Child.Source("examples/three-reservoirs-random.yaml")));
        JsonNode json = (await desk.RunAsync("compare ~/lakes.yaml --json --method simplicial,simplicial-random")).Json;
        Assert.Equal(2, json["tables"]["comparison"]["difference"].AsArray().Count);
        Assert.Equal(57_400.16, (double)json["value"], 60.0);
    }

    [Theory]
    [InlineData("--method grid,latice", "Did you mean 'lattice'?")]
    [InlineData("--method grid,simplicial", "cannot take this case")]
    [InlineData("--set storage.initial=9", "storage.initial")]
    public async Task Bad_input_is_named(string flags, string message)
    {
        Outcome outcome = await desk.RunAsync($"compare ~/random.yaml {flags}");
        Assert.Equal((2, ""), (outcome.Exit, outcome.Output));
        Assert.Contains(message, outcome.Errors);
    }
}
