using NodaTime;
using Sluice.Cases.Documents;
using Sluice.Cases.Reading;
using Sluice.Engine.Time;

namespace Sluice.Cases.Series;

/// <summary>
/// The one reader of <c>{file, column}</c>: a column of a CSV, TSV or Excel file, as a history or laid on a case's steps.
/// </summary>
internal sealed class SeriesFile
{
    private readonly Table table;
    private readonly double[][] columns;

    /// <param name="block">A block with <see cref="SeriesOptions.Keys"/>.</param>
    /// <param name="files">Where the file is found.</param>
    /// <param name="everyColumn">Whether to read every column of numbers instead of the named one.</param>
    /// <param name="usualColumn">The column to take where none is named and several hold numbers.</param>
    public SeriesFile(Block block, DataFiles files, bool everyColumn = false, string? usualColumn = null)
    {
        Node file = block.Required("file");
        Options = new SeriesOptions(block, files.Describe(file.Text())) { UsualColumn = usualColumn };
        table = Table.Read(files.Open(file), everyColumn, Options);
        columns = Array.ConvertAll(table.Values, column => NumberColumn.Read(table[column], table.LikelyMark, Options));
    }

    public SeriesOptions Options { get; }

    public bool HasDates => table.Time is not null;

    /// <summary>The header of the column that was read.</summary>
    public string ColumnName => table.Layout.Name(table.Values[0]);

    /// <summary>A value for each decision, and one for the end if the series reaches it.</summary>
    public double[] OnSteps(TimeGrid time) => AllOnSteps(time).First();

    /// <summary>The same for each column that was read.</summary>
    public IEnumerable<double[]> AllOnSteps(TimeGrid time)
    {
        if (!HasDates)
            return columns.Select(column => UndatedRows.OnSteps(UndatedRows.Of(table, column, Options), time.Steps, HasDates, Options));
        Timeline timeline = TimelineFor(time);
        if (!time.HasDates)
            return columns.Select(column => UndatedRows.OnSteps(Whole(timeline, column).Rows, time.Steps, HasDates, Options));

        long[] edges = time.Edges();
        long beyond = UnixTime.Plus(edges[^1], time.Step!, 1, time.DateAt(0).Zone);
        return columns.Select(column =>
            new Resampler(Dated(timeline, column), Options.Aggregate, time.Step!.HasDateComponent, Options).OnSteps(edges, beyond));
    }

    /// <summary>Lays the series on any intervals of a case's calendar.</summary>
    public Resampler Resampler(TimeGrid time, Aggregate aggregate) =>
        new(Dated(TimelineFor(time), columns[0]), aggregate, time.Step!.HasDateComponent, Options);

    /// <summary>The whole series. Missing values are left out, and gaps are no fault.</summary>
    public DatedSeries History() => Whole(TimelineFor(null), columns[0]);

    private Timeline TimelineFor(TimeGrid? time)
    {
        if (!HasDates)
            throw Options.Fault(table.Layout.Body[0].Line, $"no column of dates was found. Name it with {Options.Spell("time", "NAME")}.");
        DateTimeZone? zone = time?.Zone is null ? null : time.DateAt(0).Zone;
        TimeSpan dayStart = time is { HasDates: true } ? time.DayStart() : TimeSpan.Zero;
        return new Timeline(table, row => double.IsNaN(columns[0][row]), zone, dayStart, Options);
    }

    private DatedSeries Whole(Timeline timeline, double[] values)
    {
        DatedSeries series = Dated(timeline, values);
        series.RequireNoDuplicate();
        return series;
    }

    private DatedSeries Dated(Timeline timeline, double[] values)
    {
        long? Bound(string key) =>
            Options.Block[key] is { } date ? UnixTime.Of(TimeReader.Stamp(date.Text(), date).Start, timeline.Zone) : null;
        (long from, long to) = (Bound("from") ?? long.MinValue, Bound("to") ?? long.MaxValue);
        IReadOnlyList<Cell> cells = table[table.Values[0]];
        IEnumerable<Piece> rows = timeline.Periods.Where(period => period.Start >= from && period.Start < to)
            .Select(period => new Piece(period.Start, period.End, values[period.Row], cells[period.Row].Line));
        if (rows.Any())
            return new DatedSeries(rows, timeline.Zone, Options);
        string Date(Index row) => $"{UnixTime.Local(timeline.Periods[row].Start, timeline.Zone):yyyy-MM-dd}";
        throw Options.Fault(null, $"no row lies between 'from' and 'to'. The rows run from {Date(0)} to {Date(^1)}.");
    }
}
