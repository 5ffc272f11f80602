using Sluice.Cases.Documents;
using Sluice.Cases.Series;
using Sluice.Cases.Series.Tables;
using Sluice.Cases.Series.Text;
using Sluice.Engine.Problems;

namespace Sluice.Cases.Reading;

/// <summary>
/// A list of a system's parts, such as thermal units, that may be given as <c>{file}</c>: a table with their keys as its headings. The
/// rows take the place of that key in the case, each as a map that knows its file and line, so they are read and refused as a list is.
/// </summary>
internal sealed class PartTable : KeyedTable
{
    private const int MostRows = 20_000;

    private static readonly string[] FileKeys = ["file", "entry", "sheet", "separator", "encoding", "decimal"];
    private static readonly string[] NameKeys = ["name", "from", "to", "spill_to", "area", "kind"];

    private readonly string[] keys;
    private readonly bool takesAnyKey;
    private readonly List<CaseException> warnings;

    // The key that the case gives to a heading of the file's own.
    private readonly Dictionary<string, string> renamed = new(StringComparer.OrdinalIgnoreCase);

    private PartTable(string[] keys, bool takesAnyKey, List<CaseException> warnings) : base(string.Join(" or ", keys[..2]), MostRows)
    {
        this.keys = keys;
        this.takesAnyKey = takesAnyKey;
        this.warnings = warnings;
    }

    public static Block[] Blocks(Node? node, string[] keys, QuantityReader quantities, Owner? owner = null) =>
        node is null ? [] : [.. Rows(node, keys, quantities, owner).Select(row => row.Block(keys))];

    /// <param name="takesAnyKey">Whether other headings are keys too, as they are written.</param>
    public static IReadOnlyList<Node> Rows(
        Node node, string[] keys, QuantityReader quantities, Owner? owner = null, bool takesAnyKey = false)
    {
        if (node.Find("file") is null)
            return node.Kind == NodeKind.List ? node.Children : throw node.Expected("a list, or {file} for a table");
        Block block = node.Block([.. FileKeys, "columns", "each", "rows"]);
        var table = new PartTable(owner is null ? keys : [.. keys, owner.Key], takesAnyKey, quantities.Warnings);
        foreach (Node entry in block["columns"]?.Entries() ?? [])
        {
            table.renamed[entry.Text()] = takesAnyKey || table.keys.Contains(entry.Name.Split('.')[0])
                ? entry.Name
                : throw entry.Fault($"unknown key. {Spelling.Suggest(entry.Name, table.keys)}");
        }

        Block options = node.Block([.. SeriesOptions.Keys, "columns", "each", "rows"]);
        List<Node> rows =
            [.. quantities.Files.Open(block.Required("file"), block["entry"]).SelectMany(file => table.RowsOf(file, options))];
        if (rows.Count > MostRows)
            throw node.Fault($"the table has more than the limit of {MostRows:N0} rows.");
        rows.RemoveAll(row => owner?.Disowns(row, node.Key) == true);
        string?[] names = [.. rows.Select(row => row.Find("name")?.Text())];
        if (block["rows"]?.Entries().FirstOrDefault(entry => !names.Contains(entry.Name)) is { } stranger)
            throw stranger.Fault($"the table has no row of that name. {Spelling.Suggest(stranger.Name, names.OfType<string>())}");

        var list = new Node(NodeKind.List, node.File, node.Line);
        foreach ((Node row, string? name) in rows.Zip(names))
        {
            Node merged = list.Add(new Node(NodeKind.Map, row.File, row.Line));
            Merge(merged, block["each"]?.Entries() ?? []);
            Merge(merged, row.Children.Where(entry => entry.Name != owner?.Key));
            Merge(merged, name is not null && block["rows"]?.Find(name) is { } own ? own.Entries() : []);
        }
        return node.Become(list).Children;
    }

    // A title may be a key's word, but would stand alone. A table of one column needs no more.
    protected override int KeysIn(Row row)
    {
        int count = row.IsComment ? 0 : row.Cells.Count(cell => keys.Contains(KeyOf(cell).Split('.')[0]) || renamed.ContainsKey(cell.Text));
        return count == 1 && row.Cells.Count(cell => !cell.IsBlank) == 1 && !keys.Contains(row[0].Text) ? 0 : count;
    }

    protected override bool IsKey(Cell heading) => takesAnyKey ? !heading.IsBlank : keys.Contains(KeyOf(heading).Split('.')[0]);

    protected override bool HoldsNames(Cell heading) => NameKeys.Contains(KeyOf(heading)) && keys.Contains(KeyOf(heading));

