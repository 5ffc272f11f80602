using Sluice.Cases.Documents;
using Sluice.Cases.Reading;
using Sluice.Cases.Series.Steps;
using Sluice.Cases.Series.Tables;
using Sluice.Cases.Series.Text;
using Sluice.Cases.Series.Times;
using Sluice.Engine.Time;

namespace Sluice.Cases.Series;

/// <summary>The one reader of <c>{file, column}</c>: a column of one or more files, as a history or laid on a case's steps.</summary>
internal sealed class SeriesFile
{
    private readonly TableSet set;
    private readonly SeriesLog log;

    // By table, column and row.
    private readonly double[][][] values;
    private readonly char? mark;

    /// <param name="block">A block with <see cref="SeriesOptions.Keys"/>.</param>
    /// <param name="files">Where the file is found.</param>
    /// <param name="log">Hears what was read.</param>
    /// <param name="everyColumn">Whether to read every column of numbers instead of the named one.</param>
    /// <param name="usualColumn">The column to take where none is named and several hold numbers.</param>
    public SeriesFile(Block block, DataFiles files, SeriesLog log, bool everyColumn = false, string? usualColumn = null)
    {
        this.log = log;
        string name = string.Join(", ", block.Required("file").OneOrMore().Select(file => files.Describe(file.Text())));
        set = new TableSet(files, everyColumn, new SeriesOptions(block, name) { UsualColumn = usualColumn, Log = log });
        values = [.. set.Tables.Select(table =>
            Array.ConvertAll(table.Values, column => NumberColumn.Read(table[column], table.LikelyMark, Options)))];
        mark = NumberColumn.Used(First[First.Values[0]], First.LikelyMark, Options);
    }

    public SeriesOptions Options => set.Options;

    public bool HasDates => First.Time is { IsYearless: false };

    /// <summary>Whether its rows are named months with no year, which have dates only on a case's calendar.</summary>
    public bool IsYearless => First.Time is { IsYearless: true };

    /// <summary>The header of the column that was read.</summary>
    public string ColumnName => First.Layout.Name(First.Values[0]);

    /// <summary>What it was last read as.</summary>
    public SeriesSummary? Summary { get; private set; }

    private Table First => set.Tables[0];

    private IEnumerable<int> Columns => Enumerable.Range(0, First.Values.Length);

    /// <summary>A value for each decision, and one for the end if the series reaches it.</summary>
    public double[] OnSteps(TimeGrid time) => AllOnSteps(time).First();

    /// <summary>The same for each column that was read.</summary>
    public IEnumerable<double[]> AllOnSteps(TimeGrid time)
    {
        if (!HasDates && !(IsYearless && time.HasDates))
        {
            UndatedRows.WarnOfLabels(set, new CaseCalendar(time));
            return Columns.Select(column => UndatedRows.OnSteps(Undated(column), time.Steps, First, Options));
        }
        Timeline[] timelines = Timelines(time);
        if (!time.HasDates)
            return Columns.Select(column => UndatedRows.OnSteps(Whole(Dated(timelines, column)).Rows, time.Steps, First, Options));

        long[] edges = time.Edges();
        long beyond = UnixTime.Plus(edges[^1], time.Step!, 1, time.DateAt(0).Zone);
        return Columns.Select(column =>
            new Resampler(Dated(timelines, column), Options.Aggregate, time.Step!.HasDateComponent, Options).OnSteps(edges, beyond));
    }

    /// <summary>Lays the series on any intervals of a case's calendar.</summary>
    public Resampler Resampler(TimeGrid time, Aggregate? aggregate = null) =>
        new(Dated(Timelines(time), 0), aggregate ?? Options.Aggregate, time.Step!.HasDateComponent, Options);

    /// <summary>The whole series. Missing values are left out, and gaps are no fault.</summary>
    public DatedSeries History() => Whole(Dated());

    /// <summary>The whole series, even if it has duplicates.</summary>
    public DatedSeries Dated()
    {
        RequireDates();
        return Dated(Timelines(null), 0);
    }

    /// <summary>The rows of a series without dates, one for each step.</summary>
    public IEnumerable<Piece> Undated()
    {
        UndatedRows.WarnOfLabels(set, null);
        return Undated(0);
    }

    public void RequireDates()
    {
        if (!HasDates)
        {
            throw Options.Fault(First[First.Values[0]][0].Line, IsYearless
                ? "the months have no years. Write them as 2027-04 or Apr-27, or add a column headed 'Year'."
                : $"no column of dates was found. Name it with {Options.Spell("time", "NAME")}.");
        }
    }

    private static DatedSeries Whole(DatedSeries series)
    {
        series.RequireNoDuplicate();
        return series;
    }

    private Timeline[] Timelines(TimeGrid? time)
    {
        if (!IsYearless)
            RequireDates();
        var calendar = new CaseCalendar(time);
        return [.. set.Tables.Select((table, i) => new Timeline(table, row => double.IsNaN(values[i][0][row]), calendar, Options))];
    }

    private IEnumerable<Piece> Undated(int column)
    {
        Summarise(column, null);
        return set.Tables.SelectMany((table, i) => UndatedRows.Of(table, values[i][column], Options));
    }

    private DatedSeries Dated(Timeline[] timelines, int column)
    {
        long? Bound(string key) =>
            Options.Block[key] is { } date ? UnixTime.Of(TimeReader.Stamp(date.Text(), date).Start, timelines[0].Zone) : null;
        (long from, long to) = (Bound("from") ?? long.MinValue, Bound("to") ?? long.MaxValue);
        List<Piece> all = [];
        for (int i = 0; i < timelines.Length; i++)
        {
            IReadOnlyList<Cell> cells = set.Tables[i][set.Tables[i].Values[0]];
            foreach (RowPeriod period in timelines[i].Periods)
                all.Add(new Piece(period.Start, period.End, values[i][column][period.Row], cells[period.Row].Line));
        }
        all.Sort(Piece.InOrder);
        List<Piece> rows = all.FindAll(row => row.Start >= from && row.Start < to);
        if (rows.Count == 0)
        {
            string Date(Piece row) => $"{UnixTime.Local(row.Start, timelines[0].Zone):yyyy-MM-dd}";
            throw Options.Fault(null, $"no row lies between 'from' and 'to'. The rows run from {Date(all[0])} to {Date(all[^1])}.");
        }
        var series = new DatedSeries(rows, timelines[0].Zone, Options) { Timeline = timelines[0] };
        Summarise(column, series);
        return series;
    }

    private void Summarise(int column, DatedSeries? series)
    {
        if (column == 0)
            log.Summaries.Add(Summary = new SeriesSummary(set, mark, [.. values.SelectMany(table => table[0])], series));
    }
}
