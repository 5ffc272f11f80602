using NodaTime;
using Sluice.Engine.Problems;

namespace Sluice.Engine.Time;

/// <summary>Lays steps out on a zone's calendar.</summary>
internal static class CalendarSteps
{
    public static ZonedDateTime[] Between(LocalDateTime start, LocalDateTime end, Period step, string? zoneName)
    {
        RequireUsable(step);
        if (end <= start)
            throw new ProblemException("time.end", $"must be after the start, {start:uuuu-MM-dd HH:mm}.");
        if (start.Year < 1000 || end.Year > 9000)
            throw new ProblemException("time", "dates must lie in the years 1000 to 9000.");

        DateTimeZone zone = FindZone(zoneName);
        ZonedDateTime first = start.InZoneLeniently(zone), last = end.InZoneLeniently(zone);
        double shortest = step.Months > 0 ? 28 : step.ToDuration().TotalDays;
        if ((last - first).TotalDays / shortest > Limits.Steps)
            throw new ProblemException("time", $"has more than the limit of {Limits.Steps:N0} steps. Use a longer step or an earlier end.");

        List<ZonedDateTime> dates = [first];
        while (dates[^1].ToInstant() < last.ToInstant())
        {
            // Counted from the start, so that months from the 31st do not drift to the 28th.
            int n = dates.Count;
            dates.Add(step.HasDateComponent
                ? start.PlusMonths(n * step.Months).PlusDays(n * ((7 * step.Weeks) + step.Days)).InZoneLeniently(zone)
                : dates[^1] + step.ToDuration());
        }
        if (dates[^1] != last)
        {
            throw new ProblemException("time.end", "is not a whole number of steps after the start. The nearest ends are "
                + $"{dates[^2].LocalDateTime:uuuu-MM-dd HH:mm} and {dates[^1].LocalDateTime:uuuu-MM-dd HH:mm}.");
        }
        return [.. dates];
    }

    private static void RequireUsable(Period step)
    {
        bool usable = step.Years == 0 && (step.Months == 0
            ? step.HasDateComponent != step.HasTimeComponent && step.ToDuration().TotalMinutes is >= 15 and <= 31 * 24 * 60
            : step == Period.FromMonths(1));
        if (!usable)
            throw new ProblemException("time.step",
                "must be from 15 minutes to a month, in one unit: '15 minutes', 'hour', 'day', 'week' or 'month'.");
    }

    private static DateTimeZone FindZone(string? name) => name is null
        ? DateTimeZone.Utc
        : DateTimeZoneProviders.Tzdb.GetZoneOrNull(name) ?? throw new ProblemException("time.zone", $"'{name}' is not an IANA time zone. "
            + (Spelling.Suggest(name, DateTimeZoneProviders.Tzdb.Ids) is { Length: < 80 } near
            ? near
            : "Use a name such as Europe/Berlin."));
}
