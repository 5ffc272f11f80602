using Sluice.Engine.Processes;
using Sluice.Engine.Time;
using static Sluice.Cases.Series.Times.UnixTime;

namespace Sluice.Cases.Series.Steps;

/// <summary>
/// Lays a dated series on steps: a longer period holds for each step in it, and shorter ones combine only as the case says.
/// </summary>
internal sealed class Resampler
{
    private readonly DatedSeries series;
    private readonly SeriesOptions options;
    private readonly Aggregate? aggregate;
    private readonly bool wholeDays;
    private readonly List<(Piece Part, Piece Source)> parts = [];
    private bool warned;

    /// <param name="series">The series.</param>
    /// <param name="aggregate">How the rows in one step combine. <see cref="Aggregate.Sum"/> also shares a longer row out among its
    /// steps.</param>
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
    public double[] Between(ReadOnlySpan<long> edges) => Between(edges, allowsGaps: false);

    /// <summary>
    /// The same, and a value for the end if the series has one: that of one more step, up to <paramref name="beyond"/>,
    /// or else the one in force at that moment.
    /// </summary>
    public double[] OnSteps(long[] edges, long beyond)
    {
        (double[] values, long end) = (Between(edges), edges[^1]);
        if (series.HasDuplicate(end, beyond))
            return values;
        if (Cover(end, beyond) is null && Combine(end, beyond) is { } last && double.IsFinite(last))
            return [.. values, last];
        return aggregate != Aggregate.Sum && Cover(end, end + 1) is null ? [.. values, parts[0].Part.Value] : values;
    }

    /// <summary>A value for each step that the series reaches, before a case's start or after it. A step with a gap has none.</summary>
    public Observations Around(TimeGrid time)
    {
        int first = time.StepFrom(DateTimeOffset.FromUnixTimeSeconds(Range.Start));
        int last = options.Extend ? time.Steps : time.StepFrom(DateTimeOffset.FromUnixTimeSeconds(Range.End));
        long[] edges = [.. Enumerable.Range(first, last + 1 - first).Select(step => time.Extended(step).ToInstant().ToUnixTimeSeconds())];
        double[] values = Between([.. edges, Plus(edges[^1], time.Step!, 1, time.DateAt(0).Zone)], allowsGaps: true);
        values = values[..(values.AsSpan().LastIndexOfAnyExcept(double.NaN) + 1)];
        return new Observations(first, Array.ConvertAll(values, value => double.IsNaN(value) ? null : (double?)value));
    }

    private double[] Between(ReadOnlySpan<long> edges, bool allowsGaps)
    {
        series.RequireNoDuplicate(edges[0], edges[^1]);
        series.WarnIfOnlyExtended(edges[0]);
        double[] values = new double[edges.Length - 1];
        for (int step = 0; step < values.Length; step++)
        {
            if (Cover(edges[step], edges[step + 1]) is { } hole)
            {
                values[step] = allowsGaps ? double.NaN : throw series.Lacks(hole, (edges[0], edges[^1]));
                continue;
            }
            values[step] = Combine(edges[step], edges[step + 1]) ?? throw Uncombined(edges[step], edges[step + 1]);
            if (!double.IsFinite(values[step]))
                throw options.Fault(parts[0].Source.Line, "the values here are too large to combine.");
            if (!warned && series.Timeline is { StartsAreAssumed: true } && Straddle(edges[step], edges[step + 1]))
                WarnOfBlending(edges[step]);
        }
        return values;
    }

    // Gathers the parts of an interval. Returns the first time in it that has no value, if any.
    private long? Cover(long start, long end)
    {
        IReadOnlyList<Piece> pieces = series.Pieces;
        (long first, long last) = Range;
        parts.Clear();
        for ((long time, int next) = (start, FirstEndingAfter(start)); time < end;)
        {
            void Take(Piece source, long until, double value) => parts.Add((new Piece(time, until, value, source.Line), source));
            long until;
            if (next < pieces.Count && pieces[next].Start <= time)
            {
                Take(pieces[next], until = Math.Min(end, pieces[next].End), pieces[next].Value);
                next++;
            }
            else if (time >= last && options.Extend)
            {
                Take(pieces[^1], until = end, pieces[^1].Value);
            }
            else if (time >= first && time < last && options.Fill is not null)
            {
                Piece before = pieces[Math.Max(0, next - 1)];
                until = Math.Min(end, next < pieces.Count ? pieces[next].Start : last);
                if (options.Fill != Fill.Skip)
                    Take(before, until, Filled(before, next, time, until));
            }
            else
            {
                return time;
            }
            time = until;
        }
        return parts.Count == 0 ? start : null;
    }

    private int FirstEndingAfter(long time)
    {
        (int low, int high) = (0, series.Pieces.Count);
        while (low < high)
            (low, high) = (low + high) / 2 is var middle && series.Pieces[middle].End <= time ? (middle + 1, high) : (low, middle);
        return low;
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

    private double Weight(Piece piece)
    {
        long days = (piece.Length + Hour) / Day;
        return wholeDays && days > 0 && Math.Abs(piece.Length - (days * Day)) <= Hour ? days * Day : piece.Length;
    }

    // Whether the step lies across two rows of about its own length.
    private bool Straddle(long start, long end) =>
        parts.Count == 2 && parts[0].Source.Start < start && Math.Abs(parts[0].Source.Length - (end - start)) < 0.15 * (end - start);

    private string Misaligned(long start) =>
        $"the rows do not line up with the case's steps: this one starts at {series.Describe(parts[0].Source.Start)}, "
        + $"and the step at {series.Describe(start)}.";

    private void WarnOfBlending(long start)
    {
        warned = true;
        options.Warn(parts[0].Source.Line, $"{Misaligned(start)} So each step blends two rows. Check the zones of the case and the file."
            + $"{series.Within(0)} If it starts at that time, add {options.Spell("stamp", "start")}.");
    }

    private CaseException Uncombined(long start, long end)
    {
        (Piece row, string mean) = (parts[0].Source, options.Spell("aggregate", "mean"));
        if (row.Length < 0.85 * (end - start))
        {
            return options.Fault(row.Line, $"the series is finer than the case's steps: several rows fall in the step from "
                + $"{series.Describe(start)}. Say how to combine them with {mean} (or sum, first, last, min, max).");
        }
        string keys = series.Timeline is { StartsAreAssumed: true } ? $"{options.Spell("stamp", "start")} and {mean}" : mean;
        return options.Fault(row.Line, $"{Misaligned(start)} Check the zones of the case and the file.{series.Within(0)} "
            + $"To blend the two rows that each step lies across, add {keys}.");
    }
}
