using System.Text.Json;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using NodaTime;
using Sluice.Engine.Control;

namespace Sluice.Engine.Tests.Valuation;

public class ModelCheckTests
{
    private static readonly LocalDateTime Start = new(2024, 11, 4, 0, 0);
    private static readonly TimeGrid Hours = Grid(Period.FromHours(1));

    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    [Theory]
    [InlineData(60)]
    [InlineData(15)]
    public void The_history_s_figures_are_those_of_a_plain_calculation(int minutes)
    {
        TimeGrid time = Grid(Period.FromMinutes(minutes));
        int perHour = 60 / minutes;
        for (int seed = 0; seed < Trials.Count(2); seed++)
        {
            // Three weeks, with negative prices, spikes and a day of 25 hours.
            var random = new Random(seed);
            double[] prices =
                [.. Reverting(((21 * 24) + 1) * perHour, 30, seed).Select(price => price + (random.Next(50) == 0 ? 400 : 0))];
            ModelCheck check = ModelCheck.Of(new HistoryFactor("price", Ending(prices)), time, Cancellation);

            double[][] days = [.. prices.Index()
                .GroupBy(row => time.Extended(row.Index - prices.Length).Date, row => row.Item)
                .Select(day => day.ToArray())];
            double[] distances = [.. days.SelectMany(day => day.Select(price => Math.Abs(price - day.Median())))];
            double[] spikes = Array.FindAll(distances, distance => distance > 4 * distances.Average());
            Assert.Equal(21, days.Length);
            Assert.Equal(Optimum(prices, 1.0 / perHour, 2 * perHour, 1, 0.9), Figure(check, "perfect_foresight", "history"), 1e-6);
            Assert.Equal(days.Average(day => day.Max() - day.Min()), Figure(check, "daily_spread", "history"), 1e-9);
            Assert.Equal(spikes.Length, Figure(check, "spikes", "history"));
            Assert.Equal(spikes.Average(), Figure(check, "spike_size", "history"), 1e-9);
        }
    }

    [Theory]
    [InlineData(1, "^$")]
    [InlineData(1.4, "more on the simulated paths of 'power' than on its history from 2023-11-05 to 2024-11-03. .* too high.$")]
    [InlineData(0.7, "less on the simulated paths of 'power' .* too low.$")]
    public void A_model_is_told_from_the_one_that_made_the_history(double scale, string warning)
    {
        double reversion = -8760 * Math.Log(0.8);
        double volatility = 30 * Math.Sqrt(2 * reversion);
        var model = new Calibrated(PriceModel.Ou, 0, 50, new(scale * volatility, null), [])
        {
            Level = new(50, null),
            Reversion = new(reversion, null),
        };
        ModelCheck check = ModelCheck.Of(model, "power", Hours, Ending(Reverting(10_000, 30, seed: 1)), Cancellation);

        // A day's spread is in proportion to the volatility. A year of days fixes it to about 2%.
        Assert.Equal(scale, Figure(check, "daily_spread", "ratio"), 0.07 * scale);
        Assert.InRange(Figure(check, "perfect_foresight", "standard_error") / Figure(check, "perfect_foresight", "simulated"), 1e-4, 0.01);
        Assert.Matches(warning, string.Concat(check.Warnings));
    }

    [Fact]
    public void Paths_stand_still_on_the_days_that_the_history_lacks()
    {
        // The start is a Monday, so the last two of every seven days are a weekend.
        double[] prices = [.. Reverting(700, 5, seed: 2).Select((price, day) => day % 7 < 5 ? price : double.NaN)];
        var model = new Calibrated(PriceModel.Gbm, 0, 50, new(1, null), []) { Drift = new(0, null) };
        ModelCheck check = ModelCheck.Of(model, "gas", Grid(Period.FromDays(1)), Ending(prices), Cancellation);

        double[] held = [.. prices[..^2].Select((_, day) => prices[day - Math.Max(0, (day % 7) - 4)])];
        Assert.Equal(Optimum(held, 1, 30, 2, 0.99), Figure(check, "perfect_foresight", "history"), 1e-6);
        IReadOnlyList<string> dates = Column(check.Tables[1], "date").Labels;
        IReadOnlyList<double?> path = Column(check.Tables[1], "path_1").Numbers;
        Assert.All(Enumerable.Range(1, 100), row =>
            Assert.Equal(DateOnly.Parse(dates[row], null).DayOfWeek is DayOfWeek.Saturday or DayOfWeek.Sunday, path[row] == path[row - 1]));
    }

