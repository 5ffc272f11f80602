using NodaTime;
using Sluice.Cases.Documents;
using Sluice.Cases.Reading;
using Sluice.Engine.Time;

namespace Sluice.Cases.Series;

/// <summary>The one reader of <c>{file, column}</c>: a column of a CSV, TSV or Excel file, as a history or laid on a case's steps.</summary>
internal sealed class SeriesFile
{
    private readonly Table table;
    private readonly double[][] columns;

    /// <param name="block">A block with <see cref="SeriesOptions.Keys"/>.</param>
    /// <param name="files">Where the file is found.</param>
    /// <param name="everyColumn">Whether to read every column of numbers instead of the named one.</param>
    public SeriesFile(Block block, DataFiles files, bool everyColumn = false)
    {
        Node file = block.Required("file");
        Options = new SeriesOptions(block, files.Describe(file.Text()));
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
        if (!time.HasDates || !HasDates)
            return columns.Select(column => RowByStep(column, time.Steps));
        long[] edges = Edges(time);
        long beyond = time.Step!.HasDateComponent
            ? Timeline.Seconds((time.DateAt(time.Steps).LocalDateTime + time.Step).ToDateTimeUnspecified(), time.DateAt(0).Zone)
            : (2 * edges[^1]) - edges[^2];
        Timeline timeline = TimelineOn(time);
        return columns.Select(column =>
        {
            var resampler = new Resampler(Dated(timeline, column), Options.Aggregate, time.Step.HasDateComponent, Options);
            double[] values = resampler.Between(edges);
            return resampler.AtEnd(edges[^1], beyond) is { } last ? [.. values, last] : values;
        });
    }

    /// <summary>Lays the series on any intervals of a case's calendar.</summary>
    public Resampler Resampler(TimeGrid time, Aggregate aggregate) =>
        new(Dated(TimelineOn(time), columns[0]), aggregate, time.Step!.HasDateComponent, Options);

    /// <summary>The whole series. Missing values are left out, and gaps are no fault.</summary>
    public DatedSeries History()
    {
        DatedSeries series = Dated(TimelineIn(null, TimeSpan.Zero), columns[0]);
        series.RequireNoDuplicate(long.MinValue, long.MaxValue);
        return series;
    }

    /// <summary>The Unix time of steps 0 to N.</summary>
    public static long[] Edges(TimeGrid time) => [.. Enumerable.Range(0, time.Steps + 1).Select(step => time.DateAt(step).ToInstant().ToUnixTimeSeconds())];

    private Timeline TimelineOn(TimeGrid time) =>
        TimelineIn(time.Zone is null ? null : time.DateAt(0).Zone, time.Step!.HasDateComponent ? time.DateAt(0).ToDateTimeUnspecified().TimeOfDay : TimeSpan.Zero);

    private Timeline TimelineIn(DateTimeZone? zone, TimeSpan dayStart) => HasDates
        ? new Timeline(table, row => double.IsNaN(columns[0][row]), zone, dayStart, Options)
        : throw Options.Fault(table.Layout.Body[0].Line, $"no column of dates was found. Name it with {Options.Spell("time", "NAME")}.");

    private DatedSeries Dated(Timeline timeline, double[] values)
    {
        long Bound(string key, long absent) => Options.Block[key] is { } date
            ? Timeline.Seconds(TimeReader.Date(date.Text(), date).ToDateTimeUnspecified(), timeline.Zone)
            : absent;
        (long from, long to) = (Bound("from", long.MinValue), Bound("to", long.MaxValue));
        IReadOnlyList<Cell> cells = table[table.Values[0]];
        IEnumerable<Piece> rows = timeline.Periods.Where(period => period.Start >= from && period.Start < to)
            .Select(period => new Piece(period.Start, period.End, values[period.Row], cells[period.Row].Line));
        return rows.Any()
            ? new DatedSeries(rows, timeline.Zone, Options)
            : throw Options.Fault(null, $"no row lies between 'from' and 'to'. The rows run from {Timeline.Local(timeline.Periods[0].Start, timeline.Zone):yyyy-MM-dd} "
                + $"to {Timeline.Local(timeline.Periods[^1].End, timeline.Zone):yyyy-MM-dd}.");
    }

    // Where the case or the file has no dates, each row is one step.
    private double[] RowByStep(double[] column, int steps)
    {
        IReadOnlyList<Cell> cells = table[table.Values[0]];
        IEnumerable<Piece> rows;
        if (HasDates)
        {
            DatedSeries series = Dated(TimelineIn(null, TimeSpan.Zero), column);
            series.RequireNoDuplicate(long.MinValue, long.MaxValue);
            rows = series.Rows;
        }
        else
        {
            rows = RowOrder().Select(row => new Piece(0, 0, column[row], cells[row].Line));
        }

        Piece[] pieces = [.. rows.Select((row, step) => row with { Start = step, End = step + 1 })];
        if (pieces.Length > steps + 1 || (pieces.Length < steps && !Options.Extend))
        {
            throw Options.Fault(pieces[^1].Line, $"{(HasDates ? "the case's steps have" : "the file has")} no dates, so each row is one step, but there are "
                + $"{pieces.Length} rows for {steps} steps. " + (pieces.Length < steps ? $"To hold the last value, add {Options.Spell("extend", "true")}."
                : HasDates ? "Choose the rows with 'from' and 'to', or give the case dates." : $"If there is a column of dates, name it with {Options.Spell("time", "NAME")}."));
        }
        int blank = Array.FindIndex(pieces, piece => piece.IsBlank);
        if (blank >= 0 && blank < steps && Options.Fill is null or Fill.Skip)
            throw Options.Fault(pieces[blank].Line, $"the value for step {blank} is missing. To fill it, add {Options.Spell("fill", "previous")} (or linear, or zero).");

        var resampler = new Resampler(new DatedSeries(pieces, DateTimeZone.Utc, Options), null, dailySteps: false, Options);
        if (resampler.Range.Start > 0 || (resampler.Range.End < steps && !Options.Extend))
            throw Options.Fault(pieces[resampler.Range.Start > 0 ? 0 : ^1].Line, "this value is missing, and there is none on its other side to fill it from.");
        double[] values = resampler.Between([.. Enumerable.Range(0, steps + 1).Select(step => (long)step)]);
        return resampler.AtEnd(steps, steps + 1) is { } last ? [.. values, last] : values;
    }

    private int[] RowOrder()
    {
        int[] rows = [.. Enumerable.Range(0, columns[0].Length)];
        if (table.StepColumn is not { } column)
            return rows;
        double[] numbers = [.. table[column].Select(cell => NumberText.Parse(cell.Text, '.'))];
        Array.Sort(numbers, rows);
        int odd = Enumerable.Range(1, rows.Length - 1).FirstOrDefault(i => numbers[i] != numbers[i - 1] + 1);
        return odd == 0 ? rows : throw Options.Fault(table[column][rows[odd]].Line,
            $"the rows must be numbered one by one, but {table[column][rows[odd]].Quoted} follows {table[column][rows[odd - 1]].Quoted}.");
    }
}
