using NodaTime;

namespace Sluice.Cases.Series;

/// <summary>The columns that say when a row applies.</summary>
/// <param name="Date">One column, or those of the year, month and perhaps day.</param>
/// <param name="Hour">The time of day, or the number of the hour.</param>
/// <param name="End">The end of each row's period.</param>
internal sealed record TimeColumns(int[] Date, int? Hour, int? End)
{
    private static readonly string[] DateWords =
        ["date", "datum", "datetime", "time", "timestamp", "day", "tag", "month", "monat", "year", "jahr", "period", "delivery", "zeit", "mtu", "fecha", "start"];

    private static readonly string[] HourWords = ["hour", "hours", "hr", "he", "stunde", "heure", "hora", "ora", "period", "interval", "hourending", "sp"];
    private static readonly string[] EndWords = ["end", "ending", "ende", "bis", "to", "until", "he", "hourending"];

    /// <summary>Whether the header says that the times mark the ends of their periods.</summary>
    public bool MarkEnds { get; private init; }

    /// <summary>The offset that the header names, as in <c>Time (UTC)</c>.</summary>
    public DateTimeZone? Zone { get; private init; }

    /// <summary>Whether the header names central European time, which publishers write for the local clock, summer and winter.</summary>
    public bool SaysCet { get; private init; }

    public IEnumerable<int> All => Date.Concat(new[] { Hour, End }.OfType<int>());

    public static bool IsTimeName(string name) => Says(name, DateWords);

    /// <summary>The time columns of a table; null if it has none.</summary>
    public static TimeColumns? Find(Layout layout, int? valueColumn, SeriesOptions options)
    {
        int[] free = [.. Enumerable.Range(0, Math.Min(layout.Width, 200)).Where(column => column != valueColumn)];
        TimeColumns? found = options.Time.Count > 0 ? Named(layout, free, options) : Detect(layout, free, options);
        if (found is null)
            return null;
        string name = layout.Name(found.Hour ?? found.Date[0]), both = $"{layout.Name(found.Date[0])} {name}";
        int utc = Math.Max(both.IndexOf("UTC", StringComparison.OrdinalIgnoreCase), both.IndexOf("GMT", StringComparison.OrdinalIgnoreCase));
        string offset = utc < 0 ? "" : new([.. both[(utc + 3)..].Replace(" ", "", StringComparison.Ordinal).TakeWhile(c => c is '+' or '-' or ':' or (>= '0' and <= '9'))]);
        return found with
        {
            MarkEnds = found.End is null && Says(name, EndWords),
            SaysCet = Says(both, ["cet", "cest", "mez", "mesz"]),
            Zone = utc < 0 ? null : DateTimeZone.ForOffset(Offset.FromSeconds(ClockText.Offset(offset) ?? 0)),
        };
    }

    private static TimeColumns Named(Layout layout, int[] free, SeriesOptions options)
    {
        int[] columns = [.. options.Time.Select(name => layout.Find(name.Text(), name))];
        return columns switch
        {
            [int date] => new([date], HourBeside(date, layout, free), null),
            [int start, int end] when layout.Mostly(end, Layout.IsStamp) => new([start], null, end),
            [int year, _] when layout.Mostly(year, IsYear) => new(columns, null, null),
            [int date, int hour] => new([date], hour, null),
            [_, _, _] => new(columns, null, null),
            [_, _, _, int hour] => new(columns[..3], hour, null),
            _ => throw options.Block.Required("time").Fault("must be one column, [date, hour], [start, end] or [year, month, day, hour]."),
        };
    }

