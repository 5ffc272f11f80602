using NodaTime;
using Sluice.Cases.Series.Times;
using Sluice.Engine.Problems;
using Sluice.Engine.Processes;
using Sluice.Engine.Time;

namespace Sluice.Cases.Series.Steps;

/// <summary>The calendar that a history implies when no case gives one. Step 0 is the first after its last row.</summary>
internal static class OwnCalendar
{
    /// <param name="series">The history.</param>
    /// <param name="zone">The market's clock.</param>
    /// <param name="step">Counted from a midnight, a Monday or a month's first day. By default, the usual time between rows.</param>
    /// <exception cref="ProblemException">No case can have such steps.</exception>
    public static TimeGrid After(DatedSeries series, DateTimeZone zone, Period? step = null)
    {
        IReadOnlyList<Piece> rows = series.Pieces;
        long Gap(int row) => row + 1 < rows.Count ? rows[row + 1].Start - rows[row].Start : rows[row].Length;
        int usual = Enumerable.Range(0, rows.Count).OrderBy(Gap).ElementAt(rows.Count / 2);
        ZonedDateTime origin = Instant.FromUnixTimeSeconds(rows[usual].Start).InZone(zone);
        if (step is not null)
            origin = FirstDay(origin.Date, step).AtStartOfDayInZone(zone);
        step ??= AsPeriod(Gap(usual));
        CalendarSteps.RequireUsable(step);

        int steps = 1;
        while (CalendarSteps.After(origin, step, steps).ToInstant().ToUnixTimeSeconds() < rows[^1].End)
            steps++;
        return new TimeGrid(CalendarSteps.After(origin, step, steps), step, 1);
    }

    /// <summary>The rows on such a calendar, however unevenly they lie: each step takes the last that starts by its own start.</summary>
    public static Observations Sampled(DatedSeries series, TimeGrid time)
    {
        int StepOf(Piece row) => time.StepFrom(DateTimeOffset.FromUnixTimeSeconds(row.Start));
        int first = StepOf(series.Pieces[0]);
        double?[] values = new double?[1 - first];
        foreach (Piece row in series.Pieces)
            values[StepOf(row) - first] = row.Value;
        return new Observations(first, values);
    }

    private static LocalDate FirstDay(LocalDate date, Period step) =>
        step.Months > 0 ? date.With(DateAdjusters.StartOfMonth)
        : step.Weeks > 0 ? date.With(DateAdjusters.PreviousOrSame(IsoDayOfWeek.Monday))
        : date;

    // A day may have 23 hours, and a month 28 days.
    private static Period AsPeriod(long seconds) => (int)((seconds + UnixTime.Hour) / UnixTime.Day) switch
    {
        0 => Period.FromSeconds(seconds).Normalize(),
        >= 28 and var days => Period.FromMonths((days + 2) / 30),
        var days => Period.FromDays(days).Normalize(),
    };
}
