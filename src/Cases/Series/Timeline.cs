using NodaTime;
using NodaTime.TimeZones;

namespace Sluice.Cases.Series;

/// <summary>Works out the period that each row of a table covers, in Unix seconds, from its time columns.</summary>
internal sealed class Timeline
{
    private const long Hour = 3600;
    private readonly SeriesOptions options;
    private readonly IReadOnlyList<Cell> cells;

    /// <param name="table">A table with time columns.</param>
    /// <param name="isBlank">Whether a row has no value.</param>
    /// <param name="caseZone">The zone of times that name none; null if the case has none, so that its times are the file's own.</param>
    /// <param name="dayStart">When a bare date begins: 06:00 for gas days.</param>
    /// <param name="options">The series' keys.</param>
    public Timeline(Table table, Predicate<int> isBlank, DateTimeZone? caseZone, TimeSpan dayStart, SeriesOptions options)
    {
        TimeColumns time = table.Time!;
        (this.options, cells) = (options, time.Date.Length == 1 ? table[time.Date[0]] : Joined(table, time.Date));
        Stamp[] stamps = DateColumn.Read(cells, options);
        if (time.End is { } endColumn)
            AddEnds(stamps, table[endColumn]);

        // The two readings of a repeated hour are told apart by their order, so put the rows oldest first.
        int[] rows = [.. Enumerable.Range(0, stamps.Length)];
        if (RunsBackward(stamps, time.Hour is { } column ? table[column] : null))
        {
            Array.Reverse(rows);
            Array.Reverse(stamps);
        }

        DateTimeZone? named = time.SaysCet && caseZone is not null ? ClockText.Zone("Europe/Brussels") : time.Zone;
        caseZone ??= DateTimeZone.Utc;
        // A header's "UTC" is as good as a Z on every row. Its "UTC+1" is often meant loosely, so the case may overrule that.
        Zone = time.Zone == DateTimeZone.Utc ? time.Zone : options.Zone ?? named ?? caseZone;
        Edge? edge = options.Stamp ?? (time.MarkEnds ? Edge.End : null);
        if (time.Hour is { } hour && HourColumn.Join(stamps, Array.ConvertAll(rows, row => table[hour][row]), i => isBlank(rows[i]), edge, Zone, options))
            edge = Edge.Start;
        edge ??= Array.Exists(stamps, stamp => stamp.ClosesDay) ? Edge.End : null;
        bool bareDates = time.Hour is null && Array.TrueForAll(stamps, stamp => stamp is { Offset: null, Start.TimeOfDay.Ticks: 0, End: null or { TimeOfDay.Ticks: 0 } });
        if (bareDates)
        {
            Zone = options.Zone ?? caseZone;
            BareDates.Close(stamps, edge, options.Period);
            Periods = [.. stamps.Select((stamp, i) => new Dated(Lenient(stamp.Start + dayStart), Lenient(stamp.End!.Value + dayStart), rows[i]))];
        }
        else
        {
            Periods = Timed(stamps, rows, isBlank, edge == Edge.End, caseZone);
        }
        Periods = [.. Periods.OrderBy(period => period.Start).ThenByDescending(period => period.End).ThenBy(period => period.Row)];
    }

    /// <summary>A row's period, which includes its start and excludes its end.</summary>
    public readonly record struct Dated(long Start, long End, int Row);

    /// <summary>In order of time.</summary>
    public Dated[] Periods { get; }

    /// <summary>The zone that the file's times were read in.</summary>
    public DateTimeZone Zone { get; }

    public static long Seconds(DateTime local, DateTimeZone zone) => LocalDateTime.FromDateTime(local).InZoneLeniently(zone).ToInstant().ToUnixTimeSeconds();

    public static DateTime Local(long seconds, DateTimeZone zone) => Instant.FromUnixTimeSeconds(seconds).InZone(zone).ToDateTimeUnspecified();

    public static long Gcd(IEnumerable<long> numbers) => numbers.Aggregate(0L, (a, b) =>
    {
        for (b = Math.Abs(b); b != 0;)
            (a, b) = (b, a % b);
        return a;
    });

    private static long Wall(DateTime local) => (local - DateTime.UnixEpoch).Ticks / TimeSpan.TicksPerSecond;

    private static Cell[] Joined(Table table, int[] parts) =>
        [.. table[parts[0]].Select((cell, row) => new Cell(string.Join('-', parts.Select(column => table[column][row].Text)), cell.Line))];

    private static bool RunsBackward(Stamp[] stamps, IReadOnlyList<Cell>? hours) => Enumerable.Range(1, stamps.Length - 1).Sum(i =>
        stamps[i].Start.CompareTo(stamps[i - 1].Start) is not 0 and int order ? order
        : hours is null ? 0 : Nullable.Compare(HourColumn.Number(hours[i]), HourColumn.Number(hours[i - 1]))) < 0;

    private long Lenient(DateTime local) => Seconds(local, Zone);

