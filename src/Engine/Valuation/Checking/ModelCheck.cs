using MathNet.Numerics.Statistics;

namespace Sluice.Engine.Valuation;

/// <summary>
/// Sets a model's paths beside the history that it was fitted to, on the same dates: what a <see cref="StandardStore"/> earns with perfect
/// foresight, and the <see cref="Swings"/> that it earns from. It has no seed of the user's, so it depends on the fit alone.
/// </summary>
/// <param name="Tables">The figures and then some weeks of prices, or neither if there was nothing to check.</param>
/// <param name="Warnings">Where the earnings differ, or why there is no check.</param>
internal sealed record ModelCheck(IReadOnlyList<Table> Tables, IReadOnlyList<string> Warnings)
{
    public const string TableName = "model_check", WeeksName = "model_weeks";

    private const double Tolerance = 0.2;

    // A spike lies this many of the history's mean distances from its period's median, as 1 in 700 normal prices would.
    private const double SpikeThreshold = 4;

    // A year of hours gets 256 paths. One path's earnings vary by a tenth to a fifth, so their mean is within about 1%.
    private const int FewestPaths = 32, MostPaths = 1024;

    // The stretches of prices that are kept to look at, each of a week or so many longer steps, and the paths of each.
    private const int Weeks = 4, LongStepsShown = 182, PathsShown = 3;

    public Table? Figures => Tables.FirstOrDefault(table => table.Name == TableName);

    public Result AddedTo(Result result) => result with { Tables = [.. result.Tables, .. Tables], Notes = [.. result.Notes, .. Warnings] };

    /// <summary>The check of each of a problem's <c>history</c> factors.</summary>
    public static ModelCheck Of(Problem problem, CancellationToken cancellation)
    {
        List<Table> tables = [];
        List<string> warnings = [];
        foreach (HistoryFactor factor in problem.Factors.OfType<HistoryFactor>())
        {
            ModelCheck check = Of(factor, problem.Time, cancellation);
            tables.AddRange(check.Tables);
            warnings.AddRange(check.Warnings);
        }
        return new([.. tables.GroupBy(table => table.Name).Select(alike => Columns.Joined([.. alike]))], warnings);
    }

    /// <summary>The check of a factor on the prices before both its fit's end and the start.</summary>
    public static ModelCheck Of(HistoryFactor factor, TimeGrid time, CancellationToken cancellation) => Attempt(factor.Name, () =>
    {
        HistoryFit fit = factor.FitOn(time);
        Observations history = factor.History ?? new Observations(0, []);
        double Price(int step) => factor.Forecast is { } forecast && double.IsNaN(forecast.At(step)) ? double.NaN : history.At(step);
        if (Stretch.Before(Math.Min(0, time.StepFrom(fit.End)), time, Price, history.FirstStep) is not { } stretch)
            return None(factor.Name, "its 'history' has too few of the prices before the start that the saved fit was made from");

        // The paths start from the prices before the stretch, and see none of its own.
        var again = new HistoryFactor(factor.Name, history.From(stretch.First).Before(0))
        {
            Forecast = factor.Forecast?.From(stretch.First).Covering(stretch.Time.Steps),
            Fit = fit,
        };
        return Of(again, stretch, cancellation);
    });

    /// <summary>The check of a calibrated model, on the prices that it was fitted to.</summary>
    public static ModelCheck Of(Calibrated fit, string name, TimeGrid time, Observations history, CancellationToken cancellation) =>
        Attempt(name, () => Stretch.Before(0, time, history.At, history.FirstStep) is { } stretch
            ? Of(fit.AsFactor(name, stretch.Time, stretch.Prices), stretch, cancellation)
            : None(name, $"the history's last steps have fewer than {Stretch.FewestPrices} prices"));

    public static ModelCheck None(string name, string reason) => new([], [$"The model of '{name}' was not checked, because {reason}."]);

    private static ModelCheck Of(Factor factor, Stretch stretch, CancellationToken cancellation)
    {
        int paths = Math.Clamp(Budgets.CheckedPathSteps / stretch.Time.Steps / FewestPaths * FewestPaths, FewestPaths, MostPaths);
        var store = new StandardStore(stretch.Time, factor);
        Panel prices = stretch.Beside(store.Market, paths, cancellation);

        (string period, int[][] periods) = Swings.Periods(stretch);
        double threshold = SpikeThreshold * Swings.Of(prices, paths, periods).Distances.Average();
        Measure earnings = new("perfect_foresight", store.Earnings(prices, paths + 1));
        Measure spread = new($"{period}_spread", new double[paths + 1]);
        Measure spikes = new("spikes", new double[paths + 1]);
        Measure spikeSize = new("spike_size", new double[paths + 1]);
        for (int column = 0; column <= paths; column++)
        {
            var swings = Swings.Of(prices, column, periods);
            spread.ByColumn[column] = swings.Spread;
            (spikes.ByColumn[column], spikeSize.ByColumn[column]) = swings.Spikes(threshold);
        }

        Table figures = Compared(factor.Name, stretch, [earnings, spread, spikes, spikeSize]);
        Table weeks = Sampled(factor.Name, stretch, prices, paths);
        return new([figures, weeks], Warning(factor.Name, stretch, earnings) is { } warning ? [warning] : []);
    }

