using System.Globalization;
using Sluice.Cases.Documents;
using Sluice.Engine.Problems;

namespace Sluice.Cases.Series;

/// <summary>Finds the table among a file's first rows: its header, under any titles and comments, and what its columns are called.</summary>
internal sealed class Layout
{
    private const int SampleRows = 400, SampleCells = 500_000, KeyColumns = 12;
    private readonly SeriesOptions options;

    public Layout(IReadOnlyList<Row> sample, SeriesOptions options)
    {
        this.options = options;
        Row[] rows = [.. sample.Where(row => !row.IsComment)];
        Body = rows[LongestRun(rows)];
        if (Body.Length == 0)
            throw options.Fault(sample.Count > 0 ? sample[0].Line : null, sample.Count > 0 ? "there are no rows of numbers here." : "the file is empty.");

        // Nearest first. Some programs write the header as a comment.
        int width = Body.Max(row => row.Width);
        Row[] above = [.. sample.Where(row => row.Line < Body[0].Line && row.Width >= Math.Min(2, width) && (!row.IsComment || row.Width == width)).Reverse()];
        Header = above.Where(row => options.Column is { } column && !row.Cells.Any(IsStamp) && Matches(row, column.Text()).Length > 0 && !IsPosition(column))
            .Concat(above.OrderByDescending(row => (!row.IsComment, !row.Cells.Any(IsData), row.Cells.Any(cell => TimeColumns.IsTimeName(cell.Text)))))
            .Select(row => (Row?)row).FirstOrDefault();
        if (Header is { } nearest)
            Header = above.Last(row => row.Cells.Select(cell => cell.Text).SequenceEqual(nearest.Cells.Select(cell => cell.Text))); // Joined downloads repeat it.
        Width = Math.Max(width, Header?.Width ?? 0);
    }

    /// <summary>A run of data rows, which shows what each column holds.</summary>
    public Row[] Body { get; }

    public Row? Header { get; }

    public int Width { get; }

    /// <summary>Takes enough rows to find the table in, and leaves the rest to be read on.</summary>
    public static List<Row> Sample(IEnumerator<Row> rows)
    {
        List<Row> sample = [];
        for (int cells = 0, plain = 0; plain < SampleRows && cells < SampleCells && rows.MoveNext(); cells += rows.Current.Cells.Length)
        {
            sample.Add(rows.Current);
            plain += rows.Current.IsComment ? 0 : 1;
        }
        return sample;
    }

    /// <summary>Whether a cell is a date in some order. What also reads as a number, such as 10.2024, is taken for one.</summary>
    public static bool IsStamp(Cell cell) =>
        (Stamp.Parse(cell.Text, DateOrder.DayFirst) ?? Stamp.Parse(cell.Text, DateOrder.MonthFirst) ?? Stamp.Parse(cell.Text, DateOrder.YearFirst)) is not null
        && !cell.IsNumber;

    public static bool IsData(Cell cell) => cell.IsNumber || IsStamp(cell);

    /// <summary>A name in lower case, with single spaces for its spaces and underscores.</summary>
    public static string Plain(string name) =>
        string.Join(' ', name.TrimStart('#').ToLowerInvariant().Split([' ', '_', '\r', '\n', '\t', '\u00A0'], StringSplitOptions.RemoveEmptyEntries));

    public string Name(int column) => Header?[column].Text ?? "";

    public string Describe(int column) => Name(column).Length > 0 ? CaseException.Quote(Name(column)) : $"{column + 1}";

    public string Describe(IEnumerable<int> columns) => string.Join(", ", columns.Take(20).Select(Describe)) + (columns.Skip(20).Any() ? ", ..." : "");

    /// <summary>Whether most of a column's first values pass a test.</summary>
    public bool Mostly(int column, Func<Cell, bool> test)
    {
        Cell[] cells = [.. Body.Select(row => row[column]).Where(cell => !cell.IsMissing).Take(15)];
        return 2 * cells.Count(test) > cells.Length;
    }

    /// <summary>The column with this name, with a name that begins so, or at this position from 1.</summary>
    public int Find(string name, Node place)
    {
        int[] found = Header is { } header ? Matches(header, name) : [];
        bool exact = found.Length > 0 && Plain(Name(found[0])) == Plain(name);
        if (!exact && name.Length < 4 && int.TryParse(name, CultureInfo.InvariantCulture, out int position) && position >= 1 && position <= Width)
            return position - 1;
        string quoted = CaseException.Quote(name), where = $"{options.File}:{Header?.Line}";
        if (found.Length > 1)
        {
            throw place.Fault($"{quoted} fits several columns of {where}: {Describe(found)}. "
                + $"Give {(exact ? "" : "more of the name, or ")}its position, such as {found[0] + 1}.");
        }
        if (found.Length == 1)
            return found[0];
        if (Header is null)
            throw place.Fault($"{options.File} has no header to find {quoted} in. Give the column's position, from 1.");
        string[] names = [.. Header.Value.Cells.Take(100).Select(cell => cell.Text[..Math.Min(cell.Text.Length, 100)])];
        string near = Spelling.Suggest(name, names.Concat(names.Select(whole => whole.Split(" [")[0].Split(" (")[0])));
        throw place.Fault($"{where} has no column {quoted}. " + (near.EndsWith('?') ? near : $"Its columns are {Describe(Enumerable.Range(0, Width))}.")
            + (Ascii(name) || near.EndsWith('?') ? "" : $" If these look garbled, name the file's code page, as in {options.Spell("encoding", "windows-1250")}."));
    }

    private static bool Ascii(string text) => System.Text.Ascii.IsValid(text);

    private static bool IsPosition(Node column) => column.Text().Length < 4 && column.Text().All(char.IsAsciiDigit);

    private static int[] Matches(Row header, string name)
    {
        string wanted = Plain(name);
        string[] names = Array.ConvertAll(header.Cells, cell => Plain(cell.Text));
        int[] begun = [.. Enumerable.Range(0, names.Length).Where(i => wanted.Length > 0 && names[i].StartsWith(wanted, StringComparison.Ordinal))];
        return Array.FindAll(begun, i => names[i] == wanted) is { Length: > 0 } exact ? exact : begun;
    }

    // The data is the longest run of dates or numbers down one column. Dates and early columns are preferred, because a header may hold numbers.
    private static Range LongestRun(Row[] rows)
    {
        int columns = Math.Min(KeyColumns, rows.Select(row => row.Width).DefaultIfEmpty().Max());
        List<(int Start, int Length)> runs = [];
        foreach (Func<Cell, bool> test in (Func<Cell, bool>[])[IsStamp, cell => cell.IsNumber])
        {
            for (int column = 0; column < columns && !runs.Exists(run => 2 * run.Length > rows.Length); column++)
            {
                (int Start, int Length) best = (0, 0);
                for (int row = 0, length = 0; row < rows.Length; row++)
                {
                    length = test(rows[row][column]) || (length > 0 && rows[row][column] is { IsMissing: true, IsBlank: false }) ? length + 1 : 0;
                    best = length > 0 && length >= best.Length ? (row + 1 - length, length) : best;
                }
                runs.Add(best);
            }
        }
        (int start, int count) = runs.Find(run => 2 * run.Length >= runs.Max(other => other.Length));
        return start..(start + count);
    }
}
