using Sluice.Cases.Documents;
using Sluice.Cases.Reading;
using Sluice.Cases.Series;
using Sluice.Cases.Series.Tables;
using Sluice.Cases.Series.Text;

namespace Sluice.Cases.Campaigns;

/// <summary>A table with keys as its headings and a member in each row. A <c>name</c> column names the rows.</summary>
internal sealed record OverrideTable(IReadOnlyList<string> Keys, IReadOnlyList<(string Name, string?[] Values)> Rows)
{
    public static OverrideTable None { get; } = new([], [("", [])]);

    public static OverrideTable Read(string file, byte[] content)
    {
        List<DataFile> files = Archive.Is(content) ? new Archive(null).Unpack(new DataFile(file, content)) : [new(file, content)];
        if (files is not [var only])
            throw new CaseException(file, null, null, $"the archive must hold one table, not {files.Count}.");
        var (headings, rows, options) = new Reader().Read(only, new Node(NodeKind.Map, file, null).Block(SeriesOptions.Keys));
        if (rows.Count == 0)
            throw options.Fault(null, "a table of overrides needs a row of keys, such as storage.max, and then a row for each member.");

        int named = Array.FindIndex(headings, KeyedTable.IsName);
        T[] Others<T>(T[] cells) => [.. cells.Where((_, column) => column != named)];
        return new OverrideTable(
            Array.ConvertAll(Others(headings), heading => heading.Text),
            [.. rows.Select((row, index) => (row.Values.ElementAtOrDefault(named) ?? $"row {index + 1}", Others(row.Values)))]);
    }

    private sealed class Reader() : KeyedTable("storage.max", Campaign.MostMembers)
    {
        // A title may be a single word such as "Storage", but a key for a whole block is rare, and would have a name beside it.
        protected override int KeysIn(Row row) => row.IsComment ? 0 : row.Cells.Count(cell => IsKey(cell)
            && (cell.Text.AsSpan().ContainsAny('.', '[') || (cell.Text != "name" && JobReader.Keys.Contains(cell.Text))));

        protected override bool IsKey(Cell heading) => !heading.Text.AsSpan().ContainsAny(",;\t|")
            && JobReader.Keys.Contains(heading.Text.Split('.', '[')[0], StringComparer.OrdinalIgnoreCase);
    }
}
