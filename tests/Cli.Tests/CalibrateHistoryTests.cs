using System.Text.Json.Nodes;

namespace Sluice.Cli.Tests;

public sealed class CalibrateHistoryTests : IDisposable
{
    private const string Calibrate = "calibrate ~/history.csv --model history --column Price --zone Europe/Berlin --to 2024-11-04";

    private const string Battery = """
        time: {start: 2024-11-04, end: 2024-11-05, step: hour, zone: Europe/Berlin}
        storage: {max: 2, initial: 0, inject: 1, withdraw: 1}
        method: {paths: 512, test_paths: 512, bound: false}

        """;

    private readonly Desk desk = new();

    public CalibrateHistoryTests() => desk.Write("history.csv", PriceFile.Of(new DateTime(2024, 10, 1), TimeSpan.FromHours(1), 900));

    public void Dispose() => desk.Dispose();

    [Theory]
    [InlineData("")]
    [InlineData("--forecast ~/history.csv --forecast-column Forecast")]
    public async Task The_saved_fit_and_its_check_are_those_that_a_case_makes_itself(string flags)
    {
        string block = (await desk.RunAsync($"{Calibrate} {flags} --out ~/fit.json")).Text;
        Assert.Contains("# The case needs 'step: hour' and 'zone: Europe/Berlin'.", block);
        Assert.Matches(@"#   perfect foresight +[\d,]+ +[\d,]+ +[01]\.\d\d", block);
        desk.Write("case.yaml", Battery + block);
        JsonNode saved = (await desk.RunAsync("value ~/case.yaml --json")).Json;
        Assert.True(JsonNode.DeepEquals(saved, (await desk.RunAsync("value ~/case.yaml --json --set factors.price.fit=null")).Json));

        JsonNode whole = (await desk.RunAsync($"{Calibrate} {flags} --json")).Json;
        Assert.True(JsonNode.DeepEquals(JsonNode.Parse(File.ReadAllText(desk.PathOf("fit.json"))), whole["fit"]));
        Assert.True(JsonNode.DeepEquals(saved["tables"]["model_check"], whole["model_check"]));
    }

    [Fact]
    public async Task A_fit_of_version_1_opens_and_expects_the_prices_that_it_was_made_from()
    {
        File.Copy(Path.Combine(AppContext.BaseDirectory, "Samples", "history-fit-1.json"), desk.PathOf("fit.json"));
        desk.Write("case.yaml", Battery + "factors: {price: {model: history, fit: fit.json}}");
        JsonNode result = (await desk.RunAsync("value ~/case.yaml --json")).Json;

        // The wave runs from 30 to 90, and the store trades the two hours at each end.
        Assert.Equal(118, (double)result["intrinsic"], 12.0);
        Assert.StartsWith("The model of 'price' was not checked", (string)Assert.Single(result["notes"].AsArray()));
        Assert.Contains("was fitted on another clock", (await desk.RunAsync("value ~/case.yaml --set time.zone=UTC")).Errors);
    }

    [Fact]
    public async Task A_step_may_be_longer_than_the_file_s_rows()
    {
        desk.Write("history.csv", PriceFile.Of(new DateTime(2024, 6, 1), TimeSpan.FromHours(1), 2400));
        JsonNode fit = JsonNode.Parse((await desk.RunAsync($"{Calibrate} --step day --aggregate mean --json")).Output);
        Assert.Equal(("day", 99), ((string)fit["step"], (int)fit["observations"]));
        Assert.Equal(60, (double)fit["fit"]["mean"], 1.0);
    }

    [Theory]
    [InlineData("--jumps", "--jumps is for log-ou, ou and gbm")]
    [InlineData("--from 2024-11-01", "End it later with --to")]
    [InlineData("--step year", "must be from a minute to a month")]
    [InlineData("--step day", "'--aggregate mean'")]
    [InlineData("--forecast-column Forecast", "needs --forecast FILE")]
    [InlineData("--out ~/history.csv", "the prices are read from")]
    public async Task Bad_input_exits_2_and_leaves_the_prices_alone(string flags, string words)
    {
        string before = File.ReadAllText(desk.PathOf("history.csv"));
        Outcome refusal = await desk.RunAsync($"{Calibrate} {flags}");
        Assert.Equal((2, "", before), (refusal.Exit, refusal.Output, File.ReadAllText(desk.PathOf("history.csv"))));
        Assert.Contains(words, refusal.Errors);
    }
}
