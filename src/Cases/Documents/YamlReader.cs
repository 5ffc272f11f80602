using YamlDotNet.Core;
using YamlDotNet.Core.Events;

namespace Sluice.Cases.Documents;

/// <summary>
/// Builds located nodes from YAML, of which JSON is a part. Anchors, aliases and merge keys are expanded; tags are ignored.
/// </summary>
internal sealed class YamlReader
{
    private readonly Dictionary<string, Node> anchors = [];
    private readonly string file;
    private readonly Parser parser;
    private int values;
    private int? openBracket;

    private YamlReader(string file, string text) => (this.file, parser) = (file, new Parser(new StringReader(text)));

    private int Line => (int)(parser.Current?.Start.Line ?? 1);

    private string Unclosed => openBracket is { } line ? $" The bracket opened on line {line} is still open." : "";

    public static Node Read(string file, string text)
    {
        text = text.TrimStart('\uFEFF').ReplaceLineEndings("\n");
        var reader = new YamlReader(file, text);
        try
        {
            return reader.Document();
        }
        catch (YamlException fault)
        {
            throw Malformed(file, text, (int)fault.Start.Line, fault.Message + reader.Unclosed);
        }
        catch (Exception fault)
            when (fault is InvalidOperationException or ArgumentException or IndexOutOfRangeException or OverflowException)
        {
            // The scanner lets these out for some unclosed brackets and bad escapes.
            throw Malformed(file, text, reader.Line, $"Look for a stray bracket or quote.{reader.Unclosed}");
        }
    }

    // The usual culprits are invisible, and the parser places them where the enclosing block starts.
    private static CaseException Malformed(string file, string text, int line, string cause)
    {
        int tab = text.AsSpan().TrimStart() is ['{', ..] ? -1 : TabIndent(text);
        int space = text.IndexOf(":\u00A0", StringComparison.Ordinal);
        int LineAt(int index) => text.AsSpan(0, index + 1).Count('\n') + 1;
        return tab >= 0 ? new CaseException(file, LineAt(tab), null, "YAML is indented with spaces, but this line has a tab.")
            : space >= 0 ? new CaseException(file, LineAt(space), null, "the colon is followed by a no-break space. Type a plain one.")
            : new CaseException(file, line, null, $"this is not valid YAML or JSON. {cause}");
    }

    private static int TabIndent(string text)
    {
        int start = 0;
        foreach (ReadOnlySpan<char> line in text.AsSpan().EnumerateLines())
        {
            if (line.TrimStart(' ') is ['\t', ..] && line.Trim() is [not '#', ..])
                return start;
            start += line.Length + 1;
        }
        return -1;
    }

    private Node Document()
    {
        parser.Consume<StreamStart>();
        Node? root = null;
        while (parser.TryConsume<DocumentStart>(out _))
        {
            Node node = Value(0);
            if (node.Kind != NodeKind.Empty)
                root = root is null ? node : throw node.Fault("a second document starts here, but a file holds one case.");
            parser.Consume<DocumentEnd>();
        }
        return root ?? throw new CaseException(file, null, null, "the file is empty.");
    }

    private Node Value(int depth)
    {
        NodeEvent? start = parser.Accept<NodeEvent>(out NodeEvent? upcoming) ? upcoming : null;
        int line = Line;
        if (start is null)
        {
            string name = parser.Consume<AnchorAlias>().Value.Value;
            Node anchored = anchors.GetValueOrDefault(name)
                ?? throw new CaseException(file, line, null, $"no anchor '&{name}' ends before this alias.");
            CountAll(anchored, depth, line);
            return anchored.Copy();
        }

        Count(depth, line);
        int? outer = openBracket;
        openBracket = start is SequenceStart { Style: SequenceStyle.Flow } or MappingStart { Style: MappingStyle.Flow } ? line : outer;
        parser.MoveNext();
        Node node = start switch
        {
            Scalar { Style: ScalarStyle.Plain, Value: "" } => new Node(NodeKind.Empty, file, line),
            Scalar { Style: ScalarStyle.Plain, Value: "~" or "null" or "Null" or "NULL" } => new Node(NodeKind.Null, file, line),
            Scalar scalar => new Node(NodeKind.Scalar, file, line, scalar.Value.Trim()),
            SequenceStart => List(depth, line),
            _ => Map(depth, line),
        };
        openBracket = outer;
        if (!start.Anchor.IsEmpty)
            anchors[start.Anchor.Value] = node;
        return node;
    }

    private Node List(int depth, int line)
    {
        var list = new Node(NodeKind.List, file, line);
        while (!parser.TryConsume<SequenceEnd>(out _))
            list.Add(Value(depth + 1));
        return list;
    }

    private Node Map(int depth, int line)
    {
        var map = new Node(NodeKind.Map, file, line);
        Dictionary<string, int> lines = [];
        List<Node> merged = [];
        while (!parser.TryConsume<MappingEnd>(out _))
        {
            int keyLine = Line;
            string name = parser.TryConsume<Scalar>(out Scalar? key)
                ? key.Value.Trim()
                : throw new CaseException(file, keyLine, null, "a key must be plain text.");
            Node value = Value(depth + 1);
            value.Line = keyLine;
            if (name == "<<")
                merged.AddRange(value.Kind == NodeKind.List ? value.Children : [value]);
            else if (lines.TryAdd(name, keyLine))
                map.Add(value, name);
            else
                throw new CaseException(file, keyLine, name, $"this key is already given on line {lines[name]}.");
        }
        foreach (Node source in merged)
        {
            foreach (Node entry in source.Kind == NodeKind.Map ? source.Children : throw source.Fault("'<<' can only merge a map."))
            {
                if (lines.TryAdd(entry.Name, line))
                    map.Add(entry.Copy(), entry.Name);
            }
        }
        return map;
    }

    private void CountAll(Node node, int depth, int line)
    {
        Count(depth, line);
        foreach (Node child in node.Children)
            CountAll(child, depth + 1, line);
    }

    private void Count(int depth, int line)
    {
        if (depth > FileLimits.Depth)
            throw new CaseException(file, line, null, $"the case is nested deeper than the limit of {FileLimits.Depth} levels.");
        if (++values > FileLimits.Values)
        {
            throw new CaseException(file, line, null,
                $"the case has more than the limit of {FileLimits.Values:N0} values, with its aliases expanded. "
                + "Put long lists in a series file.");
        }
    }
}
