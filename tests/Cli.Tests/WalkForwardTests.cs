using System.Text.Json.Nodes;

namespace Sluice.Cli.Tests;

public sealed class WalkForwardTests : IDisposable
{
    private const string Battery = """
        time: {start: 2024-11-04, end: 2024-11-11, step: hour, zone: Europe/Berlin}
        factors:
          price: {model: history, history: {file: history.csv, column: Price}}
        storage: {max: 2, initial: 0, inject: 1, withdraw: 1, auction: {every: day, prices: hidden}}
        """;

    private readonly Desk desk = new();

    // The prices end at 13:00 on 7 November.
    public WalkForwardTests()
    {
        desk.Write("history.csv", PriceFile.Of(new DateTime(2024, 10, 1), TimeSpan.FromHours(1), 900));
        desk.Write("case.yaml", Battery);
    }

    public void Dispose() => desk.Dispose();

    [Fact]
    public async Task A_case_is_walked_as_far_as_its_history_goes()
    {
        JsonNode result = (await desk.RunAsync("backtest ~/case.yaml --json")).Json;
        Assert.Contains("cut short at 2024-11-07 00:00", (string)result["note"]);
        Assert.Equal(73, result["steps"]["step"].AsArray().Count);
        Assert.Equal(["yesterday", "seven_day_mean", "intrinsic"], result["baselines"]["baseline"].AsArray().Select(name => (string)name));

        // The wave runs from 30 to 90, and the store trades the two hours at each end, on three days.
        Assert.Equal(3 * 118, (double)result["earned"], 40.0);
        Assert.Equal(3 * 118, (double)result["predicted"], 40.0);
        Assert.Equal((double)result["earned"] / (double)result["perfect_foresight"], (double)result["share_captured"]);
    }

    [Fact]
    public async Task Decide_gives_the_next_day_s_schedule()
    {
        JsonNode result = (await desk.RunAsync("decide ~/case.yaml --inventory 0 --json")).Json;
        Assert.StartsWith("2024-11-08T00:00", (string)result["date"]);
        Assert.Contains("no price from 2024-11-07T13:00", (string)result["note"]);
        double[] flows = [.. result["schedule"]["flow"].AsArray().Select(flow => (double)flow)];
        Assert.Equal((24, 2, -2), (flows.Length, flows[..9].Sum(), flows[9..21].Sum()));
    }

    [Theory]
    [InlineData("backtest ~/case.yaml ~/history.csv", "A case names its own history")]
    [InlineData("backtest ~/case.yaml --fill previous", "--fill is for a saved policy")]
    [InlineData("backtest ~/case.yaml --set time.start=2024-11-08", "case.yaml:3: factors.price.history: has no price for 2024-11-08")]
    [InlineData("backtest ~/case.yaml --set time.start=2024-10-05", "a fit needs at least")]
    [InlineData("backtest ~/random.yaml", "random.yaml:5: factors.price: must have 'model: history'")]
    [InlineData("backtest ~/case.yaml --set factors.price.fit=prices.csv", "not a file that Sluice saved")]
    [InlineData("backtest ~/case.yaml --set factors.price.history.file=prices.csv", "no column of dates")]
    [InlineData("decide ~/case.yaml --inventory 0 --set time.end=2024-11-06", "no decision is due")]
    [InlineData("decide ~/case.yaml", "--inventory")]
    public async Task Bad_input_exits_2_with_the_cause(string line, string words)
    {
        Outcome refusal = await desk.RunAsync(line);
        Assert.Equal((2, ""), (refusal.Exit, refusal.Output));
        Assert.Contains(words, refusal.Errors);
    }
}
