using System.Globalization;
using NodaTime;

namespace Sluice.Cases.Series;

/// <summary>Joins dates to the column beside them: clock times, or the numbers of hours, half hours or quarter hours.</summary>
internal static class HourColumn
{
    public static bool IsClock(Cell cell) => Clock(default, cell) is not null && cell.Text.Contains(':');

    /// <summary>Reads 7, 07, H7, HE07, and the 3A and 3B of a repeated hour.</summary>
    public static int? Number(Cell cell) =>
        int.TryParse(cell.Text.AsSpan().TrimStart("HEhe ").TrimEnd("ABabXx* "), NumberStyles.None, CultureInfo.InvariantCulture, out int number) && number <= 100
            ? number
            : Clock(default, cell)?.Start.Hour;

    /// <summary>Adds the hours to the dates, which must be in the order of time. Returns whether the result marks the start of each period for certain.</summary>
    public static bool Join(Stamp[] dates, Cell[] hours, Predicate<int> isBlank, Edge? edge, DateTimeZone zone, SeriesOptions options)
    {
        CaseException Unreadable(Cell cell) => options.Fault(cell.Line, $"{cell.Quoted} is not a time of day or the number of an hour.");
        if (Array.Exists(hours, cell => Clock(default, cell) is not null))
        {
            for (int i = 0; i < dates.Length; i++)
                dates[i] = Clock(dates[i].Start.Date, hours[i]) ?? throw Unreadable(hours[i]);
            return false;
        }

        int[] numbers = Array.ConvertAll(hours, cell => Number(cell) ?? throw Unreadable(cell));
        int most = numbers.Max(), minutes = options.Period is { HasDateComponent: false } period ? (int)period.ToDuration().TotalMinutes
            : most <= 25 ? 60
            : most is >= 46 and <= 50 ? 30
            : most >= 92 ? 15
            : throw options.Fault(hours[Array.IndexOf(numbers, most)].Line, $"a day has no hour {most}. Say how long a row lasts, as in {options.Spell("period", "30 minutes")}.");
        int origin = numbers.Contains(0) || edge == Edge.Start ? 0
            : edge == Edge.End || most >= 1440 / minutes || minutes != 60 ? 1
            : throw options.Fault(hours[0].Line, "the hours may count from 0 or from 1, since there is neither an hour 0 nor an hour 24. "
                + $"Add {options.Spell("stamp", "start")} if hour 1 starts at 01:00, or {options.Spell("stamp", "end")} if it ends then.");

        foreach (IGrouping<DateTime, int> day in Enumerable.Range(0, dates.Length).GroupBy(i => dates[i].Start.Date).ToList())
        {
            ZonedDateTime dawn = LocalDateTime.FromDateTime(day.Key).InZoneLeniently(zone);
            int periods = (int)(LocalDateTime.FromDateTime(day.Key.AddDays(1)).InZoneLeniently(zone) - dawn).TotalMinutes / minutes;
            int[] filled = [.. day.Where(i => !isBlank(i)).OrderBy(i => numbers[i])];
            // When the clocks change, some files skip or repeat a number and others count on. A whole day is read the same either way.
            bool changes = periods != 1440 / minutes, whole = changes && filled.Length == periods;
            bool countsOn = changes && day.Max(i => numbers[i]) - origin == periods - 1;
            foreach (int i in day)
            {
                int index = whole && !isBlank(i) ? Array.IndexOf(filled, i) : numbers[i] - origin;
                if (!isBlank(i) && index >= Math.Max(periods, whole || countsOn ? 0 : 1440 / minutes))
                {
                    throw options.Fault(hours[i].Line, $"{day.Key:yyyy-MM-dd} has no hour or period {hours[i].Quoted} in the zone {zone.Id}. "
                        + $"If the clocks change that day, name the file's zone, as in {options.Spell("zone", "Europe/Berlin")}.");
                }
                ZonedDateTime elapsed = dawn.PlusMinutes(index * minutes);
                Stamp stamp = whole || countsOn
                    ? new Stamp(elapsed.ToDateTimeUnspecified()) { Offset = elapsed.Offset.Seconds }
                    : new Stamp(day.Key.AddMinutes(index * minutes));
                dates[i] = stamp with { End = stamp.Start.AddMinutes(minutes), IsVoid = isBlank(i) && (whole || index >= periods) };
            }
        }
        return true;
    }

    // 06:00, 06:00 - 07:00 or 06-07.
    private static Stamp? Clock(DateTime day, Cell cell)
    {
        if (cell.Text.Split(['-', '–'], StringSplitOptions.TrimEntries) is [string first, string second]
            && ClockText.Time(first.Contains(':') ? first : $"{first}:00") is { Offset: null } start
            && ClockText.Time(second.Contains(':') ? second : $"{second}:00") is { } end && first.Count(':') == second.Count(':'))
        {
            return new Stamp(day + start.Time).Until(end.Time);
        }
        return ClockText.Time(cell.Text) is { } clock ? new Stamp(day + clock.Time) { Offset = clock.Offset, ClosesDay = clock.Time.Days == 1 } : null;
    }
}
