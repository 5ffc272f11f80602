using NodaTime;

namespace Sluice.Engine.Processes;

/// <summary>Where each step falls in the market's day and week, from a step before the start to the end.</summary>
internal sealed class Timetable
{
    /// <summary>Working days, Saturdays and Sundays.</summary>
    public const int Kinds = 3;

    private const int MinutesInDay = 24 * 60;

    // A forecast takes each hour's own pattern out, and a year has too few spikes to share among 24 hours without inventing one.
    private const int PartsOfDay = 4;

    private readonly int[] days;
    private readonly int[] slots;

    public Timetable(TimeGrid time, int first, bool hasForecast, string key)
    {
        Time = time;
        First = first;
        Period step = time.Step!;
        double minutes = step.Months > 0 ? 30 * MinutesInDay : step.ToDuration().TotalMinutes;
        if (minutes < MinutesInDay && MinutesInDay % minutes != 0)
            throw new ProblemException(key, $"needs steps that divide a day, and {minutes} minutes do not. Change 'time.step'.");
        StepsInDay = MinutesInDay / minutes;
        Slots = Math.Max(1, (int)Math.Round(StepsInDay));
        Phases = StepsInDay == 1 ? 7 : Math.Min(Slots, hasForecast ? PartsOfDay : Slots);

        days = new int[time.Steps + 1 - first];
        slots = new int[days.Length];
        for (int i = 0; i < days.Length; i++)
        {
            LocalDateTime local = time.Extended(first + i).LocalDateTime;
            days[i] = local.Date.ToDateOnly().DayNumber;
            slots[i] = ((60 * local.Hour) + local.Minute) * Slots / MinutesInDay;
        }
    }

    public TimeGrid Time { get; }

    public int First { get; }

    public double StepsInDay { get; }

    /// <summary>The parts of a day on the clock: 24 for hourly steps, and 1 for steps of a day or more.</summary>
    public int Slots { get; }

    /// <summary>The groups of steps that have dynamics of their own: a day's slots or parts, or for daily steps a week's days.</summary>
    public int Phases { get; }

    // Day 0 is a Monday.
    public static int KindOf(int day) => Math.Max(0, (day % 7) - 4);

    /// <summary>The local date, as a <see cref="DateOnly.DayNumber"/>.</summary>
    public int Day(int step) => days[step - First];

    public int Slot(int step) => slots[step - First];

    public int Phase(int step) => Slots > 1 ? Slot(step) * Phases / Slots : Day(step) % Phases;
}
