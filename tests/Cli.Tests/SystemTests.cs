using System.Text.Json.Nodes;

namespace Sluice.Cli.Tests;

/// <summary>The hydro-thermal starter, through every verb that a planner uses.</summary>
public sealed class SystemTests : IDisposable
{
    private readonly Desk desk = new();

    public void Dispose() => desk.Dispose();

    [Fact]
    public async Task A_year_s_study_is_operated_backtested_and_feeds_a_quarter_s()
    {
        await desk.RunAsync("new ~/system");
        JsonNode year = (await desk.RunAsync("value ~/system/case.yaml --json --out ~/out")).Json;

        JsonNode decision = (await desk.RunAsync("decide ~/out --date 2027-03-01 --json --inventory high_lake=0 --inventory pond=0 "
            + "--inventory south_lake=0 --observe high_lake=0 --observe pond=0 --observe south_lake=0")).Json;
        Assert.Equal((3000, 0), ((double)decision["south_marginal_cost_block_0"], (double)decision["south_hydro"]));

        JsonNode backtest = (await desk.RunAsync("backtest ~/out ~/system/inflows.csv --start 2010-01-01 --json --out ~/test")).Json;
        Assert.InRange((double)backtest["earned"] / (double)backtest["perfect_foresight"], 1, 1.1);
        Assert.Equal(1 + (12 * 5), File.ReadAllLines(desk.PathOf("test/backtest.csv")).Length);

        // The quarter's own terminal values make way for the year's cuts, so its bound is the year's.
        desk.Write("system/cuts.csv", (await desk.RunAsync("cuts ~/out --date 2027-04-01")).Text);
        JsonNode quarter = (await desk.RunAsync("value ~/system/case.yaml --json --gap 1e-5 --set time.end=2027-04-01 "
            + "--set terminal.cuts.file=cuts.csv "
            + "--set reservoirs.0.terminal=0 --set reservoirs.1.terminal=0 --set reservoirs.2.terminal=0")).Json;
        Assert.InRange((double)quarter["value"], (double)year["value"], (double)year["upper_bound"]);
    }

    [Fact]
    public async Task A_campaign_varies_a_row_of_a_table()
    {
        await desk.RunAsync("new ~/system");
        desk.Write("members.csv", "name,areas.south.thermal.rows.coast_1.cost\ncheap,12\ndear,22\n");
        JsonNode values = (await desk.RunAsync("campaign ~/system/case.yaml --table ~/members.csv --set time.end=2027-03-01 --json"))
            .Json["tables"]["campaign"];

        // The unit runs at its max of 230 for two months either way.
        Assert.Equal(10 * 230 * (1 + Math.Exp(-0.05 * 31 / 365)), (double)values["value"][0] - (double)values["value"][1], 1.0);
    }

    [Fact]
    public async Task Only_reservoirs_have_cuts()
    {
        await desk.RunAsync("value ~/known.yaml --out ~/out");
        Outcome outcome = await desk.RunAsync("cuts ~/out --step 1");

        Assert.Equal(2, outcome.Exit);
        Assert.StartsWith("Only a 'reservoirs' case has cuts.", outcome.Errors);
    }
}
