using System.Text.Json.Nodes;
using MathNet.Numerics.Distributions;

namespace Sluice.Cli.Tests;

public sealed class CalibrateTests : IDisposable
{
    private const string Battery = """
        time: {start: 2025-03-29, end: 2025-03-31, step: hour, zone: Europe/Berlin}
        storage: {max: 2, initial: 0, inject: 1, withdraw: 1}
        method: {paths: 2000, test_paths: 2000, bound: false}
        """;

    private readonly Desk desk = new();

    // Ten weeks of hours in UTC, about a level of 50, with 30 more at 18:00 in Berlin's summer.
    public CalibrateTests()
    {
        var random = new MathNet.Numerics.Random.MersenneTwister(1);
        double noise = 0;
        desk.Write("history.csv", "Zeit (UTC);Preis\n" + string.Concat(Enumerable.Range(0, 1680).Select(hour =>
        {
            noise = Normal.Sample(random, 0.8 * noise, 2);
            string price = $"{50 + noise + (hour % 24 == 16 ? 30 : 0):F2}".Replace('.', ',');
            return $"{new DateTime(2024, 5, 1).AddHours(hour):dd.MM.yyyy HH:mm};{price}\n";
        })));
    }

    public void Dispose() => desk.Dispose();

    [Theory]
    [InlineData("--model ou")]
    [InlineData("--model log-ou --jumps")]
    public async Task The_block_pastes_into_a_case_that_earns_the_evening_peaks(string flags)
    {
        Outcome fit = await desk.RunAsync($"calibrate ~/history.csv --zone Europe/Berlin --seasonality daily,weekly {flags}");
        Assert.Matches(@"reversion: [\d.]+ +# standard error [\d.]+; half-life [\d.]+ \+/- [\d.]+ hours", fit.Output);
        desk.Write("battery.yaml", fit.Output + Battery);
        Assert.InRange((double)(await desk.RunAsync("value ~/battery.yaml --json")).Json["intrinsic"], 2 * 29, 2 * 38);
    }

    [Fact]
    public async Task The_JSON_holds_the_parameters_whatever_the_locale_and_zone()
    {
        const string Line = "calibrate ~/history.csv --zone Europe/Berlin --seasonality daily --model ou --name power --json";
        Outcome plain = await desk.RunAsync(Line);
        (JsonNode factor, JsonNode errors) = (plain.Json["factors"]["power"], plain.Json["standard_errors"]);
        Assert.Equal(-8760 * Math.Log(0.8), (double)factor["reversion"], 4 * (double)errors["reversion"]);
        Assert.Equal(18, factor["shift"]["by_hour"].AsArray().MaxBy(value => (double)value).GetElementIndex());

        (desk.Environment["LC_ALL"], desk.Environment["TZ"]) = ("de_DE.UTF-8", "Pacific/Auckland");
        Assert.Equal(plain.Text, (await desk.RunAsync(Line)).Text);
    }

    [Fact]
    public async Task A_peak_that_moves_with_the_season_comes_back_in_a_case()
    {
        // In January 30 more at 18:00, in July 30 more at 06:00, and a little noise.
        var random = new MathNet.Numerics.Random.MersenneTwister(2);
        desk.Write("year.csv", "time,price\n" + string.Concat(Enumerable.Range(0, 8760).Select(hour =>
        {
            double winter = (1 + Math.Cos(2 * Math.PI * (hour - 372) / 8760)) / 2;
            double price = 50 + random.NextDouble() + (30 * (hour % 24) switch { 18 => winter, 6 => 1 - winter, _ => 0 });
            return FormattableString.Invariant($"{new DateTime(2023, 1, 1).AddHours(hour):yyyy-MM-dd HH:mm},{price}\n");
        })));
        Outcome fit = await desk.RunAsync("calibrate ~/year.csv --seasonality yearly,seasonal-daily");
        desk.Write("battery.yaml", fit.Output + Battery);
        foreach ((string month, double morning, double evening) in new[] { ("01", 50.5, 80.5), ("07", 80.5, 50.5) })
        {
            string time = $"--set time.start=2025-{month}-16 --set time.end=2025-{month}-17 --set time.zone=UTC";
            JsonNode prices = (await desk.RunAsync($"value ~/battery.yaml --json {time}")).Json["tables"]["schedule"]["price"];
            Assert.Equal(morning, (double)prices[6], 0.5);
            Assert.Equal(evening, (double)prices[18], 0.5);
        }
    }

    [Fact]
    public async Task A_poor_fit_warns_on_standard_error()
    {
        // A walk takes each evening's peak for a change of level.
        Outcome fit = await desk.RunAsync("calibrate ~/history.csv --model gbm");
        Assert.Equal(0, fit.Exit);
        Assert.Contains("Warning: The moves have fatter tails", fit.Errors);
        Assert.Matches("Warning: A standard store .* earns far more on the simulated paths .* likely too high", fit.Errors);
        Assert.Contains("# Model check of 'price', 2024-05-01 to 2024-07-09", fit.Output);
        Assert.DoesNotContain("Warning", fit.Output);
    }

    [Fact]
    public async Task Missing_prices_are_counted_in_a_warning()
    {
        string[] lines = File.ReadAllLines(desk.PathOf("history.csv"));
        (lines[3], lines[90]) = ($"{lines[3][..16]};", $"{lines[90][..16]};n/a");
        desk.Write("gaps.csv", string.Join('\n', lines));
        Outcome fit = await desk.RunAsync("calibrate ~/gaps.csv");
        Assert.Contains("Fitted to 1,678 prices", fit.Output);
        Assert.Contains("2 of the 1,680 rows for having no price. The first is for 2024-05-01 02:00, on line 4.", fit.Errors);
    }

    [Theory]
    [InlineData("~/history.csv --model logou", "--model: cannot be 'logou'. Did you mean 'log-ou'?")]
    [InlineData("~/history.csv --seasonality yearly", "history.csv: a yearly pattern needs")]
    [InlineData("~/history.csv --seasonality seasonal-daily", "a seasonal daily pattern needs a price each hour, for a year")]
    [InlineData("~/history.csv --out fit.json", "--out needs --model history")]
    [InlineData("~/history.csv --from 2030", "The rows run from 2024-05-01")]
    [InlineData("~/history.csv --name a-b", "--name must be")]
    [InlineData("~/prices.csv", "'--time NAME'")]
    [InlineData("~/absent.csv", "no such file")]
    public async Task Bad_input_exits_2(string arguments, string words)
    {
        Outcome refusal = await desk.RunAsync($"calibrate {arguments}");
        Assert.Equal((2, ""), (refusal.Exit, refusal.Output));
        Assert.Contains(words, refusal.Errors);
    }
}
