using Sluice.Cases.Documents;
using Sluice.Cases.Series;

namespace Sluice.Cases.Campaigns;

/// <summary>A CSV file or workbook with keys as its headings and a member in each row. A <c>name</c> column names the rows.</summary>
internal sealed record OverrideTable(IReadOnlyList<string> Keys, IReadOnlyList<(string Name, string?[] Values)> Rows)
{
    public static OverrideTable None { get; } = new([], [("", [])]);

    public static OverrideTable Read(string file, byte[] content)
    {
        string? text = Workbook.Is(content) ? null : TextDecoder.Decode(content, file);
        var keys = new Node(NodeKind.Map, file, null);
        keys.Add(new Node(NodeKind.Scalar, file, null, Separator(text ?? "")), "separator");
        var options = new SeriesOptions(keys.Block(SeriesOptions.Keys), file);
        using Workbook? workbook = text is null ? new Workbook(content, options) : null;
        IEnumerable<Row> all = workbook?.Rows(_ => true) ?? new DelimitedText(text!, options).Rows();
        Row[] rows = [.. all.Where(row => !row.IsComment && !row[0].Text.StartsWith("sep=", StringComparison.Ordinal))
            .Take(Campaign.MostMembers + 2)];
        if (rows is not [var header, _, ..])
            throw options.Fault(null, "a table of overrides needs a row of keys, such as storage.max, and then a row for each member.");

        int named = Array.FindIndex(header.Cells, cell => cell.Text.Equals("name", StringComparison.OrdinalIgnoreCase));
        int[] columns = [.. Enumerable.Range(0, header.Width).Where(column => column != named)];
        if (columns.Any(column => header[column].IsBlank || header[column].IsNumber))
            throw options.Fault(header.Line, "every column needs a key as its heading, such as storage.max.");
        if (Array.FindIndex(rows, row => row.Width > header.Width) is >= 0 and int wide)
            throw options.Fault(
                rows[wide].Line, "the row has more cells than there are headings. Put quotes around a value that has a comma in it.");

        Cell[] numbers = [.. rows.Skip(1).SelectMany(row => columns.Select(column => row[column]))
            .Where(cell => cell is { IsNumber: true, Typed: false })];
        if (numbers.Any(cell => cell.Text.Contains(',')) && Array.FindIndex(numbers, cell => cell.Text.Contains('.')) is >= 0 and int at)
        {
            throw options.Fault(numbers[at].Line,
                $"the table's numbers have both commas and points, as in {numbers[at].Quoted}. Leave out the marks for thousands.");
        }

        string Name(Row row, int index) => named >= 0 && !row[named].IsBlank ? row[named].Text : $"row {index + 1}";
        return new OverrideTable(
            Array.ConvertAll(columns, column => header[column].Text),
            [.. rows.Skip(1).Select((row, index) => (Name(row, index), Array.ConvertAll(columns, column => Value(row[column], options))))]);
    }

    // Keys hold no separator, so the headings show which one is in use, whatever the values look like.
    private static string Separator(string text)
    {
        string headings = text.Split('\n', 100).FirstOrDefault(line => line.TrimStart() is [not '#', ..]) ?? "";
        return headings.Contains(';') ? "semicolon" : headings.Contains('\t') ? "tab" : headings.Contains(',') ? "comma" : "semicolon";
    }

    // A spreadsheet may write 0.5 as 0,5. It may also write 1500 as 1,500, which cannot be told from 1.5.
    private static string? Value(Cell cell, SeriesOptions options)
    {
        if (cell.Text.Split(',') is not [var whole, var part] || !cell.IsNumber)
            return cell.IsBlank ? null : cell.Text;
        if (part.Length != 3 || whole.TrimStart('-') is "0" or { Length: > 3 })
            return $"{whole}.{part}";
        throw options.Fault(cell.Line,
            $"the comma in {cell.Quoted} may mark decimals or thousands. Write {whole}.{part} or {whole}{part}.");
    }
}
