using NodaTime;

namespace Sluice.Cases.Series;

/// <summary>The period that a row covers, in Unix seconds. It includes its start and excludes its end.</summary>
internal readonly record struct RowPeriod(long Start, long End, int Row);

/// <summary>Works out the period of each row of a table from its time columns.</summary>
internal sealed class Timeline
{
    /// <param name="table">A table with time columns.</param>
    /// <param name="isBlank">Whether a row has no value.</param>
    /// <param name="caseZone">The zone of times that name none; null if the case has none, so that its clock is the file's own.</param>
    /// <param name="dayStart">When a bare date begins: 06:00 for gas days.</param>
    /// <param name="options">The series' keys.</param>
    public Timeline(Table table, Predicate<int> isBlank, DateTimeZone? caseZone, TimeSpan dayStart, SeriesOptions options)
    {
        TimeColumns time = table.Time!;
        var header = new ColumnName($"{table.Layout.Name(time.Date[0])} {(time.Hour is { } at ? table.Layout.Name(at) : "")}");
        Zone = FileZone(header, caseZone, options);
        DatedRow[] rows = OldestFirst(table, isBlank, options);

        Edge? edge = options.Stamp ?? (time.End is null && header.SaysEnd ? Edge.End : null);
        if (time.Hour is { } hour)
            rows = HourColumn.Join(rows, table[hour], edge, Zone, options);
        IEnumerable<RowPeriod> periods;
        if (time.Hour is null && Array.TrueForAll(rows, row => row.Stamp.IsBareDate))
        {
            Zone = options.Zone ?? caseZone ?? DateTimeZone.Utc;
            periods = BareDates.Periods([.. rows.Select(row => row.Stamp)], edge, options.Period).Zip(rows, (days, row) =>
                new RowPeriod(UnixTime.Of(days.Start + dayStart, Zone), UnixTime.Of(days.End + dayStart, Zone), row.Index));
        }
        else
        {
            bool markEnds = edge == Edge.End || (edge is null && Array.Exists(rows, row => row.Stamp.ClosesDay));
            periods = new ClockTimes(rows, markEnds, Zone, options).Periods(caseZone ?? DateTimeZone.Utc);
        }
        Periods = [.. periods.OrderBy(period => period.Start).ThenByDescending(period => period.End).ThenBy(period => period.Row)];
    }

    /// <summary>In order of start, then longest first, then as in the file.</summary>
    public RowPeriod[] Periods { get; }

    /// <summary>The zone that the file's times were read in.</summary>
    public DateTimeZone Zone { get; }

    // A header's "UTC" is as good as a Z on every row. Its "UTC+1" is often meant loosely, so the series' own key may overrule that.
    private static DateTimeZone FileZone(ColumnName header, DateTimeZone? caseZone, SeriesOptions options) =>
        header.Zone == DateTimeZone.Utc ? DateTimeZone.Utc
        : options.Zone ?? (header.SaysCet && caseZone is not null ? ClockText.Zone("Europe/Brussels") : header.Zone) ?? caseZone
            ?? DateTimeZone.Utc;

    // The two readings of a repeated hour are told apart by their order, so a file that runs backward is turned round.
    private static DatedRow[] OldestFirst(Table table, Predicate<int> isBlank, SeriesOptions options)
    {
        TimeColumns time = table.Time!;
        IReadOnlyList<Cell> cells = time.Date is [int date] ? table[date] : Joined(table, time.Date);
        Stamp[] stamps = DateColumn.Read(cells, time.End is { } end ? table[end] : null, options);
        int? Hour(int row) => time.Hour is { } hour ? HourColumn.Number(table[hour][row]) : null;
        int Direction(int row) => stamps[row].Start.CompareTo(stamps[row - 1].Start) is not 0 and int order
            ? order
            : Nullable.Compare(Hour(row), Hour(row - 1));

        DatedRow[] rows = [.. stamps.Select((stamp, row) => new DatedRow(stamp, row, cells[row].Line, isBlank(row)))];
        if (Enumerable.Range(1, stamps.Length - 1).Sum(Direction) < 0)
            Array.Reverse(rows);
        return rows;
    }

    private static Cell[] Joined(Table table, int[] parts) =>
        [.. table[parts[0]].Select((cell, row) => new Cell(string.Join('-', parts.Select(column => table[column][row].Text)), cell.Line))];
}

/// <summary>A row's stamp, its place among the table's rows and in the file, and whether it lacks a value.</summary>
internal readonly record struct DatedRow(Stamp Stamp, int Index, int Line, bool IsBlank);
