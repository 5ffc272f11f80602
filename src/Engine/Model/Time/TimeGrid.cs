using NodaTime;
using NodaTime.Text;

namespace Sluice.Engine.Time;

/// <summary>The time unit of a rate.</summary>
public enum TimeUnit
{
    /// <summary>One step, however long.</summary>
    Step,

    /// <summary>An elapsed hour.</summary>
    Hour,

    /// <summary>24 hours, or one calendar day where steps are whole days.</summary>
    Day,

    /// <summary>365 days.</summary>
    Year,
}

/// <summary>The dates of a problem. Decisions fall at steps 0 to N − 1, and the last date pays only the terminal value.</summary>
[JsonConverter(typeof(TimeGridConverter))]
public sealed class TimeGrid
{
    private const double DaysInYear = 365;
    private readonly ZonedDateTime[]? dates;

    /// <summary>Equal steps with no calendar. Without <paramref name="years"/>, anything that needs a length of time is refused.</summary>
    public TimeGrid(int steps, double? years = null)
    {
        if (steps is < 1 or > Limits.Steps)
            throw new ProblemException("time.steps", $"must be from 1 to {Limits.Steps:N0}, not {steps}.");
        if (years is not (null or (> 0 and <= 1000)))
            throw new ProblemException("time.years", $"must be above 0 and at most 1000, not {years}.");
        (Steps, Years) = (steps, years);
    }

    /// <summary>
    /// Calendar steps from <paramref name="start"/> to <paramref name="end"/>, both read on the clocks of <paramref name="zone"/>
    /// (an IANA name; UTC if null). Steps of hours and minutes are elapsed time, so a day may hold 23 or 25 hourly steps.
    /// </summary>
    public TimeGrid(LocalDateTime start, LocalDateTime end, Period step, string? zone = null)
    {
        ArgumentNullException.ThrowIfNull(step);
        dates = CalendarSteps.Between(start, end, step, zone);
        Steps = dates.Length - 1;
        Step = step;
        Zone = zone;
        Years = YearsAt(Steps);
    }

    /// <summary>So many calendar steps from a moment, which may be one that the clocks show twice.</summary>
    internal TimeGrid(ZonedDateTime start, Period step, int steps)
    {
        CalendarSteps.RequireUsable(step);
        dates = [start, .. Enumerable.Range(1, steps).Select(count => CalendarSteps.After(start, step, count))];
        Steps = steps;
        Step = step;
        Zone = start.Zone.Id;
        Years = YearsAt(Steps);
    }

    /// <summary>The number of decisions.</summary>
    public int Steps { get; }

    /// <summary>The horizon, if it has a length.</summary>
    public double? Years { get; }

    /// <summary>Whether the steps have dates.</summary>
    public bool HasDates => dates is not null;

    internal Period? Step { get; }

    internal string? Zone { get; }

    /// <summary>When a step begins, for steps 0 to <see cref="Steps"/>.</summary>
    /// <exception cref="InvalidOperationException">The grid has no dates.</exception>
    public ZonedDateTime DateAt(int step) => dates?[step] ?? throw new InvalidOperationException("This time grid has no dates.");

    /// <summary>When a step begins, on a calendar that goes on before the start.</summary>
    internal ZonedDateTime Extended(int step) => step >= 0 ? dates![step] : CalendarSteps.After(dates![0], Step!, step);

    /// <summary>The first such step that begins at or after a moment, or else the end. It looks back 900 years at most.</summary>
    internal int StepFrom(DateTimeOffset moment)
    {
        Instant wanted = Instant.FromDateTimeOffset(moment);
        int low = -(int)Math.Min(Limits.Steps, 900 / Length(0, TimeUnit.Year));
        int high = Steps;
        while (low < high)
        {
            int middle = low + ((high - low) / 2);
            if (Extended(middle).ToInstant() < wanted)
                low = middle + 1;
            else
                high = middle;
        }
        return low;
    }

    /// <summary>The step's calendar month, such as 2027-04.</summary>
    internal string MonthText(int step) => $"{dates![step].Date:uuuu-MM}";

    /// <summary>Years from the start to a step; NaN where the horizon has no length.</summary>
    internal double YearsAt(int step) => dates is null ? (Years ?? double.NaN) * step / Steps : Days(0, step) / DaysInYear;

    /// <summary>How many <paramref name="unit"/>s the step lasts. Equally long steps give equal bits.</summary>
    internal double Length(int step, TimeUnit unit) => unit switch
    {
        TimeUnit.Step => 1,
        _ when dates is null =>
            (Years ?? double.NaN) * (unit switch { TimeUnit.Year => 1, TimeUnit.Day => DaysInYear, _ => DaysInYear * 24 }) / Steps,
        TimeUnit.Hour => (dates[step + 1] - dates[step]).TotalHours,
        TimeUnit.Day => Days(step, step + 1),
        _ => Days(step, step + 1) / DaysInYear,
    };

    /// <summary>The step's ISO date, with its time and offset where steps are not whole days; null with no calendar.</summary>
    internal string? DateText(int step) => dates is null ? null
        : Step!.HasDateComponent && dates[0].TimeOfDay == LocalTime.Midnight ? LocalDatePattern.Iso.Format(dates[step].Date)
        : OffsetDateTimePattern.Rfc3339.Format(dates[step].ToOffsetDateTime());

    /// <summary>The step as a message names it.</summary>
    internal string Describe(int step) => dates is null ? $"step {step}" : $"{DateText(step)} (step {step})";

    internal void RequireYears(string key)
    {
        if (Years is null)
            throw new ProblemException(key, "needs the length of a step. Add 'years' to 'time', or give it dates.");
    }

    internal void RequireDates(string key)
    {
        if (dates is null)
            throw new ProblemException(key, "needs dates. Give 'time' as {start, end, step}.");
    }

    /// <summary>Refuses steps that do not fall into days.</summary>
    internal void RequireDays(string key, string cause)
    {
        RequireYears(key);

        // A step of a day may be a little over, by the last digits of 'years'.
        if (Length(0, TimeUnit.Day) > 1 + 1e-6)
            throw new ProblemException(key, cause);
    }

    /// <summary>Whether a step after the first begins a calendar day or, with no calendar, another 24 hours from the start.</summary>
    internal bool StartsDay(int step) => Day(step) != Day(step - 1);

    // A little is added to the step, or the last digits of 'years' could end a day one step late.
    private long Day(int step) => dates?[step].Date.ToDateOnly().DayNumber ?? (long)((step + 0.01) * Length(0, TimeUnit.Day));

    private double Days(int from, int to) => Step!.HasDateComponent
        ? Period.DaysBetween(dates![from].Date, dates[to].Date)
        : (dates![to] - dates[from]).TotalDays;
}
