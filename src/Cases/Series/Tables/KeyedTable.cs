using System.Globalization;
using Sluice.Cases.Documents;
using Sluice.Cases.Series.Formats;
using Sluice.Cases.Series.Text;

namespace Sluice.Cases.Series.Tables;

/// <summary>Reads a table that has a case's keys as its headings, and their values for one thing in each row.</summary>
/// <param name="example">A key, for messages.</param>
/// <param name="mostRows">Reading stops a little after so many, which the caller refuses.</param>
internal abstract class KeyedTable(string example, int mostRows)
{
    private static readonly string[] Separators = ["semicolon", "tab", "comma", "pipe"];
    private static readonly string[] Remarks = ["note", "notes", "comment", "comments", "remark", "remarks", "description"];

    /// <summary>The headings of the columns that are used, and each row's line and values under them. A blank is null.</summary>
    /// <param name="keys">A map of a series' keys, such as <c>sheet</c>, that say how to read the file.</param>
    public (Cell[] Headings, List<(int Line, string?[] Values)> Rows, SeriesOptions Options) Read(DataFile file, Block keys)
    {
        (Sheet sheet, SeriesOptions options) = FindSheet(new SeriesOptions(keys, file.Name), file.Content);
        List<Row> rows = [.. sheet.Rows().SkipWhile(row => KeysIn(row) == 0).Where(IsWanted).Take(mostRows + 100)];
        if (rows.Count == 0)
        {
            throw sheet.Sample() is [Row first, ..]
                ? options.Fault(first.Line, $"every column needs a key as its heading, such as {example}, and no row here has one.")
                : options.Fault(null, "the file is empty.");
        }
        Row header = rows[0];
        rows.RemoveAll(header.Repeats);
        int named = Array.FindIndex(header.Cells, IsName);
        int[] used = [.. Enumerable.Range(0, header.Width).Where(column => column == named || IsUsed(column, header, rows, options))];
        int[] columns = Array.FindAll(used, column => !HoldsNames(header[column]));
        if (rows is [Row units, Row below, ..] && AreUnits(units, below, named, columns))
            rows.RemoveAt(0);
        Cell[] cells = [.. rows.SelectMany(row => columns.Select(column => row[column]))];
        char? mark = NumberColumn.Likely(cells, sheet);
        while (rows.Count > 0 && IsFootnote(rows, header, columns, mark))
            rows.RemoveAt(rows.Count - 1);
        rows.ForEach(row => row.RequireWithin(new Row(header.Cells[..header.Width]), options));

        char?[] marks =
            Array.ConvertAll(used, column => options.DecimalMark ?? NumberColumn.Shown(rows.Select(row => row[column])) ?? mark);
        string? Text(Cell cell) => cell.IsBlank ? null : cell.Text;
        string?[] Values(Row row) =>
            [.. used.Select((column, i) => columns.Contains(column) ? Value(row[column], marks[i], options) : Text(row[column]))];
        return (Array.ConvertAll(used, column => header[column]), rows.ConvertAll(row => (row.Line, Values(row))), options);
    }

    public static bool IsName(Cell heading) => heading.Text.Equals("name", StringComparison.OrdinalIgnoreCase);

    /// <summary>How many of a row's cells show that it is the header.</summary>
    protected abstract int KeysIn(Row row);

    protected abstract bool IsKey(Cell heading);

    /// <summary>Whether a column's cells are names, even where they look like numbers.</summary>
    protected virtual bool HoldsNames(Cell heading) => IsName(heading);

    /// <summary>Deals with a column that has something in it, but neither a key nor remarks.</summary>
    protected virtual void PassOver(int column, Row header, SeriesOptions options) =>
        throw options.Fault(header.Line, $"every column needs a key as its heading, such as {example}, and "
            + $"{(header[column].IsBlank ? $"column {column + 1} has none" : $"{header[column].Quoted} is none")}. "
            + "Head it 'notes' to leave it out.");

    // Keys hold no separator, so the headings show which one is in use, whatever the values look like.
    private (Sheet, SeriesOptions) FindSheet(SeriesOptions given, byte[] content)
    {
        (List<Sheet> Sheets, SeriesOptions Options) PartedBy(string separator)
        {
            Node keys = given.Block.Node.Detached();
            if (keys.Find("separator") is null)
                keys.Add(new Node(NodeKind.Scalar, keys.File, null, separator), "separator");
            var options = new SeriesOptions(keys.Block([.. SeriesOptions.Keys, .. keys.Children.Select(key => key.Name)]), given.File);
            return (Sheet.AllIn(content, options), options);
        }

        (List<Sheet> sheets, SeriesOptions options) = PartedBy(Separators[0]);
        if (sheets[0].Separator is not null)
            (sheets, options) = Separators.Select(PartedBy).MaxBy(text => KeysIn(text.Sheets[0]));
        if (given.Sheet is not null)
            sheets = SheetChoice.Of(sheets, given);
        List<Sheet> fitting = sheets.FindAll(sheet => KeysIn(sheet) > 0);
        return fitting.Count < 2 ? (fitting.FirstOrDefault(sheets[0]), options) : throw options.Fault(null,
            $"several sheets have keys as headings: {string.Join(", ", fitting.Take(20).Select(sheet => sheet.Name))}. "
            + (given.Block["file"] is null
                ? "Save the one that you mean as a file of its own."
                : $"Choose one, as in {given.Spell("sheet", SeriesOptions.Quote(fitting[0].Name))}."));
    }

