using System.Globalization;
using NodaTime;

namespace Sluice.Cases.Series;

/// <summary>Joins dates to the column beside them: clock times, or the numbers of hours, half hours or quarter hours.</summary>
internal sealed class HourColumn
{
    private const int MinutesInDay = 1440;
    private readonly IReadOnlyList<Cell> cells;
    private readonly SeriesOptions options;
    private readonly int[] numbers;
    private readonly int minutes, origin;

    private HourColumn(IReadOnlyList<Cell> cells, Edge? edge, SeriesOptions options)
    {
        (this.cells, this.options) = (cells, options);
        numbers = [.. cells.Select(cell => Number(cell) ?? throw Unreadable(cell, options))];
        int most = numbers.Max();
        minutes = options.Period is { HasDateComponent: false } period ? (int)period.ToDuration().TotalMinutes : most switch
        {
            <= 25 => 60,
            >= 46 and <= 50 => 30,
            >= 92 => 15,
            _ => throw options.Fault(cells[Array.IndexOf(numbers, most)].Line,
                $"a day has no hour {most}. Say how long a row lasts, as in {options.Spell("period", "30 minutes")}."),
        };
        origin = numbers.Contains(0) || edge == Edge.Start ? 0
            : edge == Edge.End || most >= 24 || minutes != 60 ? 1
            : throw options.Fault(cells[0].Line, "the hours may count from 0 or from 1, since there is neither an hour 0 nor an hour 24. "
                + $"Add {options.Spell("stamp", "start")} if hour 1 starts at 01:00, or {options.Spell("stamp", "end")} if it ends then.");
    }

    public static bool IsClock(Cell cell) => cell.Text.Contains(':') && Clock(default, cell) is not null;

    /// <summary>Reads 7, 07, H7, HE07, the 3A and 3B of a repeated hour, and the hour of a clock time.</summary>
    public static int? Number(Cell cell)
    {
        ReadOnlySpan<char> digits = cell.Text.AsSpan().TrimStart("HEhe ").TrimEnd("ABabXx* ");
        return int.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out int number) && number <= 100
            ? number
            : Clock(default, cell)?.Start.Hour;
    }

    /// <summary>Gives rows, which are oldest first, their times of day. A blank row for an hour that its day lacks is left out.</summary>
    public static DatedRow[] Join(DatedRow[] rows, IReadOnlyList<Cell> cells, Edge? edge, DateTimeZone zone, SeriesOptions options)
    {
        Stamp Timed(DatedRow row) => Clock(row.Stamp.Start.Date, cells[row.Index]) ?? throw Unreadable(cells[row.Index], options);
        if (cells.Any(cell => Clock(default, cell) is not null))
            return Array.ConvertAll(rows, row => row with { Stamp = Timed(row) });
        var column = new HourColumn(cells, edge, options);
        return [.. rows.GroupBy(row => row.Stamp.Start.Date).SelectMany(day => column.Numbered(day.Key, [.. day], zone))];
    }

    private static CaseException Unreadable(Cell cell, SeriesOptions options) =>
        options.Fault(cell.Line, $"{cell.Quoted} is not a time of day or the number of an hour.");

    // 06:00, 06:00 - 07:00 or 06-07.
    private static Stamp? Clock(DateTime day, Cell cell)
    {
        static TimeSpan? Time(string text) => ClockText.Time(text.Contains(':') ? text : $"{text}:00")?.Time;
        if (cell.Text.Split(['-', '–'], StringSplitOptions.TrimEntries) is [string first, string second]
            && first.Count(':') == second.Count(':') && Time(first) is { } start && Time(second) is { } end)
        {
            return new Stamp(day + start).Until(end);
        }
        return ClockText.Time(cell.Text) is { } clock ? Stamp.At(day, clock) : null;
    }

    // When the clocks change, some files skip or repeat a number and others count on. A whole day is read the same either way.
    private IEnumerable<DatedRow> Numbered(DateTime day, DatedRow[] rows, DateTimeZone zone)
    {
        long dawn = UnixTime.Of(day, zone);
        int periods = (int)(UnixTime.Of(day.AddDays(1), zone) - dawn) / (60 * minutes);
        DatedRow[] filled = [.. rows.Where(row => !row.IsBlank).OrderBy(row => numbers[row.Index])];
        bool changes = periods != MinutesInDay / minutes, whole = changes && filled.Length == periods;
        bool byElapsedTime = whole || (changes && rows.Max(row => numbers[row.Index]) - origin == periods - 1);
        foreach ((int place, DatedRow row) in (whole ? filled : rows).Index())
        {
            int index = whole ? place : numbers[row.Index] - origin;
            if (index >= MinutesInDay / minutes && !byElapsedTime)
            {
                if (row.IsBlank)
                    continue;
                throw options.Fault(row.Line, $"{day:yyyy-MM-dd} has no hour or period {cells[row.Index].Quoted} in the zone {zone.Id}. "
                    + $"If the clocks change that day, name the file's zone, as in {options.Spell("zone", "Europe/Berlin")}.");
            }
            DateTime start = (byElapsedTime ? DateTime.UnixEpoch.AddSeconds(dawn) : day).AddMinutes(index * minutes);
            yield return row with { Stamp = new Stamp(start) { End = start.AddMinutes(minutes), Offset = byElapsedTime ? 0 : null } };
        }
    }
}
