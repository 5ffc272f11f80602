namespace Sluice.Cases.Series;

/// <summary>The columns that say when a row applies.</summary>
/// <param name="Date">One column, or those of the year, month and perhaps day.</param>
/// <param name="Hour">The time of day, or the number of the hour.</param>
/// <param name="End">The end of each row's period.</param>
internal sealed record TimeColumns(int[] Date, int? Hour = null, int? End = null)
{
    public IEnumerable<int> All => Date.Concat(new[] { Hour, End }.OfType<int>());
}

/// <summary>Finds a table's time columns, by the names that the series gives or by their headers and content.</summary>
internal sealed class TimeColumnFinder(Layout layout, int? valueColumn, SeriesOptions options)
{
    private static readonly string[][] PartNames =
        [["year", "yr", "yyyy", "jahr"], ["month", "mo", "mm", "monat"], ["day", "dy", "dd", "tag"]];

    private readonly int[] candidates = [.. Enumerable.Range(0, Math.Min(layout.Width, 200)).Where(column => column != valueColumn)];

    /// <summary>Null if the table has no dates.</summary>
    public TimeColumns? Find()
    {
        if (options.Time.Count > 0)
            return Named([.. options.Time.Select(name => layout.Find(name.Text(), name))]);
        if (Where(column => layout.Mostly(column, cell => cell.IsStamp)) is { Length: > 0 } stamps)
            return Among(stamps);
        if (Parts() is { Length: >= 2 } parts)
            return new(parts, parts is [_, _, int day] ? HourBeside(day) : null);
        if (Where(HoldsNumericDates) is { Length: > 0 } numbers)
            return Among(numbers);

        // Dates that cannot be read must be reported, not passed over.
        return Where(column => (column == 0 || Name(column).SaysTime) && layout.Mostly(column, LooksLikeDate)) is [int first, ..]
            ? new([first])
            : null;
    }

    private static bool LooksLikeDate(Cell cell) => !cell.IsNumber && cell.Text.Count(char.IsAsciiDigit) >= 4 && !HourColumn.IsClock(cell);

    private static Stamp? AnyOrder(Cell cell) => DateColumn.Parse(cell, DateOrder.DayFirst) ?? DateColumn.Parse(cell, DateOrder.MonthFirst);

    private static int[] Prefer(int[] columns, Predicate<int> test) =>
        columns.Length > 1 && Array.FindAll(columns, test) is { Length: > 0 } some ? some : columns;

    private ColumnName Name(int column) => new(layout.Name(column));

    private int[] Where(Predicate<int> test) => Array.FindAll(candidates, test);

    private TimeColumns Named(int[] columns) => columns switch
    {
        [int date] => new([date], HourBeside(date)),
        [int start, int end] when layout.Mostly(end, cell => cell.IsStamp) => new([start], End: end),
        [int year, _] when layout.Mostly(year, cell => cell.Text.Length == 4 && cell.IsNumber) => new(columns),
        [int date, int hour] => new([date], hour),
        [_, _, _] => new(columns),
        [_, _, _, int hour] => new(columns[..3], hour),
        _ => throw options.Block.Required("time").Fault("must be one column, [DATE, HOUR], [START, END] or [YEAR, MONTH, DAY, HOUR]."),
    };

    private TimeColumns Among(int[] dates)
    {
        int[] starts = Prefer(dates, column => !Name(column).SaysEnd), ends = [.. dates.Except(starts)];
        starts = Prefer(starts, column => DistinctCells(column) > 1); // A date of publication is the same on every row.
        starts = Prefer(starts, HasTimes);
        starts = Prefer(starts, column => Name(column).Zone is not null);
        if (starts is [int first, int second] && Chained(first, second) is { } lead)
            return lead > TimeSpan.Zero ? new([first], End: second) : new([second], End: first);
        if (starts is not [int date])
        {
            throw options.Fault(layout.Header?.Line, $"several columns hold dates: {layout.Describe(starts)}. "
                + $"Say which one the values go by, as in {options.Spell("time", layout.Describe(starts[0]).Trim('\''))}.");
        }
        return HourBeside(date) is { } hour ? new([date], hour) : new([date], End: ends is [int end] ? end : null);
    }

    // How far the second column runs ahead, if each row ends where the next starts.
    // Whole days do not count, since a day of delivery follows its day of trading in just this way.
    private TimeSpan? Chained(int first, int second)
    {
        if (layout.Body is not [var one, var two, ..] || (one[second].Text != two[first].Text && two[second].Text != one[first].Text))
            return null;
        return Enum.GetValues<DateOrder>()
            .Select(order => DateColumn.Parse(one[second], order)?.Start - DateColumn.Parse(one[first], order)?.Start)
            .FirstOrDefault(lead => lead?.Duration().TotalDays is > 0 and < 1);
    }

    private int[] Parts() => [.. PartNames
        .Select(names => Where(column => names.Contains(ColumnName.Plain(layout.Name(column)))))
        .TakeWhile(found => found.Length > 0).Select(found => found[0])];

    // A number is a date only under a name that says so, or in a nameless first column.
    private bool HoldsNumericDates(int column) => Name(column).SaysTime
        ? layout.Mostly(column, cell => AnyOrder(cell) is not null)
        : column == 0 && layout.Width > 1 && layout.Name(0) == ""
            && layout.Mostly(0, cell => cell.Text.Length > 4 && AnyOrder(cell) is not null);

    private int? HourBeside(int date)
    {
        if (HasTimes(date) || (layout.Body.Length > 1 && DistinctCells(date) == layout.Body.Length))
            return null;
        bool HoldsHours(int column) => layout.Mostly(column, HourColumn.IsClock)
            || ((Name(column).SaysHour || Name(column).Says("time")) && layout.Mostly(column, cell => HourColumn.Number(cell) is not null));
        return Prefer(Where(column => column != date && HoldsHours(column)),
            column => Name(column) is { SaysEnd: false } or { SaysHour: true })
            .OrderBy(column => Math.Abs(column - date)).Cast<int?>().FirstOrDefault();
    }

    private bool HasTimes(int column) => layout.Body.Take(50).Any(row => AnyOrder(row[column]) is { Start.TimeOfDay.Ticks: > 0 });

    private int DistinctCells(int column) => layout.Body.DistinctBy(row => row[column].Text).Count();
}
