using Sluice.Cases.Documents;
using Sluice.Engine.Formulas;
using Sluice.Engine.Problems;
using Sluice.Engine.Storage;
using Sluice.Engine.Time;

namespace Sluice.Cases.Reading;

internal static class StorageReader
{
    public static Problem Read(Block top, QuantityReader quantities)
    {
        Block block = top.Required("storage").Block(
            "price", "spread", "min", "max", "initial", "final", "per", "inject", "withdraw", "ratchets", "flow", "inject_efficiency",
            "withdraw_efficiency", "inject_cost", "withdraw_cost", "holding_cost", "loss", "running_cost", "switching_cost",
            "initial_mode", "max_switches", "cap", "auction", "terminal");
        return new StorageProblem
        {
            Time = quantities.Time,
            Price = quantities.Read(block["price"], "price"),
            Spread = quantities.Read(block["spread"], 0),
            Min = quantities.Read(block["min"], 0),
            Max = quantities.Read(block.Required("max")),
            Initial = block.Required("initial").Number(),
            Final = block["final"]?.Number(),
            Per = block["per"]?.Choice<TimeUnit>() ?? TimeUnit.Step,
            Inject = quantities.Optional(block["inject"]),
            Withdraw = quantities.Optional(block["withdraw"]),
            Ratchets = block["ratchets"] is { } ratchets ? Ratchets(ratchets, quantities) : [],
            Flow = block["flow"]?.Choice<FlowRule>() ?? FlowRule.Any,
            InjectEfficiency = quantities.Read(block["inject_efficiency"], 1),
            WithdrawEfficiency = quantities.Read(block["withdraw_efficiency"], 1),
            InjectCost = quantities.Read(block["inject_cost"], 0),
            WithdrawCost = quantities.Read(block["withdraw_cost"], 0),
            HoldingCost = quantities.Read(block["holding_cost"], 0),
            Loss = quantities.Read(block["loss"], 0),
            RunningCost = block["running_cost"] is { } running ? EachMode(running, cost => quantities.Read(cost)) : default,
            SwitchingCost = block["switching_cost"] is { } switching ? SwitchingCost(switching, quantities) : default,
            InitialMode = block["initial_mode"]?.Choice<Mode>() ?? Mode.Idle,
            MaxSwitches = block["max_switches"]?.Integer(),
            Cap = block["cap"]?.Block("cycles", "throughput", "per") is { } cap ? Cap(cap) : null,
            Auction = block["auction"]?.Block("every", "prices") is { } auction ? Auction(auction) : null,
            Terminal = quantities.Read(block["terminal"], 0),
        };
    }

    private static ThroughputCap Cap(Block block) => new()
    {
        Cycles = block["cycles"]?.Number(),
        Throughput = block["throughput"]?.Number(),
        Per = block["per"]?.Choice<CapPeriod>() ?? CapPeriod.Horizon,
    };

    private static Auction Auction(Block block)
    {
        Node every = block.Required("every");
        bool isDaily = every.Text().Equals("day", StringComparison.OrdinalIgnoreCase);
        if (!isDaily && !every.IsNumber(out _))
            throw every.Expected("'day' or a number of steps");
        return new Auction { Every = isDaily ? null : every.Integer(), Prices = block.Required("prices").Choice<AuctionPrices>() };
    }

    private static ByMode<ByMode<Quantity>> SwitchingCost(Node node, QuantityReader quantities)
    {
        ByMode<Quantity> From(Node from) =>
            QuantityReader.IsQuantity(from) ? new(quantities.Read(from)) : EachMode(from, to => quantities.Read(to));
        return QuantityReader.IsQuantity(node) ? new(From(node)) : EachMode(node, From);
    }

    private static ByMode<T> EachMode<T>(Node node, Func<Node, T> read)
        where T : struct
    {
        Block block = node.Block("inject", "idle", "withdraw");
        T Of(string mode) => block[mode] is { } value ? read(value) : default;
        return new ByMode<T>(Of("inject"), Of("idle"), Of("withdraw"));
    }

    private static RatchetTable[] Ratchets(Node node, QuantityReader quantities)
    {
        IReadOnlyList<(int Step, Node Value)> tables = QuantityReader.IsDated(node) ? quantities.Schedule(node) : [(0, node)];
        return [.. tables.Where(table => table.Step < quantities.Time.Steps).Select((table, i) =>
        {
            Block? block = table.Value.Kind == NodeKind.Map ? table.Value.Block("shape", "rows") : null;
            Node rows = block?.Required("rows") ?? table.Value;
            node.Alias($"[{i}]", table.Value);
            for (int row = 0; row < rows.Children.Count; row++)
                node.Alias($"[{i}].rows[{row}]", rows.Children[row]);
            node.Alias($"[{i}].rows", rows);
            return new RatchetTable([.. rows.List().Select(Ratchet)],
                block?["shape"]?.Choice<RatchetShape>() ?? RatchetShape.Linear, table.Step);
        })];
    }

    private static Ratchet Ratchet(Node node)
    {
        Block row = node.Block("inventory", "inject", "withdraw");
        return new Ratchet(row.Required("inventory").Number(), row.Required("inject").Number(), row.Required("withdraw").Number());
    }
}
