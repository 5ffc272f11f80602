using Sluice.Engine.Problems;

namespace Sluice.Cases.Documents;

/// <summary>
/// A map with a fixed set of keys. Any other key is refused at once, so that a misspelt key is never reported as a missing one.
/// </summary>
internal sealed class Block
{
    private readonly string[] keys;

    public Block(Node node, string[] keys)
    {
        (Node, this.keys) = (node, keys);
        if (node.Kind != NodeKind.Map)
            throw node.Expected($"a map with keys from: {string.Join(", ", keys)}");
        foreach (Node entry in node.Children)
        {
            if (Array.IndexOf(keys, entry.Name) < 0)
                throw entry.Fault($"unknown key. {Advice(entry)}");
        }
    }

    public Node Node { get; }

    /// <summary>The value of a key; null if it is left out.</summary>
    public Node? this[string key] => Array.IndexOf(keys, key) < 0
        ? throw new ArgumentException($"'{key}' is not among the block's keys.", nameof(key))
        : Node.Find(key) is { Kind: not NodeKind.Null } value ? value : null;

    public Node Required(string key) => this[key] ?? throw Node.Fault($"needs the key '{key}'.");

    private string Advice(Node entry) => entry.Kind != NodeKind.Empty ? Spelling.Suggest(entry.Name, keys)
        : entry.Name.Contains(':') ? "Put a space after the colon."
        : entry.Name.Contains(')') ? "Inside { } a comma starts a new key, so put a formula that has one in quotes."
        : entry.Name.All(char.IsAsciiDigit) ? "Write numbers with a decimal point and no thousands separator."
        : Spelling.Suggest(entry.Name, keys);
}
