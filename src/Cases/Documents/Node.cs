using System.Globalization;
using System.Text.Json;
using Sluice.Engine.Formulas;
using Sluice.Engine.Problems;
using Sluice.Engine.Time;

namespace Sluice.Cases.Documents;

internal enum NodeKind
{
    /// <summary>A key with nothing after it.</summary>
    Empty,

    /// <summary><c>null</c> or <c>~</c>, which is the same as leaving the key out.</summary>
    Null,
    Scalar,
    List,
    Map,
}

/// <summary>A value in a case that knows where it was written. Each way to read it fails with a message that says where and why.</summary>
internal sealed class Node(NodeKind kind, string file, int? line, string scalar = "")
{
    private List<Node>? children;
    private Dictionary<string, Node>? aliases;
    private Node? parent;

    public NodeKind Kind { get; } = kind;

    public string File { get; } = file;

    /// <summary>The line of its key, or of the value where it has no key.</summary>
    public int? Line { get; set; } = line;

    /// <summary>Its key in the map that holds it.</summary>
    public string Name { get; private set; } = "";

    /// <summary>The items of a list or the entries of a map, in the order written.</summary>
    public IReadOnlyList<Node> Children => children ?? (IReadOnlyList<Node>)[];

    /// <summary>The whole path, such as <c>factors.price.drivers[1]</c>.</summary>
    public string Key => parent is null ? Name
        : parent.Kind == NodeKind.List ? $"{parent.Key}[{parent.children!.IndexOf(this)}]"
        : parent.Key is { Length: > 0 } above ? $"{above}.{Name}" : Name;

    public CaseException Fault(string cause) => new(File, Line, Key, cause);

    /// <summary>The entry of a map with this key, if any.</summary>
    public Node? Find(string name) => Kind == NodeKind.Map ? children?.Find(child => child.Name == name) : null;

    public string Text() => Kind == NodeKind.Scalar ? scalar : throw Expected("a single value");

    /// <summary>A number, or a formula that reads nothing, such as <c>0.06 * 365</c>.</summary>
    public double Number()
    {
        if (IsNumber(out double number))
            return number;
        if (Kind != NodeKind.Scalar)
            throw Expected("a number");
        try
        {
            return FormulaParser.Parse(scalar, "").Any(e => e.Operation == Operation.Name && e.Name != "pi")
                ? throw Expected("a number, or a formula of numbers alone")
                : new Scope(new TimeGrid(1)).Bind(scalar, "").At(0);
        }
        catch (ProblemException fault)
        {
            throw Fault(fault.Cause);
        }
    }

    /// <summary>A number, or a percentage such as <c>0.2%</c>.</summary>
    public double Share() => scalar is [.., '%']
        && double.TryParse($"{scalar[..^1].TrimEnd()}e-2", NumberStyles.Float, CultureInfo.InvariantCulture, out double share)
        ? share
        : Number();

    /// <summary>The text of a formula whose syntax is sound.</summary>
    public string Formula()
    {
        try
        {
            FormulaParser.Parse(Text(), "");
            return scalar;
        }
        catch (ProblemException fault)
        {
            throw Fault(fault.Cause);
        }
    }

    public bool IsNumber(out double number) =>
        double.TryParse(scalar, NumberStyles.Float, CultureInfo.InvariantCulture, out number) && double.IsFinite(number);

    public int Integer() =>
        Long() is >= int.MinValue and <= int.MaxValue and long whole ? (int)whole : throw Fault($"{scalar} is too large.");

    public long Long() => long.TryParse(scalar, NumberStyles.Integer, CultureInfo.InvariantCulture, out long whole) ? whole
        : Number() is var number && !double.IsInteger(number) ? throw Expected("a whole number")
        : Math.Abs(number) <= 1L << 53 ? (long)number : throw Fault($"{scalar} is too large.");

    public bool Flag() => scalar.ToLowerInvariant() switch
    {
        "true" or "yes" or "on" => true,
        "false" or "no" or "off" => false,
        _ => throw Expected("true or false"),
    };

    /// <summary>A member of an enum by its name in kebab case: <c>full-rate</c> for <c>FullRate</c>.</summary>
    public T Choice<T>()
        where T : struct, Enum =>
            Enum.GetValues<T>()[OneOf(Array.ConvertAll(Enum.GetNames<T>(), JsonNamingPolicy.KebabCaseLower.ConvertName))];

    /// <summary>The index of the word that it is.</summary>
    public int OneOf(params string[] words)
    {
        string word = Text().Replace('_', '-');
        return Array.FindIndex(words, known => known.Equals(word, StringComparison.OrdinalIgnoreCase)) is >= 0 and int index
            ? index
            : throw Fault($"cannot be {CaseException.Quote(scalar)}. {Spelling.Suggest(word, words)}");
    }

    public IReadOnlyList<Node> List() => Kind == NodeKind.List ? Children : throw Expected("a list");

    public IReadOnlyList<Node> OneOrMore() => Kind == NodeKind.List ? Children : [this];

    public double[] Numbers() => [.. List().Select(item => item.Number())];

    /// <summary>A map whose keys are the user's own, such as names or dates.</summary>
    public IReadOnlyList<Node> Entries() =>
        Kind == NodeKind.Map ? [.. Children.Where(entry => entry.Kind != NodeKind.Null)] : throw Expected("a map");

    /// <summary>A map that may hold these keys and no others.</summary>
    public Block Block(params string[] keys) => new(this, keys);

    public CaseException Expected(string what) => Fault($"must be {what}, " + Kind switch
    {
        NodeKind.Scalar => $"not {CaseException.Quote(scalar)}.",
        NodeKind.List => "not a list.",
        NodeKind.Map => "not a map.",
        _ => "but has no value.",
    });

    /// <summary>
    /// Says that the engine's path <paramref name="below"/> this node, such as <c>[0].rows</c>, was written as <paramref name="written"/>.
    /// </summary>
    public void Alias(string below, Node written) => (aliases ??= [])[below] = written;

    /// <summary>The deepest node along a path, and what is left of the path.</summary>
    public (Node Node, string Left) Nearest(string path)
    {
        if (parent is null)
            path = $".{path}";
        IEnumerable<(string Step, Node Node)> ways =
            Children.Select((child, i) => (Kind == NodeKind.List ? $"[{i}]" : $".{child.Name}", child));
        (string? step, Node? next) = (aliases?.Select(alias => (Step: alias.Key, Node: alias.Value)) ?? []).Concat(ways)
            .Where(way => path.StartsWith(way.Step, StringComparison.Ordinal) && path.AsSpan(way.Step.Length) is [] or ['.' or '[', ..])
            .OrderByDescending(way => way.Step.Length).FirstOrDefault();
        return next is null ? (this, path) : next == this ? (this, path[step.Length..]) : next.Nearest(path[step.Length..]);
    }

    public Node Add(Node child, string name = "")
    {
        (child.parent, child.Name) = (this, name);
        (children ??= []).Add(child);
        return child;
    }

    public Node Replace(Node old, Node child)
    {
        (child.parent, child.Name) = (this, old.Name);
        return children![children.IndexOf(old)] = child;
    }

    /// <summary>A copy that has the same key, but that nothing holds.</summary>
    public Node Detached()
    {
        Node copy = Copy();
        copy.Name = Key;
        return copy;
    }

    /// <summary>Puts another node in its place.</summary>
    public Node Become(Node other) => parent!.Replace(this, other);

    public Node Copy()
    {
        var copy = new Node(Kind, File, Line, scalar);
        foreach (Node child in Children)
            copy.Add(child.Copy(), child.Name);
        return copy;
    }
}
