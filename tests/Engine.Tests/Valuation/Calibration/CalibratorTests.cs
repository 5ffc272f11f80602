using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace Sluice.Engine.Tests.Valuation;

public class CalibratorTests
{
    private static readonly DateTime Origin = new(2001, 1, 1);

    [Fact]
    public void Evenly_spaced_prices_give_the_regression_of_each_on_the_last()
    {
        Observation[] history = Simulate(Days(1000), new(40, 30, 20, 0, 0, 0), seed: 1);
        double[] before = [.. history.SkipLast(1).Select(o => o.Price)], after = [.. history.Skip(1).Select(o => o.Price)];
        (double intercept, double slope) = MathNet.Numerics.Fit.Line(before, after);
        double reversion = -365 * Math.Log(slope);
        double variance = before.Zip(after, (x, y) => Math.Pow(y - intercept - (slope * x), 2)).Average();

        Calibrated fit = Fit(history, PriceModel.Ou);
        Assert.Equal(1, fit.Reversion.Value.Value / reversion, 1e-4);
        Assert.Equal(1, fit.Level.Value.Value / (intercept / (1 - slope)), 1e-4);
        Assert.Equal(1, fit.Volatility.Value / Math.Sqrt(variance * 2 * reversion / (1 - (slope * slope))), 1e-4);
        Assert.Equal(365 * Math.Log(2) / reversion, fit.HalfLife.Value.Value, 1e-2);
        Assert.Equal(history[^1].Price, fit.Initial);
        Assert.Empty(fit.Warnings);
    }

    [Fact]
    public void Trading_days_give_unbiased_figures_whose_spread_is_the_stated_error()
    {
        DateTime[] days = [.. Days(3650).Where(day => day.DayOfWeek is not (DayOfWeek.Saturday or DayOfWeek.Sunday))];
        Calibrated[] fits = [.. Enumerable.Range(0, 100).Select(seed =>
            Fit(Exp(Simulate(days, new(Math.Log(3), 1.3, 60, 0, 0, 0), seed)), null))];
        foreach ((double truth, Func<Calibrated, FittedParameter> figure) in new (double, Func<Calibrated, FittedParameter>)[]
            { (3, fit => fit.Level.Value), (60, fit => fit.Reversion.Value), (1.3, fit => fit.Volatility) })
        {
            double[] scores = [.. fits.Select(figure).Select(estimate => (estimate.Value - truth) / estimate.Error.Value)];
            Assert.InRange(scores.Mean(), -0.4, 0.4);
            Assert.InRange(scores.StandardDeviation(), 0.75, 1.25);
        }
    }

    [Fact]
    public void A_geometric_walk_gives_its_drift_and_volatility()
    {
        var random = new Random(2);
        DateTime[] days = [.. Days(36_500).Where(_ => random.NextDouble() < 0.2)];
        Observation[] history = Exp(Simulate(days, new(0.3 - (0.8 * 0.8 / 2), 0.8, 0, 0, 0, 0), seed: 3));
        Calibrated fit = Fit(history, PriceModel.Gbm);
        Near(0.3, fit.Drift.Value, 0.09);
        Near(0.8, fit.Volatility, 0.008);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(30)]
    public void Jumps_are_told_from_diffusion(double reversion)
    {
        DateTime[] days = [.. Days(10_000).Where(day => day.DayOfWeek != DayOfWeek.Sunday)];
        Observation[] history = Exp(Simulate(days, new(reversion > 0 ? 1 : -3, 0.6, reversion, 15, 0.2, 0.25), seed: 4));
        PriceModel model = reversion > 0 ? PriceModel.LogOu : PriceModel.Gbm;
        Calibrated fit = Fit(history, model, jumps: true);
        Near(0.6, fit.Volatility, 0.01);
        Near(15, fit.Jumps.Rate, 1.2);
        Near(0.2, fit.Jumps.Mean, 0.02);
        Near(0.25, fit.Jumps.Volatility, 0.02);
        if (reversion > 0)
        {
            Near(reversion, fit.Reversion.Value, 1);
            Near(Math.E, fit.Level.Value, 0.02);
        }
        Assert.Empty(fit.Warnings);
        Assert.Contains(Fit(history, model).Warnings, warning => warning.Contains("fatter tails"));
    }

