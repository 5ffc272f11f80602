namespace Sluice.Engine.Processes;

/// <summary>
/// Fits the <c>history</c> model. Each day is compared with the shape that the days before it gave, so the errors are those of a real
/// forecast. The autoregression is fitted to what is left in rounds, each of which sets the last one's spikes aside.
/// </summary>
internal sealed class HistoryFitter
{
    // Two of each kind of day; or for longer steps, some rows for each term of the autoregression.
    private const int FewestDays = 14, FewestRows = 60;

    // The fit settles by the third round.
    private const int Rounds = 3;

    // The days of the year over which a season's volatility is averaged, against a week of the whole year's.
    private const double VolatilityWidth = 30, PriorDays = 7;

    private readonly Timetable timetable;
    private readonly Sample sample;
    private readonly bool hasForecast;

    // By step from the sample's first.
    private readonly StepTerms[] terms;
    private readonly ObservedError[] errors;
    private readonly double[] weights;

    /// <param name="past">The prices, less any forecast, from the timetable's first step. A missing one is NaN.</param>
    public HistoryFitter(Timetable timetable, ReadOnlySpan<double> past, bool hasForecast, string key)
    {
        this.timetable = timetable;
        this.hasForecast = hasForecast;
        sample = new Sample(timetable, past);
        int fewest = Math.Max((FewestDays * timetable.Slots) - (timetable.Slots / 24), FewestRows);
        string rows = hasForecast ? "prices with a forecast" : "prices";
        if (sample.Count < fewest)
        {
            throw new ProblemException($"{key}.history", $"has {sample.Count:N0} {rows} before the start, {timetable.Time.DateText(0)}, "
                + $"and a fit needs at least {fewest:N0}. Start the case later, or give a longer history.");
        }
        if (sample.Most == sample.Least)
            throw new ProblemException($"{key}.history", $"its {(hasForecast ? "errors" : "prices")} never differ. Use 'model: known'.");
        terms = new StepTerms[sample.End - sample.First];
        errors = new ObservedError[terms.Length];

        // The step after a gap has the error of the whole gap, and does not count.
        weights = new double[terms.Length];
        for (int step = sample.First + 1; step < sample.End; step++)
            weights[step - sample.First] = sample.Weight(step - 1) > 0 ? sample.Weight(step) : 0;
    }

    private int EndDay => timetable.Day(sample.End);

    public HistoryFit Fit()
    {
        var shapes = new DailyShapes(timetable, sample);
        HistoryFit fit = Unfitted(shapes.BySeason(EndDay));
        SetTerms(fit, shapes);
        Autoregression dynamics = fit.Dynamics;
        for (int round = 0; round < Rounds; round++)
        {
            var regression = new PeriodicRegression(timetable.Phases, staysPositive: fit.Floor is not null);
            Filter(dynamics, regression);
            fit = fit with { Volatility = SeasonalVolatility() };
            SetVolatility(fit);
            dynamics = Refitted(dynamics, regression);
        }

        dynamics = dynamics.Stable();
        RecentPrices recent = Filter(dynamics, null);
        return fit with { Dynamics = dynamics, Errors = ErrorLaws.Of(timetable.Phases, terms, errors, weights), Recent = recent.ToArray() };
    }

    // A random walk about the usual price, with no spikes. Gas moves in proportion to its price, and never goes negative.
    private HistoryFit Unfitted(double[][] shapes)
    {
        double[] walk = new double[Autoregression.Terms];
        walk[RecentPrices.Ordinary] = 1;
        double size = Math.Sqrt(shapes.Average(shape => shape.Average(value => value * value)));
        return new HistoryFit
        {
            StepsInDay = timetable.StepsInDay,
            End = timetable.Time.Extended(sample.End).ToDateTimeOffset(),
            Observations = sample.Count,
            HasForecast = hasForecast,
            Mean = sample.Mean,
            Floor = timetable.Slots == 1 && !hasForecast && sample.Least > 0 ? sample.Least / 2 : null,
            Shapes = shapes,
            ShapeSize = size > 0 ? size : 1,
            Volatility = [.. Enumerable.Repeat(1.0, Seasons.Count)],
            Dynamics = new Autoregression(
                Rates(), [.. Enumerable.Repeat(walk, timetable.Phases)], new double[timetable.Phases]),
            Errors = new ErrorLaws([], [], []),
            Recent = [],
        };
    }

    // The averages' lengths are evenly spread in their logarithm, from a few steps to two months or, for daily prices, most of a year.
    private double[] Rates()
    {
        const double Shortest = 2.5;
        double longest = Math.Max(60 * timetable.StepsInDay, 250 * Math.Sqrt(Math.Min(1, timetable.StepsInDay)));
        return [.. Enumerable.Range(0, RecentPrices.Averages)
            .Select(average => 1 / (Shortest * Math.Pow(longest / Shortest, average / (RecentPrices.Averages - 1.0))))];
    }

