using NodaTime;

namespace Sluice.Cases.Series;

/// <summary>Works out which days, weeks or months are meant by dates that have no time of day.</summary>
internal static class BareDates
{
    /// <summary>Gives every stamp its first day and the day after its last.</summary>
    public static void Close(Stamp[] stamps, Edge? edge, Period? given)
    {
        // "1 Jan - 31 Jan" includes its end, and "1 Jan - 1 Feb" does not.
        Stamp[] ranges = Array.FindAll(stamps, stamp => stamp is { End: not null, IsDelivery: false });
        HashSet<DateTime> starts = [.. ranges.Select(range => range.Start)];
        bool inclusive = 2 * ranges.Count(range => range.End > range.Start && (starts.Contains(range.End.Value) || range.End.Value.Day == 1)) <= ranges.Length;

        bool IsOpen(Stamp stamp) => stamp.End is null || stamp.End < stamp.Start || (stamp.End == stamp.Start && !inclusive);
        DateTime[] dates = [.. stamps.Where(IsOpen).Select(stamp => stamp.Start)];
        bool firsts = Array.TrueForAll(dates, date => date.Day == 1), lasts = Array.TrueForAll(dates, date => date.AddDays(1).Day == 1);
        // Excel turns Apr-27 into 1 April 2027 and leaves Q3 2027 alone.
        Period period = given ?? (firsts && Array.Exists(stamps, stamp => stamp.IsDelivery) ? Period.FromMonths(1)
            : Spacing(lasts ? Array.ConvertAll(dates, date => date.AddDays(1)) : dates));
        period = period.HasDateComponent ? period : Period.FromDays(1);

        for (int i = 0; i < stamps.Length; i++)
        {
            DateTime date = stamps[i].Start;
            if (!IsOpen(stamps[i]))
            {
                stamps[i] = stamps[i] with { End = stamps[i].End!.Value.AddDays(inclusive && !stamps[i].IsDelivery ? 1 : 0) };
                continue;
            }
            DateTime start = period.Months == 0 ? (edge == Edge.End ? Add(date.AddDays(1), period, -1) : date)
                : firsts ? (edge == Edge.End ? Add(date, period, -1) : date)
                : lasts && edge != Edge.Start ? Add(date.AddDays(1), period, -1)
                : new DateTime(date.Year, date.Month - ((date.Month - 1) % period.Months), 1);
            stamps[i] = new Stamp(start) { End = Add(start, period, 1) };
        }
    }

    /// <summary>A year, half, quarter, month or week if the dates are all so far apart; else a day, so that irregular dates show as gaps.</summary>
    public static Period Spacing(DateTime[] dates)
    {
        long days = Timeline.Gcd(dates.Select(date => (long)(date.Date - dates[0].Date).Days));
        if (days == 0 || !Array.TrueForAll(dates, date => date.Day == 1))
            return Period.FromDays(days > 0 && days % 7 == 0 ? 7 : 1);
        long months = Timeline.Gcd(dates.Select(date => (12L * (date.Year - dates[0].Year)) + date.Month - dates[0].Month));
        return Period.FromMonths(months is 3 or 6 or 12 ? (int)months : 1);
    }

    public static DateTime Add(DateTime date, Period period, int times) => date.AddMonths(times * period.Months).AddDays(times * ((7 * period.Weeks) + period.Days));
}
