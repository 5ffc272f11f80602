using System.Text.Json.Nodes;

namespace Sluice.Web.Tests;

public sealed class BacktestReportTests(Chromium chromium) : IDisposable
{
    private readonly Desk desk = new();

    [Theory]
    [InlineData("2024-10-26", 60, "27 Oct 2024", 25)]
    [InlineData("2024-03-30", 15, "31 Mar 2024", 92)]
    public async Task A_backtest_s_report_shows_its_own_figures_across_a_clock_change(string start, int minutes, string changed, int steps)
    {
        DateTime first = DateTime.Parse(start, null);
        Write(first, 3, TimeSpan.FromMinutes(minutes), daysBefore: 16, "auction: {every: day, prices: hidden}");
        JsonNode result = (await desk.RunAsync("backtest ~/case.yaml --json --out ~/out")).Json;
        Assert.True(JsonNode.DeepEquals(result, JsonNode.Parse(File.ReadAllText(desk.PathOf("out/backtest.json")))));

        await using Tab tab = await OpenAsync();
        await Expect(tab.Title).ToHaveTextAsync(Tab.Markup);
        await Expect(tab.Page.Locator(".figure")).ToHaveTextAsync(
        [
            .. new[] { "earned", "predicted", "perfect_foresight" }.Select(name => $"{(double)result[name]:F2} EUR"),
            $"{100 * (double)result["share_captured"]:F1}%",
        ]);
        JsonNode months = result["months"], baselines = result["baselines"];
        Assert.Contains($"Predicted {(double)months["predicted"][0]:F2}", await tab.ReadAsync("Predicted and earned", "Home"));
        await Expect(tab.Card("Baselines")).ToContainTextAsync($"Yesterday{(double)baselines["earned"][0]:F2}");
        string totals = await tab.ReadAsync("Cumulative earnings", "End");
        Assert.Contains($"Perfect foresight {(double)result["perfect_foresight"]:F2}", totals);
        Assert.EndsWith($"This policy {(double)result["earned"]:F2}", totals);

        // The wave is lowest in the small hours and highest after noon.
        double[] flows = [.. result["steps"]["flow"].AsArray().Skip(24 * 60 / minutes).Take(steps).Select(flow => (double)flow)];
        string[] day = (await tab.ReadAsync("Flows by day and hour", "Home", "ArrowRight")).Split([" Injected ", " Withdrawn "], default);
        Assert.Equal(changed, day[0]);
        Assert.Equal(flows.Sum(flow => Math.Max(0, flow)), double.Parse(day[1], null), 1e-3);
        Assert.Equal(flows.Sum(flow => Math.Max(0, -flow)), double.Parse(day[2], null), 1e-3);
        Assert.InRange(await tab.ReachAsync("Flows by day and hour", "amber"), 0.6, 0.85);
        await Expect(tab.Card("Model check: price").Locator("canvas")).ToHaveCountAsync(4);
        await tab.InspectAsync($"report-backtest-{minutes}");
    }

    [Fact]
    public async Task Daily_steps_have_their_flows_as_bars()
    {
        Write(new DateTime(2024, 1, 1), 40, TimeSpan.FromDays(1), daysBefore: 200, "");
        JsonNode result = (await desk.RunAsync("backtest ~/case.yaml --set storage.per=day --json --out ~/out")).Json;
        int step = result["steps"]["flow"].AsArray().Index().First(flow => (double)flow.Item == 1).Index;
        await using Tab tab = await OpenAsync();
        Assert.Equal(
            $"{step + 1} Jan 2024 Injected 1", await tab.ReadAsync("Flows", ["Home", .. Enumerable.Repeat("ArrowRight", step)]));
        Assert.DoesNotMatch("NaN|undefined|null|∞", await tab.Page.Locator("main").InnerTextAsync());
        await tab.InspectAsync("report-backtest-daily");
    }

    [Fact]
    public async Task An_auction_s_valuation_shows_real_weeks_beside_simulated_ones()
    {
        Write(new DateTime(2024, 6, 1), 2, TimeSpan.FromHours(1), daysBefore: 30, "auction: {every: day, prices: hidden}");
        JsonNode tables = (await desk.RunAsync("value ~/case.yaml --test-paths 256 --no-bound --json --out ~/out")).Json["tables"];
        await using Tab tab = await OpenAsync();
        ILocator card = tab.Card("Model check: price");
        await Expect(card.Locator("tbody td").Nth(2)).ToHaveTextAsync($"{(double)tables["model_check"]["simulated"][0]:N0}");
        await card.GetByLabel("Prices from").SelectOptionAsync(new SelectOptionValue { Index = 1 });
        foreach ((int panel, string column) in new[] { (0, "history"), (2, "path_2") })
        {
            await Expect(card.Locator("canvas")).ToHaveCountAsync(4);
            await card.Locator(".plot").Nth(panel).PressAsync("Home");
            await Expect(card.Locator(".tip").Nth(panel)).ToContainTextAsync($"{(double)tables["model_weeks"][column][168]:F3}");
        }
        Assert.DoesNotMatch("NaN|undefined|null|∞", await tab.Page.Locator("main").InnerTextAsync());
        await tab.InspectAsync("report-auction");
    }

    public void Dispose() => desk.Dispose();

    private void Write(DateTime start, int days, TimeSpan step, int daysBefore, string auction)
    {
        desk.Write("history.csv", PriceFile.Of(start.AddDays(-daysBefore), step, (int)(TimeSpan.FromDays(daysBefore + days + 1) / step)));
        string length = step.TotalDays < 1 ? $"{step.TotalMinutes} minutes" : "day";
        desk.Write("case.yaml", $$"""
            name: '{{Tab.Markup}}'
            units: {money: EUR, volume: MWh}
            time: {start: {{start:yyyy-MM-dd}}, end: {{start.AddDays(days):yyyy-MM-dd}}, step: {{length}}, zone: Europe/Berlin}
            factors:
              price: {model: history, history: {file: history.csv, column: Price} }
            storage: {per: hour, max: 2, initial: 0, inject: 1, withdraw: 1, inject_efficiency: 0.9, {{auction}} }
            method: {paths: 256}
            """);
    }

    private Task<Tab> OpenAsync() => chromium.OpenAsync(new Uri(desk.PathOf("out/report.html")).AbsoluteUri);
}
