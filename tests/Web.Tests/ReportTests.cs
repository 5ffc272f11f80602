using System.Globalization;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace Sluice.Web.Tests;

public sealed class ReportTests(Chromium chromium) : IDisposable
{
    private const string Few = "--paths 2000 --test-paths 2000";
    private readonly Desk desk = new();

    [Fact]
    public async Task A_store_s_report_shows_the_result_s_own_figures()
    {
        await desk.RunAsync("new ~/gas");
        JsonNode result = (await desk.RunAsync($"value ~/gas/case.yaml {Few} --json --out ~/out")).Json;
        await using Tab tab = await OpenAsync();
        double value = (double)result["value"], intrinsic = (double)result["intrinsic"];
        await Expect(tab.Page.Locator(".figure")).ToHaveTextAsync(
            new[] { value, (double)result["upper_bound"], intrinsic, value - intrinsic }.Select(figure => $"{figure:N0} EUR"));

        Assert.Equal(
            "1 Apr 2027 90% of paths 30.200 to 30.200 50% of paths 30.200 to 30.200 Mean 30.200", await tab.ReadAsync("Price", "Home"));
        Assert.StartsWith("1 Apr 2028", await tab.ReadAsync("Inventory", "End"));
        Assert.Equal(
            $"Mar 2028 Long {(double)result["tables"]["monthly_deltas"]["delta"][11]:N0}", await tab.ReadAsync("Monthly deltas", "End"));
        Assert.Contains("Worst 5%", await tab.ReadAsync("Profit distribution", "Home"));
        await Expect(tab.Card("Inputs")).ToContainTextAsync("method.paths=2000");

        // The map, the chart of triggers and the table must agree on a day that the slider was moved to.
        JsonNode triggers = result["tables"]["triggers"];
        await tab.Page.GetByRole(AriaRole.Slider).PressAsync("ArrowRight");
        string day = await tab.Page.Locator("output").InnerTextAsync();
        string date = $"{DateTime.Parse(day, CultureInfo.InvariantCulture):yyyy-MM-dd}";
        int row = triggers["date"].AsArray().Index().First(cell => (string)cell.Item == date).Index + 1;
        Assert.StartsWith(
            $"Inventory (MWh): 10,000 Inject below {(double)triggers["inject_below"][row]:F3} "
            + $"Withdraw above {(double)triggers["withdraw_above"][row]:F3}",
            await tab.ReadAsync("Policy map", "Home", "ArrowRight"));
        Assert.Contains("Mean price", await tab.ReadAsync("Trigger prices", "Home"));
        await tab.InspectAsync("report-storage");
    }

    [Fact]
    public async Task A_year_of_hourly_steps_is_whole_under_5_MB_and_on_the_case_s_clock()
    {
        desk.Write("year.yaml", """
            time: {start: 2027-01-01, end: 2028-01-01, step: hour, zone: Europe/Berlin}
            factors:
              price: {model: ou, initial: 80, level: 80, reversion: 1500, volatility: 1100, shape: 1 + 0.3 * sin(2 * pi * step / 24)}
            storage: {per: hour, max: 20, initial: 10, inject: 10, withdraw: 10, inject_efficiency: 0.9}
            method: {paths: 512, test_paths: 256, nodes: 5, bound: false}
            """);
        Assert.Equal(0, (await desk.RunAsync("value ~/year.yaml --out ~/out")).Exit);
        Assert.InRange(new FileInfo(desk.PathOf("out/report.html")).Length, 1, 5_000_000);
        await using Tab tab = await OpenAsync();
        Assert.StartsWith("1 Jan 2027, 01:00 (UTC+01:00)", await tab.ReadAsync("Price", "Home", "ArrowRight"));
        await tab.InspectAsync("report-hourly");
        await tab.Page.GetByLabel("Charts by step show").SelectOptionAsync(new SelectOptionValue { Label = "2 Jul 2027 to 16 Jul 2027" });
        Assert.StartsWith("2 Jul 2027, 01:00 (UTC+02:00)", await tab.ReadAsync("Price", "Home"));
        await tab.Page.GetByLabel("Charts by step show").SelectOptionAsync("the whole horizon");
        Assert.StartsWith("1 Jan 2028, 00:00", await tab.ReadAsync("Inventory", "End"));
    }

    [Fact]
    public async Task A_river_s_report_follows_the_chosen_reservoir_and_keeps_names_as_text()
    {
        await desk.RunAsync("new ~/hydro");
        desk.Write("hydro/case.yaml", File.ReadAllText(desk.PathOf("hydro/case.yaml"))
            .Replace("Two lakes above a pond", $"'{Tab.Markup}'").Replace("money: kEUR", "money: '<b id=injected>'"));
        JsonNode result = (await desk.RunAsync("value ~/hydro/case.yaml --set method.outcomes=5 --json --out ~/out")).Json;
        await using Tab tab = await OpenAsync();
        await Expect(tab.Title).ToHaveTextAsync(Tab.Markup);
        Assert.Equal(Tab.Markup, await tab.Page.TitleAsync());
        await Expect(tab.Card("Network").Locator("svg"))
            .ToHaveAccessibleNameAsync("high_lake flows to pond; side_lake flows to pond; pond flows out");
        Assert.EndsWith("Mean 380", await tab.ReadAsync("Level: high_lake", "Home"));
        await tab.Page.Locator(".node").Nth(2).ClickAsync();
        Assert.EndsWith("Mean 30", await tab.ReadAsync("Level: pond", "Home"));
        Assert.StartsWith("1 Dec 2027", await tab.ReadAsync("Water value: pond", "End"));
        Assert.Contains($"Upper bound {(double)result["upper_bound"]:N0}", await tab.ReadAsync("The two bounds closing", "End"));
        await tab.InspectAsync("report-reservoirs");
    }