    // Publishers get end stamps wrong, above all at clock changes, so one that cannot be read is merely not used.
    private void AddEnds(Stamp[] stamps, IReadOnlyList<Cell> ends)
    {
        DateOrder order = options.Order ?? (cells.Select((cell, i) => Stamp.Parse(cell.Text, DateOrder.DayFirst)?.Start == stamps[i].Start || cell.IsNumber).All(same => same)
            ? DateOrder.DayFirst
            : DateOrder.MonthFirst);
        for (int i = 0; i < stamps.Length; i++)
        {
            if (DateColumn.Parse(ends[i], order) is { } end)
                stamps[i] = stamps[i] with { End = end.End ?? end.Start, IsDelivery = end.IsDelivery };
        }
    }

    private Dated[] Timed(Stamp[] stamps, int[] rows, Predicate<int> isBlank, bool markEnds, DateTimeZone caseZone)
    {
        List<(long At, int Index)> times = Instants(stamps, rows, isBlank, markEnds);
        times.Sort();
        if (times.Count == 0)
            throw options.Fault(cells[0].Line, "the column is empty.");

        // Rows at one time of day are days or months long, whatever the clocks do between them.
        DateTime[] written = [.. times.Select(time => stamps[time.Index].Start)], here = [.. times.Select(time => Local(time.At, caseZone))];
        DateTime[]? daily = Array.Find([here, written], locals => locals[0] != locals[^1] && Array.TrueForAll(locals, local => local.TimeOfDay == locals[0].TimeOfDay));
        long spacing = Gcd(times.Select(time => time.At - times[0].At));
        Period length = options.Period ?? (daily is null ? Period.FromSeconds(spacing == 0 ? Hour : Math.Min(spacing, 24 * Hour)) : BareDates.Spacing(daily));

        var periods = new Dated[times.Count];
        for (int i = 0, next = 0, previous = -1; i < periods.Length; i++)
        {
            (long at, Stamp stamp) = (times[i].At, stamps[times[i].Index]);
            previous = i > 0 && times[i - 1].At < at ? i - 1 : previous;
            while (next < times.Count && times[next].At <= at)
                next++;
            bool backward = markEnds && stamp.End is null;
            DateTimeZone clock = daily == here ? caseZone : stamp.Offset is null ? Zone : DateTimeZone.Utc;
            long own = stamp.End is { } end && options.Period is null ? RoundUp(Wall(end) - Wall(stamp.Start)) : 0;
            Period lasts = own <= 0 ? length : own % (24 * Hour) == 0 ? Period.FromDays((int)(own / (24 * Hour))) : Period.FromSeconds(own);
            if (own < 0 && previous >= 0)
                lasts = Period.FromSeconds(periods[previous].End - periods[previous].Start);
            long other = Shift(at, lasts, backward, clock);
            if ((backward ? previous : next) is >= 0 and int beside && beside < times.Count)
            {
                long neighbour = times[beside].At, slack = lasts.HasDateComponent ? Hour : 0;
                other = backward ? (other - slack <= neighbour ? neighbour : other) : (other + slack >= neighbour ? neighbour : other);
            }
            periods[i] = new Dated(Math.Min(at, other), Math.Max(at, other), rows[times[i].Index]);
        }
        return periods;
    }

    // An interval may be written to its last minute or second: 00:00 - 00:59.
    private static long RoundUp(long seconds) => seconds % 300 is 240 or 299 ? seconds + 300 - (seconds % 300) : seconds;

    private static long Shift(long at, Period period, bool backward, DateTimeZone zone)
    {
        if (!period.HasDateComponent)
            return at + ((backward ? -1 : 1) * (long)period.ToDuration().TotalSeconds);
        return Seconds(BareDates.Add(Local(at, zone), period, backward ? -1 : 1), zone);
    }

    private List<(long, int)> Instants(Stamp[] stamps, int[] rows, Predicate<int> isBlank, bool markEnds)
    {
        List<(long, int)> times = new(stamps.Length);
        HashSet<DateTime> seen = [];
        for (int i = 0; i < stamps.Length; i++)
        {
            Stamp stamp = stamps[i];
            if (stamp.IsVoid)
                continue;
            if (stamp.Offset is { } offset)
            {
                times.Add((Wall(stamp.Start) - offset, i));
                continue;
            }
            // An end may be written on the clock of the period that it closes: 02:00 twice in New York's autumn, and once in its spring.
            LocalDateTime local = LocalDateTime.FromDateTime(stamp.Start);
            ZoneLocalMapping mapping = Zone.MapLocal(local);
            if (markEnds && mapping.Count < 2 && Zone.MapLocal(local.PlusSeconds(-1)) is var before
                && (mapping.Count == 0 || (before.Count == 2 && stamps.Skip(Math.Max(0, i - 12)).Take(25).Count(other => other.Start == stamp.Start) > 1)))
            {
                mapping = before;
            }
            if (mapping.Count > 0)
            {
                ZoneInterval interval = mapping.Count == 2 && !seen.Add(stamp.Start) ? mapping.LateInterval : mapping.EarlyInterval;
                times.Add((Wall(stamp.Start) - interval.WallOffset.Seconds, i));
            }
            else if (!isBlank(rows[i]))
            {
                throw options.Fault(cells[rows[i]].Line, $"{stamp.Start:yyyy-MM-dd HH:mm} does not exist in {Zone.Id}, whose clocks go forward then. "
                    + $"If the file keeps one clock all year, name it, as in {options.Spell("zone", "UTC")} or {options.Spell("zone", "UTC+1")}.");
            }
        }
        return times;
    }
}