    // Tables of plants have many columns that a study does not need. But a misspelt 'max' would leave a unit unlimited.
    protected override void PassOver(int column, Row header, SeriesOptions options)
    {
        Cell heading = header[column];
        string advice = Spelling.Suggest(KeyOf(heading), keys);
        if (advice.EndsWith('?') && !header.Cells.Any(other => advice.Contains($"'{KeyOf(other)}'", StringComparison.Ordinal)))
            throw options.Fault(header.Line, $"the heading {heading.Quoted} is not a key. {advice} Head it 'notes' to leave it out.");
        warnings.Add(options.Fault(header.Line, heading.IsBlank
            ? $"column {column + 1} has no heading, and is left out."
            : $"the column {heading.Quoted} is left out, as it is not a key. If it holds one, say which, as in "
                + $"'columns: {{{keys.FirstOrDefault(key => key == "max", keys[0])}: {SeriesOptions.Quote(heading.Text)}}}'."));
    }

    // Later entries win, and maps are merged key by key.
    private static void Merge(Node target, IEnumerable<Node> entries)
    {
        foreach (Node entry in entries)
        {
            Node? old = target.Find(entry.Name);
            if (old is null)
                target.Add(entry.Copy(), entry.Name);
            else if (old.Kind == NodeKind.Map && entry.Kind == NodeKind.Map)
                Merge(old, entry.Children);
            else
                target.Replace(old, entry.Copy());
        }
    }

    // "Release max (hm³)" is release_max.
    private string KeyOf(Cell heading)
    {
        if (renamed.TryGetValue(heading.Text, out string? key))
            return key;
        string plain =
            string.Join('_', heading.Text.Split('(', '[')[0].ToLowerInvariant().Split([' ', '-'], StringSplitOptions.RemoveEmptyEntries));
        return takesAnyKey && !keys.Contains(plain) ? heading.Text : plain;
    }

    private IEnumerable<Node> RowsOf(DataFile file, Block given)
    {
        var (headings, rows, options) = Read(file, given);
        string[] names = Array.ConvertAll(headings, KeyOf);
        string[][] paths = Array.ConvertAll(names, name => takesAnyKey ? [name] : name.Split('.'));
        foreach ((Cell heading, string name) in headings.Zip(names))
        {
            if (names.Count(other => other == name) > 1)
                throw options.Fault(heading.Line, $"two columns are headed '{name}'.");

            // A case is sent to a cluster with the files that it names itself.
            if (!takesAnyKey && (name.Split('.').Contains("file") || name.Split('.').Length > FileLimits.Depth))
                throw options.Fault(heading.Line, $"{heading.Quoted} cannot be a heading. Name files in the case, under 'each' or 'rows'.");
        }
        if (rows.Count == 0)
            throw options.Fault(headings[0].Line, "the table has headings, but no rows.");

        foreach ((int line, string?[] values) in rows)
        {
            var row = new Node(NodeKind.Map, file.Name, line);
            for (int column = 0; column < values.Length; column++)
            {
                if (values[column] is not { } text || (HoldsNames(headings[column]) && text is "-" or "–"))
                    continue;
                Node entry = ValueOf(text, HoldsNames(headings[column]), file.Name, line);
                foreach (string name in Enumerable.Reverse(paths[column]))
                {
                    var holder = new Node(NodeKind.Map, file.Name, line);
                    holder.Add(entry, name);
                    entry = holder;
                }
                Merge(row, entry.Children);
            }
            yield return row;
        }
    }

    // A cell is a number, a formula or a name, or a list of numbers in brackets.
    private static Node ValueOf(string text, bool isName, string file, int line)
    {
        if (isName || text is not ['[', .., ']'])
            return new Node(NodeKind.Scalar, file, line, text);
        var list = new Node(NodeKind.List, file, line);
        foreach (string item in text[1..^1].Split(',', StringSplitOptions.TrimEntries))
            list.Add(new Node(NodeKind.Scalar, file, line, item));
        return list;
    }

    /// <summary>One of several things that share a table, and the heading of the column that says whose each row is.</summary>
    internal sealed record Owner(string Key, string Name, string[] All)
    {
        /// <summary>Whether a row is another's. One that is nobody's is refused, since it would be dropped unseen.</summary>
        public bool Disowns(Node row, string table)
        {
            string? own = row.Find(Key)?.Text();
            if (own is not null && !All.Contains(own))
                throw new CaseException(row.File, row.Line, table, $"there is no {Key} '{own}'. {Spelling.Suggest(own, All)}");
            return own is not null && own != Name;
        }
    }
}