    private int KeysIn(Sheet sheet) => sheet.Sample().Select(KeysIn).FirstOrDefault(count => count > 0);

    // A row may be called #1. A table that was pasted from a chat may end in its fence.
    private static bool IsWanted(Row row) => row[0].Text != "```" && (!row.IsComment || row[0].Text is ['#', >= '0' and <= '9', ..]);

    // A word above numbers may also be a formula, unless it is in brackets or its row is the only one with no name.
    private static bool AreUnits(Row row, Row below, int named, int[] columns)
    {
        int[] filled = Array.FindAll(columns, column => !row[column].IsBlank);
        bool nameless = named >= 0 && row[named].IsMissing && !below[named].IsBlank;
        bool IsUnit(Cell cell) =>
            !cell.Text.Any(char.IsAsciiDigit) && cell.Text is not ("null" or ['#', ..]) && (nameless || cell.Text is ['[' or '(', ..]);
        return filled.Any(column => below[column].IsNumber) && filled.All(column => IsUnit(row[column]));
    }

    // Columns of remarks, empty ones and the index that pandas writes are passed over in silence.
    private bool IsUsed(int column, Row header, List<Row> rows, SeriesOptions options)
    {
        Cell heading = header[column];
        if (IsKey(heading))
            return true;
        bool IsEmptyOrIndex(Row row) => row[column].IsBlank || (column == 0 && (row.Width == 1 || row[0].Text.All(char.IsAsciiDigit)));
        if (!(heading.IsBlank ? rows.TrueForAll(IsEmptyOrIndex) : new ColumnName(heading.Text).Says(Remarks)))
            PassOver(column, header, options);
        return false;
    }

    // A row may be called Total too, so a row of that name counts as a sum only if it holds one.
    private static bool IsFootnote(List<Row> rows, Row header, int[] columns, char? mark)
    {
        Row last = rows[^1];
        Cell label = last.Cells.FirstOrDefault(cell => !cell.IsBlank, last[0]);
        double Number(Cell cell) => NumberText.Parse(cell.Text, cell.Typed ? '.' : mark ?? '.');
        bool Sums(int column) =>
            Math.Abs(rows[..^1].Select(row => Number(row[column])).Where(double.IsFinite).Sum() - Number(last[column])) < 1e-6;
        if (ColumnName.Plain(label.Text).TrimEnd(':') is "total" or "totals" or "sum" or "summe" or "gesamt" or "grand total")
            return Array.Exists(columns, column => last[column] == label || Sums(column)) || last.Width == 1;

        bool isApart = last.Line > (rows.Count > 1 ? rows[^2] : header).Line + 1;
        bool isProse = label.Text.Split(' ').Count(word => word.Length > 1 && word.TrimEnd('.', ':', ',').All(char.IsLetter)) >= 3;
        bool isSource = label.Text.Contains(':') && new ColumnName(label.Text.Split(':')[0]).Says([.. Remarks, "source", "quelle"]);
        return last.Width == 1 && (isSource || (isProse && isApart));
    }

    // A spreadsheet may write 0.5 as 0,5 and 1500 as 1.500. Where the table does not show which mark it has, neither is guessed.
    private static string? Value(Cell cell, char? mark, SeriesOptions options)
    {
        if (cell.IsBlank)
            return null;
        if (cell.Typed || !cell.IsNumber || cell.Text.All(letter => char.IsAsciiDigit(letter) || letter is '-' or '%'))
            return cell.Text;

        (double point, double comma) = (NumberText.Parse(cell.Text, '.'), NumberText.Parse(cell.Text, ','));
        if (mark is null && point != comma)
        {
            throw options.Fault(cell.Line, $"{cell.Quoted} is ambiguous: its mark may be for decimals or for thousands. "
                + $"Write {cell.Text}0 if it is {Math.MinMagnitude(point, comma)}, or else {Math.MaxMagnitude(point, comma)}.");
        }
        double number = mark == ',' ? comma : point;
        if (double.IsNaN(number))
            throw options.Fault(cell.Line, $"{cell.Quoted} has another decimal mark than the rest of its column. Write them all alike.");

        // A plain number stays as it is written, since it may be a month such as 10.2020.
        return mark == '.' && double.TryParse(cell.Text, NumberStyles.Float, CultureInfo.InvariantCulture, out _)
            ? cell.Text
            : number.ToString(CultureInfo.InvariantCulture);
    }
}
