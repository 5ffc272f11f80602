namespace Sluice.Engine.Processes;

/// <summary>
/// Estimates the usual shape of a day, which is its prices less their mean, from the history's days near it. The estimate has three parts:
/// the whole history's shape for that kind of day, how the nearby days differ from the whole, and how those of its own kind differ further.
/// Each part counts for as much as it would have been worth in forecasting the history's days from the days before them.
/// </summary>
internal sealed class DailyShapes
{
    // These were chosen on European day-ahead prices, on which values from half to twice these earn within a point or two.
    // A day's weight falls by e in eight days, and a kind's own days are weighed against one day of the whole history's.
    private const double Nearby = 8, PriorDays = 1;

    // A price is clipped at this many mean deviations from the nearby days', so that a spike is not expected again for weeks.
    private const double Outlier = 8;

    // The same season a year ago counts 0.3 times as much as recent days.
    private const double Ageing = 300;

    // The forecasts of the first days rest on too little to judge the parts by.
    private const int FirstJudged = 7;

    private const int Parts = 3;

    private readonly int slots;
    private readonly List<Day> days;
    private readonly Sums whole;
    private readonly Dictionary<int, double[][]> forecasts = [];
    private readonly double[] worth;

    public DailyShapes(Timetable timetable, Sample sample)
    {
        slots = timetable.Slots;
        days = WholeDays(timetable, sample);
        ClipOutliers();
        AddWeeklyLevels();
        whole = new Sums(slots);
        foreach (Day day in days)
            whole.Add(day, day.Weight);

        var recent = new Sums(slots);
        foreach ((int i, Day day) in days.Index())
        {
            recent.Scale(i == 0 ? 1 : Math.Exp((days[i - 1].Number - day.Number) / Nearby));
            forecasts[day.Number] = PartsOf(recent, day.Kind);
            recent.Add(day, 1);
        }
        worth = Judge();
    }

    /// <summary>The shape that the days before a day gave for it. One that is not whole has a season's.</summary>
    public double[]? Forecast(int day) => forecasts.TryGetValue(day, out double[][]? parts) ? Blend(parts) : null;

    /// <summary>For each season from a day, the shapes of all kinds of day, one after another.</summary>
    public double[][] BySeason(int end)
    {
        double[][] shapes = new double[Seasons.Count][];
        for (int season = 0; season < shapes.Length; season++)
        {
            var nearby = new Sums(slots);
            foreach (Day day in days)
                nearby.Add(day, Seasons.Nearness(season, end - day.Number, Nearby) * Math.Exp((day.Number - days[^1].Number) / Ageing));
            shapes[season] = [.. Enumerable.Range(0, Timetable.Kinds).SelectMany(kind => Blend(PartsOf(nearby, kind)))];
        }
        return shapes;
    }

    // The hour that the clocks skip takes the price before it.
    private static List<Day> WholeDays(Timetable timetable, Sample sample)
    {
        List<Day> days = [];
        for (int step = sample.First; step < sample.End;)
        {
            int number = timetable.Day(step);
            double[] prices = new double[timetable.Slots];
            int seen = 0;
            for (; step < sample.End && timetable.Day(step) == number; step++)
            {
                if (!double.IsNaN(sample[step]))
                    prices.AsSpan(seen++ == 0 ? 0 : timetable.Slot(step)).Fill(sample[step]);
            }

            if (seen < 0.9 * prices.Length)
                continue;
            double mean = prices.Average();
            days.Add(new Day(number, Array.ConvertAll(prices, price => price - mean), sample.Weight(step - 1)) { Mean = mean });
        }
        return days;
    }

    // A kind of day also has a level of its own within its week. That is too noisy to follow by season.
    private void AddWeeklyLevels()
    {
        double[] sums = new double[Timetable.Kinds], weights = new double[Timetable.Kinds];
        for (int i = 3; i + 3 < days.Count; i++)
        {
            if (days[i + 3].Number - days[i - 3].Number != 6)
                continue;
            double week = 0;
            for (int near = i - 3; near <= i + 3; near++)
                week += days[near].Mean / 7;
            sums[days[i].Kind] += days[i].Weight * (days[i].Mean - week);
            weights[days[i].Kind] += days[i].Weight;
        }

        foreach (Day day in days.Where(day => weights[day.Kind] > 0))
        {
            for (int slot = 0; slot < slots; slot++)
                day.Shape[slot] += sums[day.Kind] / weights[day.Kind];
        }
    }