    private static TimeColumns? Detect(Layout layout, int[] free, SeriesOptions options)
    {
        int[] dates = Array.FindAll(free, column => layout.Mostly(column, Layout.IsStamp));
        if (dates.Length == 0 && Parts(layout, free) is { Length: >= 2 } parts)
            return new(parts, parts.Length == 3 ? HourBeside(parts[2], layout, free) : null, null);
        if (dates.Length == 0)
            dates = Array.FindAll(free, column => HoldsNumericDates(layout, column));
        if (dates.Length == 0)
        {
            // Dates that cannot be read must be reported, not passed over.
            dates = [.. free.Where(column => (column == 0 || IsTimeName(layout.Name(column))) && layout.Mostly(column, LooksLikeDate)).Take(1)];
        }

        int[] ends = Array.FindAll(dates, column => Says(layout.Name(column), EndWords));
        int[] starts = ends.Length < dates.Length ? [.. dates.Except(ends)] : dates;
        starts = Prefer(starts, column => layout.Body.Any(row => row[column].Text != layout.Body[0][column].Text)); // Not a date of publication.
        starts = Prefer(starts, column => layout.Mostly(column, cell => cell.Text.Contains(':') && !cell.Text.EndsWith("00:00", StringComparison.Ordinal)));
        starts = Prefer(starts, column => Says(layout.Name(column), ["utc", "gmt"]));
        if (starts is [int first, int second] && Chained(layout, first, second) is { } gap)
            return gap > TimeSpan.Zero ? new([first], null, second) : new([second], null, first);
        if (starts.Length > 1)
        {
            throw options.Fault(layout.Header?.Line, $"several columns hold dates: {layout.Describe(starts)}. "
                + $"Say which one the values go by, as in {options.Spell("time", layout.Describe(starts[0]).Trim('\''))}.");
        }
        if (starts is not [int date])
            return null;
        int? hour = HourBeside(date, layout, free);
        return new([date], hour, hour is null && ends.Length < dates.Length && ends is [int end] ? end : null);
    }

    // How far the second column runs ahead, if each row ends where the next starts. Whole days do not count: delivery follows trading so too.
    private static TimeSpan? Chained(Layout layout, int first, int second) =>
        layout.Body is [var one, var two, ..] && (one[second].Text == two[first].Text || two[second].Text == one[first].Text)
            ? Enum.GetValues<DateOrder>().Select(order => DateColumn.Parse(one[second], order)?.Start - DateColumn.Parse(one[first], order)?.Start)
                .FirstOrDefault(gap => gap?.Duration().TotalDays is > 0 and < 1)
            : null;

    private static int[] Prefer(int[] columns, Predicate<int> test) => columns.Length > 1 && Array.FindAll(columns, test) is { Length: > 0 } some ? some : columns;

    private static int[] Parts(Layout layout, int[] free) => [.. ((string[][])[["year", "yr", "yyyy", "jahr"], ["month", "mo", "mm", "monat"], ["day", "dy", "dd", "tag"]])
        .Select(words => Array.FindIndex(free, column => words.Contains(Layout.Plain(layout.Name(column)))))
        .TakeWhile(index => index >= 0).Select(index => free[index])];

    // A number is a date only under a name that says so, or as a nameless first column of serials.
    private static bool HoldsNumericDates(Layout layout, int column) => IsTimeName(layout.Name(column))
        ? layout.Mostly(column, cell => (DateColumn.Parse(cell, DateOrder.DayFirst) ?? DateColumn.Parse(cell, DateOrder.MonthFirst)) is not null)
        : column == 0 && layout.Width > 1 && layout.Name(0).Length == 0
            && layout.Mostly(0, cell => cell.Text.Length > 4 && Stamp.FromNumber(cell.Text, DateOrder.DayFirst) is not null);

    private static int? HourBeside(int date, Layout layout, int[] free)
    {
        if (layout.Body.Take(50).Any(row => Stamp.Parse(row[date].Text, DateOrder.DayFirst) is { } stamp && (stamp.End is not null || stamp.Start.TimeOfDay != TimeSpan.Zero)))
            return null;
        bool repeats = layout.Body.Length < 2 || layout.Body.DistinctBy(row => row[date].Text).Count() < layout.Body.Length;
        return free.Where(column => column != date && repeats && layout.Mostly(column, cell => HourColumn.IsClock(cell)
                || (Says(layout.Name(column), [.. HourWords, "time"]) && HourColumn.Number(cell) is not null)))
            .OrderBy(column => (Says(layout.Name(column), EndWords) && !Says(layout.Name(column), HourWords), Math.Abs(column - date)))
            .Select(column => (int?)column).FirstOrDefault();
    }

    private static bool IsYear(Cell cell) => cell.Text.Length == 4 && cell.IsNumber;

    private static bool LooksLikeDate(Cell cell) => !cell.IsNumber && cell.Text.Count(char.IsAsciiDigit) >= 4 && !HourColumn.IsClock(cell);

    // Names come as "Delivery Date", "delivery_date" and "DeliveryDate".
    private static bool Says(string name, string[] words)
    {
        name = name[..Math.Min(name.Length, 200)];
        string spaced = string.Concat(name.Select((c, i) => !char.IsLetter(c) ? " " : i > 0 && char.IsUpper(c) && char.IsLower(name[i - 1]) ? $" {c}" : $"{c}"));
        return spaced.ToLowerInvariant().Split(' ').Any(words.Contains);
    }
}
