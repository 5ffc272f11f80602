using Sluice.Cases.Documents;
using Sluice.Engine.Hosting;

namespace Sluice.Cases.Series;

/// <summary>The cells of the columns that a series needs, with titles, comments, rows of units and footnotes left out.</summary>
internal sealed class Table
{
    private readonly Dictionary<int, List<Cell>> columns = [];
    private readonly SeriesOptions options;

    private Table(IEnumerable<Row> source, char? separator, bool everyColumn, SeriesOptions options)
    {
        this.options = options;
        using IEnumerator<Row> rest = source.GetEnumerator();
        List<Row> sample = Layout.Sample(rest);
        Layout = new Layout(sample, options);
        int? named = options.Column is { } name && !everyColumn ? Layout.Find(name.Text(), name) : null;
        Time = TimeColumns.Find(Layout, named, options);
        StepColumn = Time is null && named != 0 && Layout.Width > 1 && Layout.Plain(Layout.Name(0)) is "step" or "period" or "t" or "" && Counts(0) ? 0 : null;
        Values = named is { } column ? [column] : NumericColumns(everyColumn);

        // Commas cannot part the columns and mark decimals unless numbers are quoted, and then thousands are as likely.
        IEnumerable<Cell> cells = Layout.Body.SelectMany(row => row.Cells.Where((_, i) => Time?.All.Contains(i) != true)).Take(5_000);
        LikelyMark = NumberColumn.Shown(cells) ?? (separator == ',' && !cells.Any(cell => cell.IsNumber && cell.Text.Contains(',')) ? '.' : null);
        Collect(sample.Concat(Remaining(rest)), separator);
    }

    public Layout Layout { get; }

    public TimeColumns? Time { get; }

    /// <summary>In a table without dates, the column that numbers the rows.</summary>
    public int? StepColumn { get; }

    /// <summary>The columns of values.</summary>
    public int[] Values { get; }

    /// <summary>The decimal mark that the table as a whole shows, if any.</summary>
    public char? LikelyMark { get; }

    public IReadOnlyList<Cell> this[int column] => columns[column];

    public static Table Read(byte[] content, bool everyColumn, SeriesOptions options)
    {
        if (Workbook.Is(content))
            return FromWorkbook(content, everyColumn, options);
        if (options.Sheet is { } sheet && content.Length > 0)
            throw sheet.Fault($"{options.File} is not an Excel workbook, so it has no sheets.");
        var text = new DelimitedText(TextDecoder.Decode(content, options.File, options.Encoding), options);
        return new Table(text.Rows(), text.Separator, everyColumn, options);
    }

    // A method of its own, so that the Excel library is loaded only for a workbook.
    private static Table FromWorkbook(byte[] content, bool everyColumn, SeriesOptions options)
    {
        using var workbook = new Workbook(content, options);
        return new Table(workbook.Rows(Fits), null, everyColumn, options);

        bool Fits(IEnumerable<Row> sample)
        {
            try
            {
                var layout = new Layout([.. sample], options);
                return options.Column is { } name ? layout.Find(name.Text(), name) >= 0 : layout.Body.Length > 2;
            }
            catch (CaseException)
            {
                return false;
            }
        }
    }

    private static IEnumerable<Row> Remaining(IEnumerator<Row> rows)
    {
        while (rows.MoveNext())
            yield return rows.Current;
    }

    private bool Counts(int column) => Layout.Body.Length > 1 && Layout.Body.Zip(Layout.Body.Skip(1))
        .Count(pair => Math.Abs(NumberText.Parse(pair.First[column].Text, '.') - NumberText.Parse(pair.Second[column].Text, '.')) == 1) * 2 >= Layout.Body.Length
        && (Layout.Header is not null || options.Column is not null);

