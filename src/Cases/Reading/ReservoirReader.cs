using Sluice.Cases.Documents;
using Sluice.Engine.Problems;
using Sluice.Engine.Reservoirs;

namespace Sluice.Cases.Reading;

internal static class ReservoirReader
{
    private static readonly string[] Keys =
    [
        "name", "to", "min", "max", "initial", "final", "inflow",
        "release_min", "release_max", "spill", "spill_cost", "production", "price", "terminal",
    ];

    public static Problem Read(Block top, QuantityReader quantities)
    {
        Block[] blocks = [.. top.Required("reservoirs").List().Select(node => node.Block(Keys))];
        Inflow?[] histories = Histories(blocks, quantities);
        return new ReservoirProblem
        {
            Time = quantities.Time,
            Reservoirs = [.. blocks.Select((block, i) =>
                Reservoir(block, histories[i] ?? Inflow(block["inflow"], quantities), quantities))],
            Terminal = quantities.Read(top["terminal"], 0),
            InflowCorrelation = top["inflow_correlation"]?.Number() ?? 0,
        };
    }

    private static Reservoir Reservoir(Block block, Inflow inflow, QuantityReader quantities)
    {
        Node? points = block["production"] is { Kind: NodeKind.Map } map && !QuantityReader.IsDated(map)
            ? map.Block("points").Required("points")
            : null;
        return new Reservoir
        {
            Name = block.Required("name").Text(),
            To = block["to"]?.Text(),
            Min = quantities.Read(block["min"], 0),
            Max = quantities.Read(block.Required("max")),
            Initial = block.Required("initial").Number(),
            Final = block["final"]?.Number(),
            Inflow = inflow,
            ReleaseMin = quantities.Read(block["release_min"], 0),
            ReleaseMax = quantities.Optional(block["release_max"]),
            Spill = block["spill"]?.Flag() ?? true,
            SpillCost = quantities.Read(block["spill_cost"], 0),
            Production = block["production"] is { Kind: NodeKind.List } list
                ? throw list.Expected("a formula of 'release' or {points: [[release, energy], ...]}")
                : quantities.Read(points is null ? block["production"] : null, "release"),
            ProductionPoints = points is null ? []
                : points.List().Count < 2 ? throw points.Fault("needs at least two points, each [release, energy].")
                : [.. points.List().Select(Point)],
            Price = quantities.Read(block["price"], 1),
            Terminal = quantities.Read(block["terminal"], 0),
        };
    }

    private static ProductionPoint Point(Node node) =>
        node.Numbers() is [double release, double energy] ? new(release, energy) : throw node.Fault("must be a pair, [release, energy].");

    private static Inflow Inflow(Node? node, QuantityReader quantities)
    {
        if (node is null || QuantityReader.IsQuantity(node) || node.Find("as") is not null)
            return node is null ? new Inflow() : new Inflow { Mean = quantities.Volume(node) };
        Block block = node.Block("outcomes", "history", "distribution", "mean", "deviation");
        if (block["outcomes"] is not null)
        {
            IReadOnlyList<Node> steps = node.Block("outcomes").Required("outcomes").List();
            return new Inflow { Outcomes = [.. steps.Select(step => step.Kind == NodeKind.Scalar ? [step.Number()] : step.Numbers())] };
        }
        return new Inflow
        {
            Distribution = (block["distribution"]
                ?? throw node.Fault("needs one of the keys 'outcomes', 'history' and 'distribution'.")).Choice<InflowDistribution>(),
            Mean = quantities.Volume(block.Required("mean")),
            Deviation = quantities.Volume(block.Required("deviation")),
        };
    }

    // Each year that every history covers is one outcome, so that the reservoirs are wet and dry together as they really were.
    private static Inflow?[] Histories(Block[] blocks, QuantityReader quantities)
    {
        var histories = new SortedDictionary<int, double[]>?[blocks.Length];
        int[]? shared = null;
        for (int i = 0; i < blocks.Length; i++)
        {
            if (blocks[i]["inflow"] is not { } inflow || inflow.Find("history") is null)
                continue;
            Node node = inflow.Block("history").Required("history");
            int[] years = [.. (histories[i] = quantities.VolumeByYear(node)).Keys];
            int[] kept = [.. years.Intersect(shared ?? years)];
            shared = kept.Length > 0 ? kept : throw node.Fault($"covers the years {years[0]} to {years[^1]}, "
                + $"and none of those that the histories before it share, {shared![0]} to {shared[^1]}.");
        }
        if (Array.FindIndex(histories, history => history?.Count > shared?.Length) is >= 0 and int longer)
        {
            quantities.Warnings.Add(blocks[longer].Required("inflow").Fault(
                $"only {shared!.Length} of its {histories[longer]!.Count} years are used: "
                + $"{shared[0]} to {shared[^1]}, which every reservoir's history covers."));
        }
        return Array.ConvertAll(histories, history => history is null ? null : new Inflow
        {
            Outcomes = [.. Enumerable.Range(0, quantities.Time.Steps).Select(step =>
                Array.ConvertAll(shared!, year => history[year][step]))],
        });
    }
}