    [Theory]
    [InlineData(nameof(PriceModel.Ou))]
    [InlineData(nameof(PriceModel.LogOu))]
    [InlineData(nameof(PriceModel.Gbm))]
    public void Yearly_weekly_and_daily_patterns_are_recovered(string name)
    {
        PriceModel model = Enum.Parse<PriceModel>(name);
        static double Pattern(DateTime time) => (0.3 * Math.Cos(2 * Math.PI * ((time - Origin).TotalDays - 20) / 365.25))
            + (time.DayOfWeek == DayOfWeek.Sunday ? -0.18 : 0.03) + (0.1 * Math.Sin(2 * Math.PI * time.Hour / 24));
        DateTime[] hours = [.. Enumerable.Range(0, 4 * 8766).Select(hour => Origin.AddHours(hour))];
        Dynamics truth = model == PriceModel.Gbm ? new(0, 0.02, 0, 0, 0, 0) : new(1, 2, 800, 0, 0, 0);
        Observation[] history = [.. Simulate(hours, truth, seed: 5).Select(o => o with { Price = o.Price + Pattern(o.Local) })];

        Calibrated fit = Fit(model == PriceModel.Ou ? history : Exp(history), model, Patterns.Yearly | Patterns.Weekly | Patterns.Daily);
        Func<double, double> back = model == PriceModel.Ou ? x => x : Math.Log;
        Assert.All(hours[..8760], hour => Assert.Equal(Pattern(hour), back(fit.Seasonality.At(hour)), 0.03));
        Assert.Equal(1, fit.Volatility.Value / truth.Volatility, 0.1);
        Assert.Equal(history[^1].Price, back(fit.Initial) + back(fit.Seasonality.At(hours[^1])), 1e-9);
    }

    [Fact]
    public void Jumps_fitted_to_a_diffusion_are_mostly_called_chance()
    {
        int doubted = Enumerable.Range(0, 20).Count(seed =>
            Fit(Simulate(Days(300), new(9, 1, 50, 0, 0, 0), seed), PriceModel.Ou, jumps: true).Warnings.Any(warning =>
                warning.Contains("no better")));
        Assert.InRange(doubted, 18, 20);
    }

    [Fact]
    public void A_yearly_pattern_in_noise_is_mostly_called_chance()
    {
        int doubted = Enumerable.Range(0, 100).Count(seed =>
            Fit(Simulate(Days(3650), new(9, 1, 8, 0, 0, 0), seed), PriceModel.Ou, Patterns.Yearly).Warnings.Any(warning =>
                warning.Contains("chance would give")));
        Assert.InRange(doubted, 85, 99);
    }

    [Fact]
    public void A_random_walk_is_mostly_said_to_have_no_reversion()
    {
        int doubted = Enumerable.Range(0, 100).Count(seed =>
            Fit(Exp(Simulate(Days(1000), new(0, 0.5, 0, 0, 0, 0), seed)), PriceModel.LogOu).Warnings.Any(warning =>
                warning.Contains("no reversion")));
        Assert.InRange(doubted, 88, 99);
    }

    [Fact]
    public void Negative_prices_choose_ou_and_are_left_out_of_a_log_model()
    {
        Observation[] history = Simulate(Days(500), new(10, 100, 100, 0, 0, 0), seed: 6);
        int negative = history.Count(o => o.Price <= 0);
        Calibrated logs = Fit(history, PriceModel.LogOu);
        Assert.Equal(PriceModel.Ou, Fit(history, null).Model);
        Assert.Equal(500 - negative, logs.Observations);
        Assert.StartsWith($"{negative} of the 500 prices are zero or negative", logs.Warnings[0]);
    }

