namespace Sluice.Engine.Storage;

/// <summary>
/// One store that trades at a price. At each step the factors are seen, a flow is chosen, and cash moves.
/// Flows and costs per unit are measured in the store. Bounds, rates and loss may not read the factors; prices and costs may.
/// </summary>
public sealed record StorageProblem : Problem
{
    /// <summary>The price traded at; by default the factor named <c>price</c>.</summary>
    public Quantity Price { get; init; } = "price";

    /// <summary>The ask less the bid. Half is added to the price when buying and half taken off when selling.</summary>
    public Quantity Spread { get; init; }

    /// <summary>The least inventory at steps 0 to N.</summary>
    public Quantity Min { get; init; }

    /// <summary>The greatest inventory at steps 0 to N.</summary>
    public required Quantity Max { get; init; }

    /// <summary>The opening inventory.</summary>
    public required double Initial { get; init; }

    /// <summary>The inventory that the store must end with exactly, if any.</summary>
    public double? Final { get; init; }

    /// <summary>The time unit of rates, <see cref="HoldingCost"/>, <see cref="RunningCost"/> and <see cref="Loss"/>.</summary>
    public TimeUnit Per { get; init; }

    /// <summary>The greatest rate of injection at the step's opening inventory. With ratchets too, the lesser holds.</summary>
    public Quantity? Inject { get; init; }

    /// <summary>The greatest rate of withdrawal at the step's opening inventory. With ratchets too, the lesser holds.</summary>
    public Quantity? Withdraw { get; init; }

    /// <summary>Rates by inventory. Each table holds from its step until the next table's; the first starts at step 0.</summary>
    public IReadOnlyList<RatchetTable> Ratchets { get; init; } = [];

    /// <summary>Which amounts within the rates may flow.</summary>
    public FlowRule Flow { get; init; }

    /// <summary>Storing q buys q / efficiency.</summary>
    public Quantity InjectEfficiency { get; init; } = 1;

    /// <summary>Drawing q sells q × efficiency.</summary>
    public Quantity WithdrawEfficiency { get; init; } = 1;

    /// <summary>The cost per unit injected.</summary>
    public Quantity InjectCost { get; init; }

    /// <summary>The cost per unit withdrawn.</summary>
    public Quantity WithdrawCost { get; init; }

    /// <summary>The cost per unit of opening inventory and of time.</summary>
    public Quantity HoldingCost { get; init; }

    /// <summary>The share of the opening inventory lost per unit of time. The next inventory is opening − loss + flow.</summary>
    public Quantity Loss { get; init; }

    /// <summary>The cost per unit of time of being in each mode.</summary>
    public ByMode<Quantity> RunningCost { get; init; }

    /// <summary>The cost of a change of mode, by the mode left and then the mode entered. Staying in a mode is always free.</summary>
    public ByMode<ByMode<Quantity>> SwitchingCost { get; init; }

    /// <summary>The mode before the first decision.</summary>
    public Mode InitialMode { get; init; }

    /// <summary>The most changes of mode over the horizon, if they are limited.</summary>
    public int? MaxSwitches { get; init; }

    /// <summary>A limit on the volume withdrawn, if any.</summary>
    public ThroughputCap? Cap { get; init; }

    /// <summary>The periods whose flows are chosen together, if they are not chosen a step at a time.</summary>
    public Auction? Auction { get; init; }

    /// <summary>The value at step N. It may read the factors, <c>inventory</c> and <c>mode</c>.</summary>
    public Quantity Terminal { get; init; }
}

/// <summary>Which amounts within the rates may flow.</summary>
public enum FlowRule
{
    /// <summary>Any amount.</summary>
    Any,

    /// <summary>All or nothing, cut short only at the next step's bounds, of which the final inventory is one.</summary>
    FullRate,

    /// <summary>All or nothing, and nothing if the lot would cross a bound.</summary>
    WholeLots,
}
