using MathNet.Numerics.Statistics;

namespace Sluice.Engine.Valuation;

/// <summary>Fits a price model to a history: first the calendar's pattern, then the dynamics of what is left.</summary>
internal static class Calibrator
{
    private const double Hour = 1.0 / (365 * 24);

    /// <summary>A few prices for each of the six parameters that a model may have.</summary>
    private const int FewestPrices = 20;

    /// <summary>The share of a cycle that a history may lack, as one that starts after a holiday does.</summary>
    private const double Shortfall = 0.02;

    private static readonly (Patterns Season, string Name, double Years, double LongestSpan, string Needs)[] Cycles =
    [
        (Patterns.Yearly, "yearly", 1, 32 * 24 * Hour, "a price each month, for a year"),
        (Patterns.Weekly, "weekly", 7 * 24 * Hour, 25 * Hour, "a price each day, for a week"),
        (Patterns.Daily, "daily", 24 * Hour, 1.01 * Hour, "a price each hour, for a day"),
        (Patterns.SeasonalDaily, "seasonal daily", 1, 1.01 * Hour, "a price each hour, for a year"),
    ];

    /// <param name="history">In order of time, with no two at the same time.</param>
    /// <param name="model">By default <c>log-ou</c>, or <c>ou</c> if any price is zero or less.</param>
    /// <exception cref="ProblemException">The history cannot support the model.</exception>
    public static Calibrated Fit(
        Observation[] history, PriceModel? model, Patterns seasons, bool jumps, CancellationToken cancellation = default)
    {
        List<string> warnings = [];
        int unloggable = history.Count(observation => observation.Price <= 0);
        PriceModel chosen = model ?? (unloggable > 0 ? PriceModel.Ou : PriceModel.LogOu);
        bool logs = chosen != PriceModel.Ou;
        bool reverts = chosen != PriceModel.Gbm;
        if (logs && unloggable > 0)
        {
            warnings.Add($"{unloggable:N0} of the {history.Length:N0} prices are zero or negative, which a log model cannot give. "
                + "They were left out. The model 'ou' takes them.");
            history = Array.FindAll(history, observation => observation.Price > 0);
        }
        RequireEnough(history, seasons, warnings);

        double[] values = Array.ConvertAll(history, observation => logs ? Math.Log(observation.Price) : observation.Price);
        double size = values.Max(Math.Abs);
        (Seasonality? pattern, double amplitude) = seasons == Patterns.None
            ? default
            : SeasonalFit.Of(history, values, seasons, wanders: !reverts);
        if (logs && pattern is not null)
            pattern = AsFactors(pattern);
        for (int i = 0; pattern is not null && i < values.Length; i++)
            values[i] -= logs ? Math.Log(pattern.At(history[i].Local)) : pattern.At(history[i].Local);
        if (!(values.StandardDeviation() > Math.Max(1e-9 * size, 1e-50)))
            throw new ProblemException("history",
                $"the prices do not move{(pattern is null ? "" : " apart from their pattern")}. Use the model 'known'.");

        double[] years = Array.ConvertAll(history, observation => observation.Years);
        var fit = new DynamicsFit(years, values, reverts, jumps, cancellation);

        // Three idle parameters gain more than 5.7 in log-likelihood about once in a hundred fits.
        if (jumps && fit.LogLikelihood - new DynamicsFit(years, values, reverts, jumps: false, cancellation).LogLikelihood < 5.7)
            warnings.Add("Jumps explain the history no better than chance would, so their figures mean little. Fit without them.");
        Func<double, double> toPrice = logs ? Math.Exp : value => value;
        var result = new Calibrated(chosen, history.Length, toPrice(values[^1]), fit.Estimate(d => d.Volatility), warnings)
        {
            Level = reverts ? fit.Estimate(d => toPrice(d.Level)) : null,
            Reversion = reverts ? fit.Estimate(d => d.Reversion) : null,
            Drift = reverts ? null : fit.Estimate(d => d.Level + (d.Volatility * d.Volatility / 2)),
            Jumps = jumps ? new(fit.Estimate(d => d.JumpRate), fit.Estimate(d => d.JumpMean), fit.Estimate(d => d.JumpVolatility)) : null,
            Seasonality = pattern,
            YearlyAmplitude = seasons.HasFlag(Patterns.Yearly) ? new(amplitude, fit.YearlyError(years[^1] - years[0])) : null,
        };
        if (result.Level is { Value: var level } && !(double.IsFinite(level) && (!logs || level > 0)))
            throw new ProblemException("history", "the prices return to no level. Use the model 'gbm'.");
        warnings.AddRange(Doubts(result, fit.Shocks(), years[^1] - years[0]));
        return result;
    }