    [Fact]
    public void A_history_that_cannot_support_the_model_is_refused()
    {
        Observation[] history = Simulate(Days(100), new(40, 30, 20, 0, 0, 0), seed: 7);
        Assert.Contains("at least 20", Assert.Throws<ProblemException>(() => Fit(history[..5], null)).Cause);
        Assert.Contains("yearly pattern needs", Assert.Throws<ProblemException>(() => Fit(history, null, Patterns.Yearly)).Cause);
        Assert.Contains("daily pattern needs", Assert.Throws<ProblemException>(() => Fit(history, null, Patterns.Daily)).Cause);
        Assert.Contains("do not move", Assert.Throws<ProblemException>(() =>
            Fit([.. history.Select(o => o with { Price = 3 })], null)).Cause);
    }

    [Fact]
    public void Odd_histories_give_finite_figures_or_a_refusal()
    {
        Func<int, double>[] shapes = [i => i + 1, i => Math.Exp(i / 3.0), i => 1 + (i % 2), i =>
            i == 30 ? 9 : 1, i => 1 + (i / 30), i => 1e-30 * (2 + Math.Sin(i * i))];
        foreach ((Func<int, double> shape, PriceModel model, bool jumps) in
            from shape in shapes
            from model in Enum.GetValues<PriceModel>()
            from jumps in new[] { false, true }
            select (shape,
                model, jumps))
        {
            Calibrated fit = null;
            Exception refusal = Record.Exception(() =>
                fit = Fit([.. Days(60).Select((day, i) => new Observation(i / 365.0, day, shape(i)))], model, jumps: jumps));
            Assert.True(refusal is null or ProblemException, refusal?.ToString());
            FittedParameter?[] figures =
                [fit?.Level, fit?.Reversion, fit?.Volatility, fit?.Drift, fit?.Jumps?.Rate, fit?.Jumps?.Mean, fit?.Jumps?.Volatility];
            Assert.All(figures, figure => Assert.True(double.IsFinite((figure?.Value ?? 0) + (figure?.Error ?? 0))));
        }
    }

    private static Calibrated Fit(Observation[] history, PriceModel? model, Patterns seasons = Patterns.None, bool jumps = false) =>
        Calibrator.Fit(history, model, seasons, jumps, TestContext.Current.CancellationToken);

    private static void Near(double truth, FittedParameter estimate, double largestError)
    {
        Assert.InRange(estimate.Error.Value, 0, largestError);
        Assert.Equal(truth, estimate.Value, 4 * estimate.Error.Value);
    }

    private static DateTime[] Days(int count) => [.. Enumerable.Range(0, count).Select(day => Origin.AddDays(day))];

    private static Observation[] Exp(Observation[] logs) => [.. logs.Select(o => o with { Price = Math.Exp(o.Price) })];

    // Exact, with each jump at a time of its own, and apart from the code under test.
    private static Observation[] Simulate(DateTime[] times, Dynamics d, int seed)
    {
        var random = new MathNet.Numerics.Random.MersenneTwister(seed);
        var history = new Observation[times.Length];
        double x = d.Level;
        for (int i = 0; i < times.Length; i++)
        {
            double span = i == 0 ? 0 : (times[i] - times[i - 1]).TotalDays / 365, decay = Math.Exp(-d.Reversion * span);
            x = d.Reversion > 0
                ? Normal.Sample(
                    random, d.Level + (decay * (x - d.Level)), d.Volatility * Math.Sqrt((1 - (decay * decay)) / (2 * d.Reversion)))
                : Normal.Sample(random, x + (d.Level * span), d.Volatility * Math.Sqrt(span));
            for (double age = 0; d.JumpRate > 0 && (age += Exponential.Sample(random, d.JumpRate)) < span;)
                x += Normal.Sample(random, d.JumpMean, d.JumpVolatility) * Math.Exp(-d.Reversion * age);
            history[i] = new Observation((times[i] - Origin).TotalDays / 365, times[i], x);
        }
        return history;
    }
}
