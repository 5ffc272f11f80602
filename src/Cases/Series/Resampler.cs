namespace Sluice.Cases.Series;

/// <summary>Lays a dated series on steps: a longer period holds for each step in it, and shorter ones combine only as the case says.</summary>
internal sealed class Resampler
{
    private const double Day = 86_400;
    private readonly DatedSeries series;
    private readonly SeriesOptions options;
    private readonly Aggregate? aggregate;
    private readonly bool wholeDays;
    private readonly List<(Piece Part, Piece Source)> parts = [];

    /// <param name="series">The series.</param>
    /// <param name="aggregate">How the rows in one step combine. <see cref="Aggregate.Sum"/> also shares a longer row out among its steps.</param>
    /// <param name="dailySteps">Whether the steps are whole days, so that a 23-hour day weighs as much as any other.</param>
    /// <param name="options">The series' keys.</param>
    public Resampler(DatedSeries series, Aggregate? aggregate, bool dailySteps, SeriesOptions options)
    {
        (this.series, this.aggregate, this.options) = (series, aggregate, options);
        wholeDays = dailySteps && series.Pieces.All(piece => piece.Length >= 0.9 * Day);
        if (aggregate == Aggregate.Sum && options.Overlap is not null)
            throw options.Block.Required("overlap").Fault("is for prices and rates, not for totals.");
    }

    /// <summary>The first time and the last that have a value, once gaps are filled.</summary>
    public (long Start, long End) Range => options.Fill switch
    {
        Fill.Zero or Fill.Skip => (series.Rows[0].Start, Math.Max(series.Rows[^1].End, series.Pieces[^1].End)),
        Fill.Previous => (series.Pieces[0].Start, Math.Max(series.Rows[^1].End, series.Pieces[^1].End)),
        _ => (series.Pieces[0].Start, series.Pieces[^1].End),
    };

    /// <summary>One value for each interval between the edges.</summary>
    public double[] Between(ReadOnlySpan<long> edges)
    {
        series.RequireNoDuplicate(edges[0], edges[^1]);
        double[] values = new double[edges.Length - 1];
        for (int step = 0; step < values.Length; step++)
        {
            if (Cover(edges[step], edges[step + 1]) is { } hole)
                throw series.Lacks(hole, edges[^1]);
            values[step] = Combine(edges[step], edges[step + 1]) ?? throw Finer(edges[step], edges[step + 1]);
            if (!double.IsFinite(values[step]))
                throw options.Fault(parts[0].Source.Line, "the values here are too large to combine.");
        }
        return values;
    }

    /// <summary>The value for the end of the horizon, if the series has one: that of one more step, or else the one in force at that moment.</summary>
    public double? AtEnd(long start, long end)
    {
        if (series.HasDuplicate(start, end))
            return null;
        double? value = Cover(start, end) is null ? Combine(start, end) : null;
        return value ?? (aggregate != Aggregate.Sum && Cover(start, start + 1) is null ? parts[0].Part.Value : null);
    }

    // Gathers the parts of an interval. Returns the first time in it that has no value, if any.
    private long? Cover(long start, long end)
    {
        IReadOnlyList<Piece> pieces = series.Pieces;
        (int next, int high) = (0, pieces.Count);
        while (next < high)
            (next, high) = (next + high) / 2 is var middle && pieces[middle].End <= start ? (middle + 1, high) : (next, middle);

        parts.Clear();
        for (long time = start; time < end;)
        {
            bool inGap = next == pieces.Count || pieces[next].Start > time;
            long until = Math.Min(end, !inGap ? pieces[next].End : next < pieces.Count ? pieces[next].Start : time < Range.End ? Range.End : end);
            Piece source = pieces[inGap ? Math.Max(0, next - 1) : next];
            if (!inGap)
                parts.Add((source with { Start = time, End = until }, pieces[next++]));
            else if (time < Range.Start || (time >= Range.End ? !options.Extend : options.Fill is null))
                return time;
            else if (time >= Range.End || options.Fill != Fill.Skip)
                parts.Add((source with { Start = time, End = until, Value = time >= Range.End ? source.Value : Filled(source, next, time, until) }, source));
            time = until;
        }
        return parts.Count == 0 ? start : null;
    }

    private double Filled(Piece before, int next, long start, long end)
    {
        if (options.Fill != Fill.Linear)
            return options.Fill == Fill.Zero ? 0 : before.Value;
        Piece after = series.Pieces[next];
        double middle = (start + Math.Max(start, end - before.Length)) / 2.0;
        double target = aggregate == Aggregate.Sum ? after.Value * Weight(before) / Weight(after) : after.Value;
        return double.Lerp(before.Value, target, (middle - before.Start) / (after.Start - before.Start));
    }

    private double? Combine(long start, long end)
    {
        if (aggregate == Aggregate.Sum)
            return parts.Sum(part => part.Part.Value * (Weight(part.Part) / Weight(part.Source)));
        if (parts.Count == 1 && (aggregate is not null || parts[0].Part.Length == end - start))
            return parts[0].Part.Value;
        // A week that straddles two months has a share of each month's price. Months differ by less than this margin.
        bool coarser = parts.TrueForAll(part => part.Source.Length > 1.15 * (end - start));
        return (aggregate ?? (coarser ? Aggregate.Mean : null)) switch
        {
            Aggregate.Mean => parts.Sum(part => part.Part.Value * Weight(part.Part)) / parts.Sum(part => Weight(part.Part)),
            Aggregate.First => parts[0].Part.Value,
            Aggregate.Last => parts[^1].Part.Value,
            Aggregate.Min => parts.Min(part => part.Part.Value),
            Aggregate.Max => parts.Max(part => part.Part.Value),
            _ => null,
        };
    }

    private double Weight(Piece piece) => wholeDays && Math.Round(piece.Length / Day) is >= 1 and double days && Math.Abs(piece.Length - (days * Day)) <= 3600
        ? days * Day
        : piece.Length;

    private CaseException Finer(long start, long end) => options.Fault(parts[0].Source.Line, parts[0].Source.Length < 0.85 * (end - start)
        ? $"the series is finer than the case's steps: several rows fall in the step from {series.Describe(start)}. "
            + $"Say how to combine them with {options.Spell("aggregate", "mean")} (or sum, first, last, min, max)."
        : $"the rows do not line up with the case's steps: this one starts at {series.Describe(parts[0].Source.Start)}, and the step at {series.Describe(start)}. "
            + $"Check the zones of the case and the file, or add {options.Spell("aggregate", "mean")}.");
}