    private static void RequireEnough(Observation[] history, Patterns seasons, List<string> warnings)
    {
        if (history.Length < FewestPrices)
            throw new ProblemException("history",
                $"a fit needs at least {FewestPrices} prices{(warnings.Count > 0 ? " above zero" : "")}, but there are {history.Length}.");
        if (history.Any(observation => Math.Abs(observation.Price) > ValueRange.Finite.High))
            throw new ProblemException("history", "some prices are too large to be real.");
        double span = history.Skip(1).Select((next, i) => next.Years - history[i].Years).Median();
        double years = history[^1].Years - history[0].Years + span;
        foreach ((_, string name, double cycle, double longestSpan, string needs) in Cycles.Where(cycle => seasons.HasFlag(cycle.Season)))
        {
            if (span > longestSpan || years < (1 - Shortfall) * cycle)
                throw new ProblemException("history", $"a {name} pattern needs {needs} at least.");
            if (years < (3 - Shortfall) * cycle)
                warnings.Add($"The {name} pattern rests on fewer than three cycles, so it also holds moves that will not repeat.");
        }
    }

    private static Seasonality AsFactors(Seasonality logs)
    {
        static double[]? Exp(double[]? values) => values is null ? null : Array.ConvertAll(values, Math.Exp);
        return logs with
        {
            IsSum = false,
            ByMonth = Exp(logs.ByMonth),
            ByWeekday = Exp(logs.ByWeekday),
            ByHour = Exp(logs.ByHour),
            ByMonthAndHour = logs.ByMonthAndHour?.Select(day => Exp(day)!).ToArray(),
        };
    }

    private static IEnumerable<string> Doubts(Calibrated fit, double[] shocks, double years)
    {
        // Four standard errors of a correlation. Those of the kurtosis are √24 times as large.
        // Slightly fat tails and slightly correlated moves are not worth a warning, however surely a long history shows them.
        double noise = 4 / Math.Sqrt(shocks.Length);
        double excess = shocks.Kurtosis();
        double memory = MathNet.Numerics.Statistics.Correlation.Pearson(shocks[1..], shocks[..^1]);
        (bool Holds, string Warning)[] doubts =
        [
            // The 5% point of Dickey and Fuller's coefficient test with a constant: a random walk's reversion × years is mostly less.
            (fit.Reversion?.Value * years < 14.1,
                "The history shows no reversion beyond a random walk's, so the level and half-life mean little. Try 'gbm', or more years."),
            (fit.Reversion?.Value * years > 2 * shocks.Length,
                "Shocks fade before the next price is seen, so reversion and volatility cannot be told apart. Use finer prices."),

            // 2.45 is the 5% point for the length of two standard normals.
            (fit.YearlyAmplitude?.Value < 2.45 * fit.YearlyAmplitude?.Error,
                "The yearly pattern is no larger than chance would give, yet a store would earn from it. Prefer a forward curve."),
            (fit.Jumps is null && excess > Math.Max(3, Math.Sqrt(24) * noise),
                $"The moves have fatter tails than the model's (excess kurtosis {excess:F1}), so spikes raise the volatility. Try jumps."),
            (fit.Jumps is not null && fit.Volatility.Error is null,
                "The prices often stand still, so every move was taken for a jump. Fit without jumps, or leave out the repeated prices."),
            (Math.Abs(memory) > Math.Max(0.15, noise),
                $"Successive moves are correlated ({memory:F2}), which the model leaves out. A pattern or a second factor may be missing."),
        ];
        return doubts.Where(doubt => doubt.Holds).Select(doubt => doubt.Warning);
    }
}
