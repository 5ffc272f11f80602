using Sluice.Cases.Documents;
using Sluice.Engine.Valuation;

namespace Sluice.Cases.Reading;

/// <summary>Reads the <c>method</c> block, or a method's bare name.</summary>
internal static class SettingsReader
{
    /// <summary>Every key of the block, and what it sets.</summary>
    private static readonly (string Key, Func<Settings, Node, Settings> Set)[] Keys =
    [
        ("name", (settings, node) => settings with { Method = node.Text() }),
        ("paths", (settings, node) => settings with { Paths = node.Integer() }),
        ("test_paths", (settings, node) => settings with { TestPaths = node.Integer() }),
        ("seed", (settings, node) => settings with { Seed = node.Long() }),
        ("iteration", (settings, node) => settings with { Iteration = node.Choice<Iteration>() }),
        ("basis", (settings, node) => settings with { Basis = node.Choice<BasisFamily>() }),
        ("degree", (settings, node) => settings with { Degree = node.Integer() }),
        ("cells", (settings, node) => settings with { Cells = node.Integer() }),
        ("nodes", (settings, node) => settings with { Nodes = node.Integer() }),
        ("inventory_cells", (settings, node) => settings with { InventoryCells = node.Integer() }),
        ("price_nodes", (settings, node) => settings with { PriceNodes = node.Integer() }),
        ("substeps", (settings, node) => settings with { Substeps = node.Integer() }),
        ("vertices", (settings, node) => settings with { Vertices = node.Integer() }),
        ("batch", (settings, node) => settings with { Batch = node.Integer() }),
        ("queue", (settings, node) => settings with { Queue = node.Integer() }),
        ("error_target", (settings, node) => settings with { ErrorTarget = node.Number() }),
        ("outcomes", (settings, node) => settings with { Outcomes = node.Integer() }),
        ("inventory_basis", (settings, node) => settings with { InventoryBasis = node.Choice<BasisFamily>() }),
        ("bound", (settings, node) => settings with { Bound = node.Flag() }),
        ("detail", (settings, node) => settings with { Detail = node.Flag() }),
        ("gap", (settings, node) => settings with { Gap = node.Share() }),
        ("time_limit", (settings, node) => settings with { TimeLimit = node.Number() }),
    ];

    public static Settings Read(Node? node)
    {
        if (node is null or { Kind: NodeKind.Scalar })
            return new Settings { Method = node?.Text() };
        Block block = node.Block(Array.ConvertAll(Keys, entry => entry.Key));
        var settings = new Settings();
        foreach ((string key, Func<Settings, Node, Settings> set) in Keys)
            settings = block[key] is { } value ? set(settings, value) : settings;
        return settings;
    }
}
