namespace Sluice.Cases.Series;

/// <summary>Reads a column of dates in the one order of day and month that fits all of it.</summary>
internal static class DateColumn
{
    public static Stamp[] Read(IReadOnlyList<Cell> cells, SeriesOptions options)
    {
        // Only a date that starts with two small numbers can be read in several orders.
        Cell telling = cells.FirstOrDefault(cell => Parse(cell, DateOrder.DayFirst) != Parse(cell, DateOrder.MonthFirst), cells[0]);
        bool twoDigitYear = telling.Text.Split(' ')[0].Split('-') is [{ Length: 2 }, { Length: 2 }, { Length: 2 }];
        DateOrder[] orders = options.Order is { } given ? [given]
            : twoDigitYear ? [DateOrder.DayFirst, DateOrder.MonthFirst, DateOrder.YearFirst]
            : Parse(telling, DateOrder.DayFirst) == Parse(telling, DateOrder.MonthFirst) ? [DateOrder.DayFirst]
            : [DateOrder.DayFirst, DateOrder.MonthFirst];

        DateOrder[] fitting = orders.Length == 1 ? orders : Array.FindAll(orders, order => cells.All(cell => Parse(cell, order) is not null));
        bool dotted = telling.Text.AsSpan(0, Math.Min(3, telling.Text.Length)).Contains('.'); // Nobody writes the month first with dots.
        if (fitting is [var one, var other, ..] && !dotted)
        {
            Cell cell = cells.FirstOrDefault(cell => Parse(cell, one) != Parse(cell, other), telling);
            throw options.Fault(cell.Line, $"the date {cell.Quoted} is ambiguous: {Parse(cell, one)?.Start:d MMMM yyyy} or {Parse(cell, other)?.Start:d MMMM yyyy}. "
                + $"Add {string.Join(" or ", fitting.Select(order => options.Spell("date_format", Name(order))))}.");
        }

        DateOrder best = fitting.Length > 0 ? fitting[0] : orders.MaxBy(order => cells.Count(cell => Parse(cell, order) is not null));
        var stamps = new Stamp[cells.Count];
        for (int i = 0; i < stamps.Length; i++)
            stamps[i] = Parse(cells[i], best) ?? throw Unreadable(cells[i], best, options);
        return stamps;
    }

    public static Stamp? Parse(Cell cell, DateOrder order) => Stamp.Parse(cell.Text, order) ?? Stamp.FromNumber(cell.Text, order);

    private static CaseException Unreadable(Cell cell, DateOrder order, SeriesOptions options) => options.Fault(cell.Line,
        cell.IsBlank ? "the row has no date."
        : Enum.GetValues<DateOrder>().Any(other => other != DateOrder.YearFirst && Parse(cell, other) is not null)
            ? $"{cell.Quoted} is not a {Name(order)} date, "
                + (options.Order is null ? "as the others in its column are." : $"which {options.Spell("date_format", Name(order))} asks for.")
        : $"{cell.Quoted} is not a date. Dates look like 2027-04-01 06:00, 01.04.2027, 4/1/2027, 1 Apr 2027, Apr-27, Q2 2027 or Cal-28.");

    private static string Name(DateOrder order) => order switch { DateOrder.DayFirst => "day-first", DateOrder.MonthFirst => "month-first", _ => "year-first" };
}
