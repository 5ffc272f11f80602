using Sluice.Cases.Documents;
using Sluice.Engine.Problems;
using Sluice.Engine.Reservoirs;

namespace Sluice.Cases.Reading;

internal static class ReservoirReader
{
    private static readonly string[] Keys =
    [
        "name", "to", "spill_to", "travel", "in_transit", "min", "max", "initial", "final", "inflow", "release_min", "release_max", "ramp",
        "min_flow", "min_level", "spill", "spill_cost", "production", "price", "area", "terminal",
    ];

    public static Problem Read(Block top, QuantityReader quantities)
    {
        Block[] blocks = PartTable.Blocks(top.Required("reservoirs"), Keys, quantities);
        Inflow?[] histories = Histories(blocks, quantities);
        Reservoir[] reservoirs =
            [.. blocks.Select((block, i) => Reservoir(block, histories[i] ?? Inflow(block["inflow"], quantities), quantities))];
        Block? terminal = top["terminal"]?.Find("cuts") is null ? null : top.Required("terminal").Block("cuts");
        var problem = new ReservoirProblem
        {
            Time = quantities.Time,
            Reservoirs = reservoirs,
            Terminal = quantities.Read(terminal is null ? top["terminal"] : null, 0),
            TerminalCuts = terminal is null ? [] : Cuts(terminal.Required("cuts"), quantities),
            InflowCorrelation = top["inflow_correlation"]?.Number() ?? 0,
        };
        return PowerReader.AddTo(problem, top, quantities);
    }

    private static TerminalCut[] Cuts(Node node, QuantityReader quantities)
    {
        TerminalCut Cut(Node row) => new(
            (row.Find("intercept") ?? throw row.Fault("needs the key 'intercept'.")).Number(),
            row.Entries().Where(entry => entry.Name is not ("intercept" or "kind"))
                .ToDictionary(entry => entry.Name, entry => entry.Number()),
            row.Find("kind")?.OneOf("value", "feasibility") == 1);
        IReadOnlyList<Node> rows = PartTable.Rows(node, ["intercept", "kind"], quantities, takesAnyKey: true);
        return rows.Count > 0 ? [.. rows.Select(Cut)] : throw node.Fault("needs at least one cut.");
    }

    private static SoftLimit? SoftLimit(Node? node, string least, QuantityReader quantities) => node?.Block(least, "penalty") is { } block
        ? new SoftLimit(quantities.Read(block.Required(least)), quantities.Read(block.Required("penalty")))
        : null;

    private static Reservoir Reservoir(Block block, Inflow inflow, QuantityReader quantities)
    {
        Node? points = block["production"] is { Kind: NodeKind.Map } map && !QuantityReader.IsDated(map)
            ? map.Block("points").Required("points")
            : null;
        return new Reservoir
        {
            Name = block.Required("name").Text(),
            To = block["to"]?.Text(),
            SpillTo = block["spill_to"]?.Text(),
            Travel = block["travel"]?.Integer() ?? 0,
            InTransit = [.. block["in_transit"]?.OneOrMore().Select(volume => volume.Number()) ?? []],
            Min = quantities.Read(block["min"], 0),
            Max = quantities.Read(block.Required("max")),
            Initial = block.Required("initial").Number(),
            Final = block["final"]?.Number(),
            Inflow = inflow,
            ReleaseMin = quantities.Read(block["release_min"], 0),
            ReleaseMax = quantities.Optional(block["release_max"]),
            Ramp = PowerReader.Ramp(block["ramp"], quantities),
            MinFlow = SoftLimit(block["min_flow"], "flow", quantities),
            MinLevel = SoftLimit(block["min_level"], "level", quantities),
            Spill = block["spill"]?.Flag() ?? true,
            SpillCost = quantities.Read(block["spill_cost"], 0),
            Production = block["production"] is { Kind: NodeKind.List } list
                ? throw list.Expected("a formula of 'release' or {points: [[release, energy], ...]}")
                : quantities.Read(points is null ? block["production"] : null, "release"),
            ProductionPoints = points is null ? []
                : points.List().Count < 2 ? throw points.Fault("needs at least two points, each [release, energy].")
                : [.. points.List().Select(Point)],
            Price = PowerReader.Price(block, quantities),
            Area = block["area"]?.Text(),
            Terminal = quantities.Read(block["terminal"], 0),
        };
    }

    private static ProductionPoint Point(Node node) =>
        node.Numbers() is [double release, double energy] ? new(release, energy) : throw node.Fault("must be a pair, [release, energy].");

    private static Inflow Inflow(Node? node, QuantityReader quantities)
    {
        if (node is null || QuantityReader.IsQuantity(node) || node.Find("as") is not null)
            return node is null ? new Inflow() : new Inflow { Mean = quantities.Volume(node), VolumeKeys = VolumeReader.KeysOf(node) };
        Block block = node.Block("outcomes", "history", "distribution", "mean", "deviation");
        if (block["outcomes"] is not null)
            return Listed(node.Block("outcomes").Required("outcomes"), quantities);
        return new Inflow
        {
            Distribution = (block["distribution"]
                ?? throw node.Fault("needs one of the keys 'outcomes', 'history' and 'distribution'.")).Choice<InflowDistribution>(),
            Mean = quantities.Volume(block.Required("mean")),
            Deviation = quantities.Volume(block.Required("deviation")),
            VolumeKeys = VolumeReader.KeysOf(block.Required("mean")),
        };
    }

    private static Inflow Listed(Node node, QuantityReader quantities)
    {
        IReadOnlyList<double>[] steps = [.. node.List().Select(step => step.Kind == NodeKind.Scalar ? [step.Number()] : step.Numbers())];
        if (steps.Length > 0 && Array.TrueForAll(steps, outcomes => outcomes.Count == 1))
        {
            quantities.Warnings.Add(node.Fault("has one value for each step, so the inflow is known in advance. "
                + "For a random inflow give each step a list of its outcomes, as in [[0, 50], [0, 50], ...]. "
                + "For a known one write 'inflow: [...]'."));
        }
        return new Inflow { Outcomes = steps };
    }

    // Each year that every history covers is one outcome, so that the reservoirs are wet and dry together as they really were.
    private static Inflow?[] Histories(Block[] blocks, QuantityReader quantities)
    {
        var histories = new SortedDictionary<int, double[]>?[blocks.Length];
        int[]? shared = null;
        Node History(int i) => blocks[i].Required("inflow").Block("history").Required("history");
        for (int i = 0; i < blocks.Length; i++)
        {
            if (blocks[i]["inflow"] is not { } inflow || inflow.Find("history") is null)
                continue;
            Node node = History(i);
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
        if (shared is [int only])
        {
            int shortest = Enumerable.Range(0, blocks.Length).MinBy(i => histories[i]?.Count ?? int.MaxValue);
            quantities.Warnings.Add(History(shortest).Fault(
                $"only the year {only} gives an outcome, so the inflow is known in advance and the value has perfect foresight. "
                + "Give more years that cover the case's season, or a 'distribution'."));
        }
        return [.. histories.Select((history, i) => history is null ? null : new Inflow
        {
            Outcomes = [.. Enumerable.Range(0, quantities.Time.Steps).Select(step =>
                Array.ConvertAll(shared!, year => history[year][step]))],
            VolumeKeys = VolumeReader.KeysOf(History(i)),
        })];
    }
}