    [Fact]
    public void The_ratios_are_the_same_in_any_currency()
    {
        double[] prices = Reverting(600, 30, seed: 3);
        double?[] Ratios(double rate) => [.. Column(
            ModelCheck.Of(new HistoryFactor("price", Ending([.. prices.Select(price => rate * price)])), Hours, Cancellation).Figures,
            "ratio").Numbers.Take(2)];
        Assert.All(Ratios(1).Zip(Ratios(160)), pair => Assert.Equal(pair.First.Value, pair.Second.Value, 1e-3));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void No_row_from_the_start_on_is_read(bool isFittedToThem)
    {
        double[] prices = Reverting(700, 30, seed: 4);
        var factor = new HistoryFactor("price", Ending(prices).From(-100));
        if (isFittedToThem)
        {
            var later = new TimeGrid(Hours.DateAt(0).PlusHours(100), Hours.Step, 1);
            factor = factor with { Fit = new HistoryFactor("price", Ending(prices)).FitOn(later) };
        }
        string With(int first) => JsonSerializer.Serialize(ModelCheck.Of(
            factor with { History = Ending([.. prices.Select((price, row) => row - 600 >= first ? 900 : price)]).From(-100) },
            Hours,
            Cancellation));
        Assert.Equal(With(100), With(0));
        Assert.NotEqual(With(100), With(-1));
    }

    [Fact]
    public void Paths_follow_the_forecast_of_the_same_dates()
    {
        double[] forecast = Reverting(700, 30, seed: 5);
        double[] prices = [.. Reverting(600, 0.1, seed: 6).Select((error, row) => forecast[row] + error - 50)];
        forecast[300] = double.NaN;
        var factor = new HistoryFactor("price", Ending(prices)) { Forecast = Ending(forecast).From(-100) };
        ModelCheck check = ModelCheck.Of(factor, Hours, Cancellation);
        Assert.All(
            Column(check.Tables[1], "history").Numbers.Zip(Column(check.Tables[1], "path_2").Numbers),
            pair => Assert.Equal(pair.First.Value, pair.Second.Value, 1.0));
        Assert.Equal(1, Figure(check, "perfect_foresight", "ratio"), 0.01);
    }

    [Fact]
    public void A_valuation_checks_each_factor_that_has_a_history_and_says_which_has_none()
    {
        var first = new HistoryFactor("first", Ending(Reverting(400, 30, seed: 7)));
        var problem = new ControlProblem
        {
            Time = Hours,
            Factors = [first, first with { Name = "second" }, new HistoryFactor("saved", null) { Fit = first.FitOn(Hours) }],
            Decisions = [new ContinuousDecision("sold", 0, 1)],
            Payoff = "sold * (first - second + saved)",
        };
        Result result = Valuer.Value(problem, new Settings { Paths = 256, TestPaths = 256, Degree = 1, Bound = false }, 1, Cancellation);
        Assert.Equal(["first", "second"], Column(result.Tables.Single(table => table.Name == "model_check"), "factor").Labels.Distinct());
        Assert.Single(result.Notes, note => note.StartsWith("The model of 'saved' was not checked", StringComparison.Ordinal));
    }

    private static TimeGrid Grid(Period step) => new(Start, Start + step + step, step, "Europe/Berlin");

    private static Observations Ending(double[] prices) =>
        new(-prices.Length, [.. prices.Select(price => double.IsNaN(price) ? null : (double?)price)]);

    // About 50, keeping 0.8 of a departure at each step.
    private static double[] Reverting(int steps, double deviation, int seed)
    {
        var random = new Random(seed);
        double departure = 0;
        return [.. Enumerable.Range(0, steps).Select(_ => 50 + (departure = Normal.Sample(random, 0.8 * departure, 0.6 * deviation)))];
    }

    // A store of so many lots that starts and ends empty, and takes in one lot in a step or gives out a few.
    private static double Optimum(double[] prices, double lot, int lots, int withdrawn, double efficiency)
    {
        double[] cash = [0, .. Enumerable.Repeat(double.NegativeInfinity, lots)];
        foreach (double price in prices)
        {
            double[] before = cash;
            cash = [.. Enumerable.Range(0, lots + 1).Select(level => Enumerable.Range(-withdrawn, withdrawn + 2)
                .Where(move => level - move >= 0 && level - move <= lots)
                .Max(move => before[level - move] - (price * lot * move * (move > 0 ? 1 / efficiency : efficiency))))];
        }
        return cash[0];
    }

    private static Column Column(Table table, string name) => table.Columns.Single(column => column.Name == name);

    private static double Figure(ModelCheck check, string measure, string column) =>
        Column(check.Figures, column).Numbers[Column(check.Figures, "measure").Labels.ToList().IndexOf(measure)].Value;
}
