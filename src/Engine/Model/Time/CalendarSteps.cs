using NodaTime;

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
            dates.Add(step.HasDateComponent ? After(start, step, dates.Count).InZoneLeniently(zone) : dates[^1] + step.ToDuration());
        if (dates[^1] != last)
        {
            throw new ProblemException("time.end", "is not a whole number of steps after the start. The nearest ends are "
                + $"{dates[^2].LocalDateTime:uuuu-MM-dd HH:mm} and {dates[^1].LocalDateTime:uuuu-MM-dd HH:mm}.");
        }
        return [.. dates];
    }

    /// <summary>So many steps of whole days or months on. Counted from the start, months from the 31st do not drift to the 28th.</summary>
    public static LocalDateTime After(LocalDateTime start, Period step, int steps) =>
        start.PlusMonths(steps * step.Months).PlusDays(steps * ((7 * step.Weeks) + step.Days));

    /// <summary>So many steps of any length on.</summary>
    public static ZonedDateTime After(ZonedDateTime start, Period step, int steps) => step.HasDateComponent
        ? After(start.LocalDateTime, step, steps).InZoneLeniently(start.Zone)
        : start + (step.ToDuration() * steps);

    public static void RequireUsable(Period step)
    {
        bool usable = step.Years == 0 && (step.Months == 0
            ? step.HasDateComponent != step.HasTimeComponent && step.ToDuration().TotalMinutes is >= 1 and <= 31 * 24 * 60
            : step == Period.FromMonths(1));
        if (!usable)
            throw new ProblemException("time.step",
                "must be from a minute to a month, in one unit: '5 minutes', 'hour', 'day', 'week' or 'month'.");
    }

    private static DateTimeZone FindZone(string? name)
    {
        if ((name is null ? DateTimeZone.Utc : DateTimeZoneProviders.Tzdb.GetZoneOrNull(name)) is { } zone)
            return zone;
        string near = Spelling.Suggest(name!, DateTimeZoneProviders.Tzdb.Ids);
        string advice = near.Length < 80 ? near : "Use a name such as Europe/Berlin.";
        throw new ProblemException("time.zone", $"'{name}' is not an IANA time zone. {advice}");
    }
}
