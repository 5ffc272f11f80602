using NodaTime;
using Sluice.Cases.Documents;

namespace Sluice.Cases.Series;

/// <summary>A column of values on the calendar, with no two at one time. Gaps and duplicates are faults only where they are read.</summary>
internal sealed class DatedSeries
{
    private readonly List<(Piece First, Piece Second)> duplicates = [];
    private readonly SeriesOptions options;

    /// <param name="rows">In order of start, then longest first, then as in the file.</param>
    /// <param name="zone">The zone that messages give times in.</param>
    /// <param name="options">The series' keys.</param>
    public DatedSeries(IEnumerable<Piece> rows, DateTimeZone zone, SeriesOptions options)
    {
        (Zone, this.options) = (zone, options);
        List<Piece> distinct = [];
        foreach (Piece row in rows)
        {
            if (distinct.Count == 0 || (distinct[^1].Start, distinct[^1].End) != (row.Start, row.End))
                distinct.Add(row);
            else if (distinct[^1].IsBlank || (options.Duplicates == Duplicates.Last && !row.IsBlank))
                distinct[^1] = row;
            else if (options.Duplicates is null && !row.IsBlank)
                duplicates.Add((distinct[^1], row));
        }
        Rows = distinct;
        Pieces = WithoutOverlaps(distinct.FindAll(row => !row.IsBlank));
        if (Pieces.Count == 0)
            throw options.Fault(distinct.Count > 0 ? distinct[0].Line : null, "the column has no values.");
    }

    /// <summary>Every row, blank or not.</summary>
    public IReadOnlyList<Piece> Rows { get; }

    /// <summary>The values, in order of time.</summary>
    public IReadOnlyList<Piece> Pieces { get; }

    public DateTimeZone Zone { get; }

    private string Fills => $"add {options.Spell("fill", "previous")} (or linear, or zero).";

    public string Describe(long seconds) => UnixTime.Local(seconds, Zone) is var local && local.TimeOfDay == TimeSpan.Zero
        ? $"{local:yyyy-MM-dd}"
        : $"{local:yyyy-MM-dd HH:mm}";

    public bool HasDuplicate(long start, long end) => duplicates.Exists(pair => pair.First.Overlap(start, end) > 0);

    public void RequireNoDuplicate(long start = long.MinValue, long end = long.MaxValue)
    {
        if (!HasDuplicate(start, end))
            return;
        (Piece first, Piece second) = duplicates.Find(pair => pair.First.Overlap(start, end) > 0);
        string advice = duplicates.Count >= Rows.Count
            ? $"If the file holds several series, pick one with {options.Spell("where", "{COLUMN: VALUE}")}. "
                + $"If the hour has its own column, name both with {options.Spell("time", "[DATE, HOUR]")}. "
            : ClockAdvice(first.Start, first.End);
        throw options.Fault(second.Line, $"a duplicate: {Describe(first.Start)} is on line {first.Line} too. {advice}"
            + $"To keep one of them, add {options.Spell("duplicates", "first")} or {options.Spell("duplicates", "last")}.");
    }

    /// <summary>Says why there is no value at a time that needs one.</summary>
    public CaseException Lacks(long time, long neededUntil)
    {
        (Piece first, Piece last) = (Pieces[0], Pieces[^1]);
        if (Rows.FirstOrDefault(row => row.IsBlank && row.Overlap(time, time + 1) > 0) is { Line: > 0 } blank
            && (options.Fill is null || time < last.End))
        {
            return options.Fault(blank.Line, $"the value for {Describe(blank.Start)} is missing"
                + (time < first.Start ? ", and there is no earlier one to fill it from." : $". To fill it, {Fills}"));
        }
        if (time < first.Start)
        {
            return options.Fault(first.Line,
                $"the series starts late: its first value is for {Describe(first.Start)}, but it is needed from {Describe(time)}."
                + (first.Start - time == first.Length ? $" If times mark the ends of periods, add {options.Spell("stamp", "end")}." : ""));
        }
        return time < last.End ? Gap(time) : options.Fault(last.Line,
            $"the series ends early: it runs until {Describe(last.End)}, but it is needed until {Describe(neededUntil)}. "
            + $"To hold its last value, add {options.Spell("extend", "true")}.");
    }

    private CaseException Gap(long time)
    {
        (long start, Piece after) = (Pieces.Last(piece => piece.End <= time).End, Pieces.First(piece => piece.Start > time));
        long meanDays = (Pieces[^1].Start - Pieces[0].Start) / (Pieces.Count - 1) / UnixTime.Day;
        string advice = options.Period is null && meanDays is >= 27 and <= 31 && after.Length < 2 * UnixTime.Day
            ? $"If each row stands for its month, add {options.Spell("period", "month")}. "
            : ClockAdvice(start, after.Start);
        return options.Fault(after.Line,
            $"a gap: there is no row from {Describe(start)} until {Describe(after.Start)}. {advice}To fill the gap, {Fills}");
    }

    private string ClockAdvice(long start, long end)
    {
        bool likely = UnixTime.Local(start, Zone) is { DayOfWeek: DayOfWeek.Sunday, Hour: <= 3, Month: 3 or 4 or 9 or 10 or 11 };
        return likely && end - start <= UnixTime.Hour && Zone.MinOffset == Zone.MaxOffset
            ? $"If the clocks changed then, name their zone, as in {options.Spell("zone", "Europe/Berlin")}. "
            : "";
    }

    // Quotes for a month, its quarter and its year overlap. The shortest is laid down first, and each longer one takes what is left.
    private List<Piece> WithoutOverlaps(List<Piece> rows)
    {
        int clash = Enumerable.Range(1, Math.Max(0, rows.Count - 1)).FirstOrDefault(i => rows[i].Start < rows[i - 1].End);
        if (clash == 0)
            return rows;
        if (options.Overlap is null)
        {
            throw options.Fault(rows[clash].Line, $"this period overlaps the one on line {rows[clash - 1].Line}. "
                + $"Add {options.Spell("overlap", "shortest")} to let the shorter one win, "
                + $"or {options.Spell("overlap", "implied")} to also price the rest of the longer one so that it keeps its mean.");
        }
        if (rows.Count > FileLimits.OverlappingRows)
            throw options.Fault(rows[clash].Line, $"periods may overlap only up to the limit of {FileLimits.OverlappingRows:N0} rows.");

        List<Piece> laid = [];
        foreach (Piece row in rows.OrderBy(row => row.Length))
        {
            Piece[] inside = [.. laid.Where(piece => piece.Overlap(row.Start, row.End) > 0).OrderBy(piece => piece.Start)];
            long left = row.Length - inside.Sum(piece => piece.Overlap(row.Start, row.End));
            double shortfall = inside.Sum(piece => (row.Value - piece.Value) * piece.Overlap(row.Start, row.End));
            double value = row.Value + (options.Overlap == Overlap.Implied && left > 0 ? shortfall / left : 0);
            long[] edges = [row.Start, .. inside.SelectMany(piece => new[] { piece.Start, piece.End }), row.End];
            laid.AddRange(edges.Chunk(2).Where(free => free[0] < free[1]).Select(free => new Piece(free[0], free[1], value, row.Line)));
        }
        return [.. laid.OrderBy(piece => piece.Start)];
    }
}