    private void ClipOutliers()
    {
        double[] centre = new double[slots];
        double deviation = 0;
        foreach ((int i, Day day) in days.Index())
        {
            double rate = Math.Max(1 / Nearby, 1.0 / (i + 1));
            double limit = i < FirstJudged || deviation == 0 ? double.MaxValue : Outlier * deviation;
            double excess = 0;
            for (int slot = 0; slot < slots; slot++)
            {
                double away = day.Shape[slot] - centre[slot];
                double cut = away - Math.Clamp(away, -limit, limit);
                day.Shape[slot] -= cut;
                excess += cut / slots;
            }

            // What was cut had also raised the day's mean.
            double mean = 0;
            day.Mean -= excess;
            for (int slot = 0; slot < slots; slot++)
            {
                day.Shape[slot] += excess;
                mean += Math.Abs(day.Shape[slot] - centre[slot]) / slots;
                centre[slot] += rate * (day.Shape[slot] - centre[slot]);
            }
            deviation += rate * (mean - deviation);
        }
    }

    private double[][] PartsOf(Sums nearby, int kind)
    {
        double[][] parts = [new double[slots], new double[slots], new double[slots]];
        double trust = nearby.Days(Sums.All) / (nearby.Days(Sums.All) + PriorDays);
        double trustInKind = nearby.Days(kind) / (nearby.Days(kind) + PriorDays);
        for (int slot = 0; slot < slots; slot++)
        {
            double change = nearby.Mean(Sums.All, slot) - whole.Mean(Sums.All, slot);
            parts[0][slot] = whole.Mean(kind, slot);
            parts[1][slot] = trust * change;
            parts[2][slot] = trustInKind * (nearby.Mean(kind, slot) - whole.Mean(kind, slot) - change);
        }
        return parts;
    }

    // Least squares, held between 0 and 1. Departures from a good forecast have no shape, and then every part is worth nothing.
    private double[] Judge()
    {
        var equations = new NormalEquations(Parts);
        Span<double> row = stackalloc double[Parts];
        foreach (Day day in days.Skip(FirstJudged))
        {
            double[][] parts = forecasts[day.Number];
            for (int slot = 0; slot < slots; slot++)
            {
                // The whole history's shape holds this day too, and must not be credited with forecasting it.
                double own = day.Weight / Math.Max(whole.Days(day.Kind) - day.Weight, day.Weight);
                double lent = own * (day.Shape[slot] - parts[0][slot]);
                parts[0][slot] -= lent;
                row[0] = parts[0][slot];
                row[1] = parts[1][slot];
                row[2] = parts[2][slot] + lent;
                parts[2][slot] = row[2];
                equations.Add(row, day.Shape[slot], day.Weight);
            }
        }
        return Array.ConvertAll(equations.Solve(), share => Math.Clamp(share, 0, 1));
    }

    private double[] Blend(double[][] parts)
    {
        double[] shape = new double[slots];
        for (int part = 0; part < Parts; part++)
        {
            for (int slot = 0; slot < slots; slot++)
                shape[slot] += worth[part] * parts[part][slot];
        }
        return shape;
    }

    private sealed record Day(int Number, double[] Shape, double Weight)
    {
        public double Mean { get; set; }

        public int Kind => Timetable.KindOf(Number);
    }

    /// <summary>Weighted sums of shapes, for each kind of day and for all days.</summary>
    private sealed class Sums(int slots)
    {
        public const int All = Timetable.Kinds;

        // Each row ends with its weight.
        private readonly Panel sums = new(All + 1, slots + 1);

        public double Days(int kind) => sums[kind, slots];

        public double Mean(int kind, int slot) => Days(kind) > 0 ? sums[kind, slot] / Days(kind) : 0;

        public void Scale(double factor) => Rows.Affine(sums.Cells, factor, 0, sums.Cells);

        public void Add(Day day, double weight)
        {
            foreach (int kind in (ReadOnlySpan<int>)[day.Kind, All])
            {
                Span<double> row = sums[kind];
                for (int slot = 0; slot < slots; slot++)
                    row[slot] += weight * day.Shape[slot];
                row[slots] += weight;
            }
        }
    }
}
