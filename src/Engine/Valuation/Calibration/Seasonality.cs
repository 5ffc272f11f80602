namespace Sluice.Engine.Valuation;

/// <summary>A pattern that repeats with the calendar. Its parts multiply, or add if it <see cref="IsSum"/>.</summary>
internal sealed record Seasonality
{
    /// <summary>Twelve values from January.</summary>
    public double[]? ByMonth { get; init; }

    /// <summary>Seven values from Monday.</summary>
    public double[]? ByWeekday { get; init; }

    /// <summary>Values for equal parts of the day, from midnight.</summary>
    public double[]? ByHour { get; init; }

    /// <summary>Such values for each of the twelve months, equally many for each.</summary>
    public double[][]? ByMonthAndHour { get; init; }

    /// <summary>Whether the monthly values stand at mid-month with straight lines between them, instead of holding all month.</summary>
    public bool Smooth { get; init; }

    public bool IsSum { get; init; }

    /// <summary>The longest time, within a calendar's steps, over which it is taken to hold still.</summary>
    public TimeSpan Grain(TimeGrid time) => TimeSpan.FromDays(1)
        / (ByHour is null && ByMonthAndHour is null
            ? time.Step!.HasDateComponent ? 1 : 24
            : Math.Max(ByHour?.Length ?? 0, ByMonthAndHour?[0].Length ?? 0));

    /// <summary>Its mean over each step of a calendar, and over one more.</summary>
    public double[] OnSteps(TimeGrid time)
    {
        TimeSpan grain = Grain(time);
        double[] values = new double[time.Steps + 1];
        for (int step = 0; step <= time.Steps; step++)
        {
            DateTime start = time.DateAt(step).ToDateTimeUnspecified();
            TimeSpan length = (time.DateAt(step).LocalDateTime + time.Step!).ToDateTimeUnspecified() - start;
            int samples = (int)Math.Ceiling(length / grain);
            values[step] = Enumerable.Range(0, samples).Average(sample => At(start + ((sample + 0.5) * length / samples)));
        }
        return values;
    }

    public static int Weekday(DateTime local) => ((int)local.DayOfWeek + 6) % 7;

    /// <summary>The month, from 0, whose middle was last passed, and the share of the way to the next. Months count as equal.</summary>
    public static (int Month, double Share) BetweenMonths(DateTime local)
    {
        double months =
            local.Month - 1 + ((local.Day - 1 + local.TimeOfDay.TotalDays) / DateTime.DaysInMonth(local.Year, local.Month)) + 11.5;
        return ((int)months % 12, months % 1);
    }

    public double At(DateTime local)
    {
        double neutral = IsSum ? 0 : 1;
        (int month, double share) = Smooth ? BetweenMonths(local) : (local.Month - 1, 0);
        int next = (month + 1) % 12;
        double OfDay(double[] parts) => parts[local.TimeOfDay.Ticks * parts.Length / TimeSpan.TicksPerDay];
        double yearly = ByMonth is null ? neutral : double.Lerp(ByMonth[month], ByMonth[next], share);
        double weekly = ByWeekday?[Weekday(local)] ?? neutral;
        double daily = ByHour is null ? neutral : OfDay(ByHour);
        double seasonal = ByMonthAndHour is { } days ? double.Lerp(OfDay(days[month]), OfDay(days[next]), share) : neutral;
        return IsSum ? yearly + weekly + daily + seasonal : yearly * weekly * daily * seasonal;
    }
}