    // A model that cannot be simulated over the history may still serve a case.
    private static ModelCheck Attempt(string name, Func<ModelCheck> check)
    {
        try
        {
            return check();
        }
        catch (ProblemException fault)
        {
            return None(name, $"it cannot be simulated over its history ({fault.Cause.Split(". ")[0].TrimEnd('.')})");
        }
    }

    private static string? Warning(string name, Stretch stretch, Measure earnings)
    {
        double excess = earnings.Simulated.Value - earnings.History;
        if (Math.Abs(excess) <= Tolerance * earnings.History)
            return null;

        // Beyond three times, a percentage says little, and a mean so far from most paths is no chance.
        bool isFar = excess > 2 * earnings.History;
        string amount = isFar ? "far" : $"{100 * Math.Abs(excess) / earnings.History:0}%";
        bool mayBeChance = !isFar && earnings.History >= earnings.Quantile(0.05) && earnings.History <= earnings.Quantile(0.95);
        return $"A standard store with perfect foresight earns {amount} {(excess > 0 ? "more" : "less")} "
            + $"on the simulated paths of '{name}' "
            + $"than on its history from {stretch.Day(0)} to {stretch.Day(stretch.Time.Steps - 1)}. "
            + $"So a store's value under this model is likely too {(excess > 0 ? "high" : "low")}."
            + (mayBeChance ? " The history lies within the middle 90% of the paths, so this may be chance." : "");
    }

    private static Table Compared(string name, Stretch stretch, Measure[] measures) => new(TableName,
    [
        Columns.Repeated("factor", name, measures.Length),
        Columns.Repeated("from", stretch.Day(0), measures.Length),
        Columns.Repeated("to", stretch.Day(stretch.Time.Steps - 1), measures.Length),
        new Column("measure", Labels: Array.ConvertAll(measures, measure => measure.Name)),
        Columns.Of("history", measures.Select(measure => measure.History)),
        Columns.Of("simulated", measures.Select(measure => measure.Simulated.Value)),
        Columns.Of("standard_error", measures.Select(measure => measure.Simulated.Error)),
        Columns.Of("p05", measures.Select(measure => measure.Quantile(0.05))),
        Columns.Of("p95", measures.Select(measure => measure.Quantile(0.95))),
        Columns.Of("ratio", measures.Select(measure => measure.History > 0 ? measure.Simulated.Value / measure.History : double.NaN)),
    ]);

    // Each week is the middle of an equal part of the stretch. Paths are taken from different antithetic pairs.
    private static Table Sampled(string name, Stretch stretch, Panel prices, int paths)
    {
        TimeGrid time = stretch.Time;
        int length = Math.Min(time.Steps, Stretch.IsWithinDay(time) ? (int)Math.Round(7 / time.Length(0, TimeUnit.Day)) : LongStepsShown);
        int weeks = Math.Min(Weeks, time.Steps / length);
        int part = time.Steps / weeks;
        int[] steps = [.. Enumerable.Range(0, weeks).SelectMany(week => Enumerable.Range((week * part) + ((part - length) / 2), length))];
        return new(WeeksName,
        [
            Columns.Repeated("factor", name, steps.Length),
            Columns.Of("week", steps.Select(step => (step / part) + 1.0)),
            new Column("date", Labels: Array.ConvertAll(steps, step => time.DateText(step)!)),
            Columns.Of("history", steps.Select(step => prices[step, paths])),
            .. Enumerable.Range(0, PathsShown).Select(path => Columns.Of($"path_{path + 1}", steps.Select(step => prices[step, 2 * path]))),
        ]);
    }

    /// <summary>A figure of each simulated path and last of the history. It is NaN where a path has none.</summary>
    private sealed record Measure(string Name, double[] ByColumn)
    {
        public double History => ByColumn[^1];

        public Estimate Simulated =>
            ByColumn[..^1].Chunk(2).Select(pair => pair.Where(double.IsFinite).Mean()).Where(double.IsFinite).ToArray() is [_, ..] pairs
                ? Estimate.Of(pairs)
                : new Estimate(double.NaN, double.NaN);

        public double Quantile(double share) => ByColumn[..^1].Where(double.IsFinite).Quantile(share);
    }
}
