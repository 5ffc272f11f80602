namespace Sluice.Engine.Processes;

/// <summary>A checked <see cref="HistoryFactor"/>. It gives the process as it stands once so many steps have been seen.</summary>
internal sealed class HistoryModel
{
    // Daily prices are quoted on working days, and hold over a weekend with a holiday on each side.
    private const int LongestHold = 4;

    private readonly HistoryFactor factor;
    private readonly Timetable timetable;
    private readonly double[] prices;
    private readonly double[] departures;
    private readonly double[] known;

    public HistoryModel(HistoryFactor factor, FactorContext context)
    {
        this.factor = factor;
        TimeGrid time = context.Time;
        time.RequireDates(factor.Key);
        if (factor is { History: null, Fit: null })
            throw new ProblemException($"{factor.Key}.history", "is missing. Give the prices as {file, column}.");
        int first = Math.Min(factor.History?.FirstStep ?? 0, factor.Fit is null ? 0 : time.StepFrom(factor.Fit.End));
        timetable = new Timetable(time, Math.Clamp(first, -Limits.Steps, 0), factor.Forecast is not null, factor.Key);
        RequireSuitableFit();

        prices = Laid(factor.History, "history");
        double[] forecasts = factor.Forecast is null ? new double[prices.Length] : Laid(factor.Forecast, "forecast");
        known = forecasts[-timetable.First..];
        if (Array.FindIndex(known, double.IsNaN) is >= 0 and int lacking && lacking < time.Steps)
            throw new ProblemException($"{factor.Key}.forecast", $"has no value for {time.Describe(lacking)}. It must cover the horizon.");
        departures = [.. prices.Zip(forecasts, (price, forecast) => price - forecast)];
        if (factor.Curve is { } curve)
            ShiftTo(context.Bind(curve, "curve"));
    }

    public Timetable Timetable => timetable;

    /// <summary>What is added at steps 0 to N: the forecast, and the shift toward a forward curve.</summary>
    public double[] Known => known;

    /// <summary>The real price at a step; NaN if the history has none.</summary>
    public double Price(int step) => step < timetable.First ? double.NaN : prices[step - timetable.First];

    /// <summary>The mean price at a step's time of day, over so many days before an earlier step; 0 if there is none.</summary>
    public double MeanOfDays(int days, int before, int step)
    {
        double sum = 0;
        int count = 0;
        int rows = (int)Math.Ceiling(days * timetable.StepsInDay);
        for (int earlier = before - 1; earlier >= timetable.First && (earlier >= before - rows || count == 0); earlier--)
        {
            if (timetable.Slot(earlier) != timetable.Slot(step) || double.IsNaN(Price(earlier)))
                continue;
            sum += Price(earlier);
            count++;
        }
        return count == 0 ? 0 : sum / count;
    }

    /// <summary>The process that is fitted to the prices before a step, and starts from the last of them or from step 0.</summary>
    public HistoryProcess Knowing(int seen)
    {
        ReadOnlySpan<double> past = departures.AsSpan(0, seen - timetable.First);
        HistoryFit fit = factor.Fit ?? new HistoryFitter(timetable, past, factor.Forecast is not null, factor.Key).Fit();
        return new HistoryProcess(this, fit, past);
    }

    private void RequireSuitableFit()
    {
        if (factor.Fit is not { } fit)
            return;
        string key = $"{factor.Key}.fit";
        if (fit.StepsInDay != timetable.StepsInDay)
        {
            throw new ProblemException(key,
                $"was fitted to steps of {24 / fit.StepsInDay:G4} hours, and the case's last {24 / timetable.StepsInDay:G4}.");
        }
        TimeSpan offset = timetable.Time.DateAt(0).Zone.GetUtcOffset(NodaTime.Instant.FromDateTimeOffset(fit.End)).ToTimeSpan();
        if (timetable.Slots > 1 && offset != fit.End.Offset)
            throw new ProblemException(key, "was fitted on another clock than the case's. Give 'calibrate' the case's zone with --zone.");
        if (fit.HasForecast != factor.Forecast is not null)
            throw new ProblemException(key, $"was fitted {(fit.HasForecast ? "with" : "without")} a 'forecast', and the case must agree.");
        if (!fit.Suits(timetable))
            throw new ProblemException(key, "its tables are damaged.");
    }

    private double[] Laid(Observations? series, string name)
    {
        double[] values = new double[timetable.Time.Steps + 1 - timetable.First];
        int last = series is null ? 0 : series.FirstStep + series.Values.Count - timetable.First;
        for (int i = 0, held = 0; i < values.Length; i++)
        {
            values[i] = series?.At(timetable.First + i) ?? double.NaN;
            held = double.IsNaN(values[i]) ? held + 1 : 0;
            if (held == 0)
                ValueRange.Finite.Require(values[i], $"{factor.Key}.{name}");
            else if (timetable.StepsInDay == 1 && held <= LongestHold && i > 0 && i < last)
                values[i] = values[i - 1];
        }
        return values;
    }

    // The shift then counts as known, so a later fit reads prices as departures from it.
    private void ShiftTo(BoundQuantity curve)
    {
        TimeGrid time = timetable.Time;
        HistoryProcess process = Knowing(0);
        var states = new Panel(RecentPrices.Count, Simd.Widest);
        for (int state = 0; state < states.Rows; state++)
            states[state].Fill(process.Initial[state]);
        var means = new Panel(time.Steps + 1, Simd.Widest);
        process.Forecast(0, states, means);

        foreach (IGrouping<string, int> month in Enumerable.Range(0, time.Steps + 1).GroupBy(time.MonthText))
        {
            // The end has no decision, so it counts only where it is alone in its month.
            int[] steps = [.. month.Where(step => step < time.Steps).DefaultIfEmpty(time.Steps)];
            double shift = steps.Average(step => (step < time.Steps || curve.CoversEnd ? curve.At(step) : double.NaN) - means[step, 0]);
            foreach (int step in month)
            {
                known[step] += shift;
                departures[step - timetable.First] -= shift;
            }
        }
    }
}