    [Fact]
    public async Task A_system_s_report_follows_the_chosen_area_and_keeps_names_as_text()
    {
        await desk.RunAsync("new ~/system");
        desk.Write("system/units.csv", File.ReadAllText(desk.PathOf("system/units.csv")).Replace("nuclear", "<b id=injected>"));
        JsonNode result = (await desk.RunAsync("value ~/system/case.yaml --json --out ~/out")).Json;
        await using Tab tab = await OpenAsync();
        await tab.Page.GetByLabel("Mean supply of").SelectOptionAsync("south");
        Assert.Contains("<b id=injected> 230", await tab.ReadAsync("Mean supply", "Home"));
        await tab.Page.GetByLabel("Marginal cost of").SelectOptionAsync("south, block 1");
        Assert.EndsWith($"Mean {(double)result["tables"]["marginal_costs"]["mean"][3]:G5}", await tab.ReadAsync("Marginal cost", "Home"));
        Assert.StartsWith("1 Dec 2027 north", await tab.ReadAsync("Probability of a deficit", "End"));
        await Expect(tab.Card("Where the value comes from")).ToContainTextAsync("Thermal");
        await tab.InspectAsync("report-system");
    }

    [Fact]
    public async Task A_control_case_s_report_has_each_series_in_its_unit()
    {
        await desk.RunAsync("new ~/control");
        Assert.Equal(0, (await desk.RunAsync("value ~/control/case.yaml --paths 1000 --test-paths 512 --no-bound --out ~/out")).Exit);
        await using Tab tab = await OpenAsync();
        Assert.EndsWith("Mean 0", await tab.ReadAsync("charge", "Home"));
        await tab.Page.GetByLabel("Series").SelectOptionAsync("price");
        await Expect(tab.Card("Means").Locator(".plot")).ToHaveAttributeAsync("aria-label", new Regex(@"^price \(EUR/MWh\)"));
        await tab.InspectAsync("report-control");
    }

    [Theory]
    [InlineData("known", "~/known.yaml", "Marginal value")]
    [InlineData("one-step", "~/random.yaml --set time.steps=1", "Inventory")]
    [InlineData("lattice", "~/random.yaml --method lattice", "Method", "method.paths", "method.test_paths")]
    [InlineData("vertex-grid", "~/hydro/case.yaml --method simplicial-mc --set method.vertices=20 --set method.outcomes=3",
        "Approximation error")]
    public async Task Results_with_little_to_draw_still_have_a_report(string view, string flags, string card, params string[] unused)
    {
        await desk.RunAsync("new ~/hydro");
        string errors = (await desk.RunAsync($"value {flags} --out ~/out")).Errors;
        Assert.Equal(unused, errors.Split('\n', StringSplitOptions.RemoveEmptyEntries)
            .Select(line => Regex.Replace(line, @"^Warning: .*: (method\.\w+): is ignored.*$", "$1")));
        await using Tab tab = await OpenAsync();
        await Expect(tab.Card(card)).ToBeVisibleAsync();
        Assert.DoesNotMatch("NaN|undefined|null|∞", await tab.Page.Locator("main").InnerTextAsync());
        await tab.InspectAsync($"report-{view}");
    }

    [Fact]
    public async Task A_comparison_sorts_by_any_heading()
    {
        JsonNode table = (await desk.RunAsync("compare ~/random.yaml --json --out ~/out")).Json["tables"]["comparison"];
        string[] methods = [.. table["method"].AsArray().Select(method => (string)method).Order(StringComparer.Ordinal)];
        await using Tab tab = await OpenAsync();
        await Expect(tab.Card("Value by method").Locator(".dot")).ToHaveCountAsync(methods.Length);
        await tab.Button("Method").PressAsync("Enter");
        await Expect(tab.Card("Methods").Locator("td:first-child")).ToHaveTextAsync(methods);
        await tab.InspectAsync("report-compare");
    }

    [Fact]
    public async Task A_campaign_has_its_report_though_a_member_fails()
    {
        Assert.Equal(1, (await desk.RunAsync("campaign ~/known.yaml --sweep storage.max=2,-1,10,1 --out ~/out")).Exit);
        Assert.Equal(5, File.ReadAllLines(desk.PathOf("out/campaign.csv")).Length);
        await using Tab tab = await OpenAsync();
        Assert.Equal("storage.max: 10 Value 50", await tab.ReadAsync("Value by member", "End"));
        await Expect(tab.Card("Failures")).ToContainTextAsync("storage.max: is -1");
        ILocator sizes = tab.Card("Members").Locator("td:nth-child(2)");
        ILocator byValue = tab.Card("Members").Locator("th button", new() { HasText = "Value" });
        await byValue.ClickAsync();
        await Expect(sizes).ToHaveTextAsync(["1", "2", "10", "-1"]);
        await byValue.ClickAsync();
        await Expect(sizes).ToHaveTextAsync(["10", "2", "1", "-1"]);
        await tab.InspectAsync("report-campaign");
    }

    public void Dispose() => desk.Dispose();

    private Task<Tab> OpenAsync() => chromium.OpenAsync(new Uri(desk.PathOf("out/report.html")).AbsoluteUri);
}
