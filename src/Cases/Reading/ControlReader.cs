using Sluice.Cases.Documents;
using Sluice.Engine.Control;
using Sluice.Engine.Formulas;
using Sluice.Engine.Problems;
using Sluice.Engine.Time;

namespace Sluice.Cases.Reading;

internal static class ControlReader
{
    public static Problem Read(Block top, QuantityReader quantities)
    {
        Block block = top.Required("control").Block(
            "inventories", "decisions", "modes", "initial_mode", "switching_cost", "max_switches",
            "define", "constraints", "per", "payoff", "cost", "terminal");
        string[] modes = [.. (block["modes"]?.List() ?? []).Select(mode => mode.Text())];
        Node? switching = block["switching_cost"];
        bool byMode = switching is not null && IsByMode(switching, modes);
        return new ControlProblem
        {
            Time = quantities.Time,
            Inventories = [.. (block["inventories"]?.Entries() ?? []).Select(entry => Inventory(entry, quantities))],
            Decisions = [.. (block["decisions"]?.Entries() ?? []).Select(entry => Decision(entry, quantities))],
            Modes = modes,
            InitialMode = block["initial_mode"]?.Text(),
            SwitchingCost = quantities.Read(byMode ? null : switching, 0),
            Switches = byMode ? [.. switching!.Entries().SelectMany(from => Switches(from, modes, quantities))] : [],
            MaxSwitches = block["max_switches"]?.Integer(),
            Definitions = [.. (block["define"]?.Entries() ?? []).Select(entry => Definition(entry, quantities))],
            Constraints = [.. (block["constraints"]?.List() ?? []).Select(constraint => constraint.Text())],
            Per = block["per"]?.Choice<TimeUnit>() ?? TimeUnit.Year,
            Payoff = quantities.Read(block["payoff"], 0),
            Cost = quantities.Read(block["cost"], 0),
            Terminal = quantities.Read(block["terminal"], 0),
        };
    }

    private static Inventory Inventory(Node node, QuantityReader quantities)
    {
        Block block = node.Block("min", "max", "initial", "final", "next");
        return new Inventory(
            node.Name, block.Required("initial").Number(), quantities.Read(block.Required("max")), quantities.Read(block.Required("next")))
        {
            Min = quantities.Read(block["min"], 0),
            Final = block["final"]?.Number(),
        };
    }

    private static Decision Decision(Node node, QuantityReader quantities)
    {
        Block block = node.Block("min", "max", "values");
        if (block["values"] is not { } values)
            return new ContinuousDecision(node.Name, quantities.Read(block["min"], 0),
                quantities.Read(block["max"] ?? throw node.Fault("needs 'max' or 'values'.")));
        return (block["min"] ?? block["max"]) is { } limit
            ? throw limit.Fault("a decision has either limits or 'values'. To rule some values out, add a constraint.")
            : new DiscreteDecision(node.Name, [.. values.List().Select(value => quantities.Read(value))]);
    }

    // A definition may be a price or a volume, and only a volume says what it is.
    private static Definition Definition(Node node, QuantityReader quantities) =>
        new(node.Name, node.Find("as") is null ? quantities.Read(node) : quantities.Volume(node));

    // A mode's name may hold a digit, which would otherwise make the map look like one by date.
    private static bool IsByMode(Node node, string[] modes) =>
        !QuantityReader.IsQuantity(node) || modes.Any(mode => node.Find(mode) is not null);

    private static IEnumerable<ModeSwitch> Switches(Node from, string[] modes, QuantityReader quantities)
    {
        Quantity? Cost(Node node) => quantities.Optional(
            node.Kind == NodeKind.Scalar && node.Text().Equals("never", StringComparison.OrdinalIgnoreCase) ? null : node);
        return IsByMode(from, modes)
            ? from.Entries().Select(to => new ModeSwitch(from.Name, to.Name, Cost(to)))
            : modes.Where(to => to != from.Name).Select(to => new ModeSwitch(from.Name, to, Cost(from)));
    }
}