    private void SetTerms(HistoryFit fit, DailyShapes shapes)
    {
        double[]? shape = null;
        for (int step = sample.First; step < sample.End; step++)
        {
            if (step == sample.First || timetable.Day(step) != timetable.Day(step - 1))
                shape = shapes.Forecast(timetable.Day(step));
            StepTerms seasonal = fit.At(timetable, step);
            terms[step - sample.First] = shape?[timetable.Slot(step)] is { } own
                ? seasonal with { Usual = fit.Mean + own, Swing = fit.Swing(own) }
                : seasonal;
        }
    }

    private void SetVolatility(HistoryFit fit)
    {
        double volatility = 1;
        for (int step = sample.First; step < sample.End; step++)
        {
            if (step == sample.First || timetable.Day(step) != timetable.Day(step - 1))
                volatility = fit.At(timetable, step).Volatility;
            terms[step - sample.First] = terms[step - sample.First] with { Volatility = volatility };
        }
    }

    // Runs through the history, keeping each step's error and adding its row to a regression.
    private RecentPrices Filter(Autoregression dynamics, PeriodicRegression? regression)
    {
        RecentPrices recent = default;
        for (int state = RecentPrices.FirstAverage; state < RecentPrices.Turbulence; state++)
            recent[state] = new Vector<double>(Opening());
        recent[RecentPrices.Ordinary] = new Vector<double>(sample[sample.First] - terms[0].Usual);

        Span<double> row = stackalloc double[Autoregression.Terms];
        row[^1] = 1;
        for (int i = 0; i < terms.Length; i++)
        {
            for (int state = 0; state < RecentPrices.Turbulence; state++)
                row[state] = recent[state][0];
            row[RecentPrices.Amplitude] *= terms[i].Swing;
            double departure = sample[sample.First + i] - terms[i].Usual;
            if (double.IsNaN(departure))
            {
                recent.Add(dynamics, terms[i], recent.Expected(dynamics, terms[i]), Vector<double>.Zero);
                continue;
            }

            errors[i] = recent.Follow(dynamics, terms[i], departure);
            double scale = errors[i].Unit * errors[i].Volatility;
            if (weights[i] > 0)
                regression?.Add(terms[i].Phase, row, departure - errors[i].Spike, weights[i] / (scale * scale));
        }
        return recent;
    }

    // The averages start at the first week's.
    private double Opening() => Enumerable.Range(0, Math.Min(terms.Length, 7 * timetable.Slots))
        .Select(i => sample[sample.First + i] - terms[i].Usual)
        .Where(double.IsFinite)
        .Average();

    private Autoregression Refitted(Autoregression old, PeriodicRegression regression)
    {
        double[] sizes = new double[timetable.Phases], totals = new double[timetable.Phases];
        for (int i = 0; i < terms.Length; i++)
        {
            sizes[terms[i].Phase] += weights[i] * Math.Abs(errors[i].Ordinary) / terms[i].Volatility;
            totals[terms[i].Phase] += weights[i];
        }
        double[] means = [.. sizes.Zip(totals, (size, total) => total > 0 ? size / total : 0)];

        // Few spikes fix their weight poorly, and what lasts of one is between none of it and all.
        double[][] fitted = regression.Solve();
        foreach (double[] phase in fitted)
            phase[RecentPrices.Spike] = Math.Clamp(phase[RecentPrices.Spike], 0, 1);
        return new Autoregression(old.Rates, fitted, means);
    }

    private double[] SeasonalVolatility()
    {
        List<(int Day, double Size, double Weight)> days = [];
        double size = 0, weight = 0;
        for (int i = 0; i < terms.Length; i++)
        {
            size += weights[i] * Math.Abs(errors[i].Ordinary) / timetable.StepsInDay;
            weight += weights[i] / timetable.StepsInDay;
            int day = timetable.Day(sample.First + i);
            if (day == timetable.Day(sample.First + i + 1) && i + 1 < terms.Length)
                continue;
            days.Add((day, size, weight));
            size = 0;
            weight = 0;
        }

        double usual = days.Sum(day => day.Size) / days.Sum(day => day.Weight);
        double[] volatility = new double[Seasons.Count];
        for (int season = 0; season < volatility.Length; season++)
        {
            double sum = PriorDays, total = PriorDays;
            foreach ((int day, double daySize, double dayWeight) in days)
            {
                double nearness = Seasons.Nearness(season, EndDay - day, VolatilityWidth);
                sum += nearness * (usual > 0 ? daySize / usual : dayWeight);
                total += nearness * dayWeight;
            }
            volatility[season] = sum / total;
        }
        return volatility;
    }
}