    private int[] NumericColumns(bool everyColumn)
    {
        int[] taken = [.. Time?.All ?? [], .. options.Where.Select(test => Layout.Find(test.Name, test)), StepColumn ?? -1];
        int[] numeric = [.. Enumerable.Range(0, Layout.Width).Except(taken).Where(column => Layout.Mostly(column, cell => cell.IsNumber))];
        return numeric.Length == 1 || (everyColumn && numeric.Length > 0) ? numeric
            : numeric.Length == 0 ? throw options.Fault(Layout.Body[0].Line, $"no column holds numbers. If the columns are parted wrongly, add {options.Spell("separator", "semicolon")}.")
            : throw options.Fault(Layout.Header?.Line, $"several columns hold numbers: {Layout.Describe(numeric)}. Choose one with {options.Spell("column", "NAME")}.");
    }

    private void Collect(IEnumerable<Row> rows, char? separator)
    {
        foreach (int column in Values.Concat(Time?.All ?? []).Concat(StepColumn is { } step ? [step] : []))
            columns[column] = [];
        (int Column, string Text)[] tests = [.. options.Where.Select(test => (Layout.Find(test.Name, test), test.Text()))];
        int key = Time?.Date[0] ?? StepColumn ?? Values[0], first = Layout.Header?.Line + 1 ?? Layout.Body[0].Line;
        List<Cell> keys = columns[key];
        long room = (MemoryLimit.Available - (3L * FileLimits.DataBytes)) / ((Time is null ? 100 : 300) + (100L * columns.Count)); // Measured bytes a row.
        foreach (Row row in rows)
        {
            if (row.Line < first || row.IsComment || (keys.Count == 0 && IsUnits(row, key)) || RepeatsHeader(row, key)
                || !Array.TrueForAll(tests, test => row[test.Column].Text.Equals(test.Text, StringComparison.OrdinalIgnoreCase)))
            {
                continue;
            }
            if (separator is not null && Layout.Header is { } header && row.Width > header.Cells.Length && Layout.IsData(row[key]))
            {
                throw options.Fault(row.Line, $"the row has {row.Width} cells, but the header on line {header.Line} has {header.Cells.Length}."
                    + (separator == ',' ? " A number with a comma in it must be in quotes." : ""));
            }
            if (keys.Count >= FileLimits.Rows || (long)keys.Count * columns.Count >= FileLimits.Cells)
                throw options.Fault(row.Line, $"the table has more than the limit of {FileLimits.Rows:N0} rows or {FileLimits.Cells:N0} cells in use.");
            if (keys.Count >= Math.Max(room, 50_000))
                throw options.Fault(row.Line, $"the table has more rows than fit in the limit on this machine of {MemoryLimit.Available >> 20:N0} MB of memory.");
            foreach ((int column, List<Cell> cells) in columns)
                cells.Add(row[column]);
        }

        int count = keys.Count;
        while (count > 0 && IsFootnote(keys[count - 1], columns[Values[0]][count - 1]))
            count--;
        foreach (List<Cell> cells in columns.Values)
            cells.RemoveRange(count, cells.Count - count);
        if (count == 0)
            throw tests.Length > 0 ? options.Block.Required("where").Fault($"no row of {options.File} fits.") : options.Fault(first, "the column is empty.");
    }

    // Without dates a dropped row would shift every step, so there only a unit in brackets or with a slash is passed over.
    private bool IsUnits(Row row, int key) => row.Line < Layout.Body[0].Line && !Layout.IsData(row[key]) && !row[Values[0]].IsNumber
        && (key != Values[0] || (!row[key].IsMissing && row[key].Text.AsSpan().ContainsAny("/[(")));

    // Downloads are often joined end to end.
    private bool RepeatsHeader(Row row, int key) => Layout.Header is { } header && row[key].Text == header[key].Text && row[Values[0]].Text == header[Values[0]].Text;

    // "Source: ..." or "Total, 812", but not a number beside a damaged date.
    private bool IsFootnote(Cell key, Cell value) => !Layout.IsData(key) && (Time is null && StepColumn is null
        ? !value.IsMissing && value.Text.Count(char.IsLetter) > 3
        : !value.IsNumber || !key.Text.Any(char.IsAsciiDigit));
}
