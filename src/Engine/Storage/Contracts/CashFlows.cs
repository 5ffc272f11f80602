namespace Sluice.Engine.Storage;

/// <summary>A store's prices and costs, checked and ready for a <see cref="Tariff"/> to evaluate.</summary>
internal sealed class CashFlows
{
    public static readonly Mode[] Modes = [Mode.Idle, Mode.Inject, Mode.Withdraw];

    private readonly BoundQuantity[] costs;

    public CashFlows(StorageProblem problem, Market market)
    {
        Discount = new DiscountFactors(problem);
        Factors = market.Names.Count;
        Lengths = [.. Enumerable.Range(0, problem.Time.Steps).Select(step => problem.Time.Length(step, problem.Per))];
        bool priceIsFactor = market.Names.Contains("price");
        if (!priceIsFactor && problem.Price.Formula == "price")
            throw new ProblemException("storage.price",
                "is missing, and no factor is named 'price'. Name one so, or give the price as a formula of the factors.");

        // Where no factor has the name, costs may read the traded price as 'price'.
        string[] names = [.. market.Names, priceIsFactor ? "" : "price", "inventory"];
        var scope = new Scope(problem.Time, names) { Barred = [("mode", "only the terminal value reads the mode.")] };
        const string OnePrice = "the price is the same at every inventory, though costs need not be.";
        Price = new Scope(problem.Time, market.Names) { Barred = [("inventory", OnePrice)] }.Bind(problem.Price, "storage.price");
        Spread = scope.Bind(problem.Spread, "storage.spread", ValueRange.NotNegative);
        InjectEfficiency = scope.Bind(problem.InjectEfficiency, "storage.inject_efficiency", ValueRange.Share);
        WithdrawEfficiency = scope.Bind(problem.WithdrawEfficiency, "storage.withdraw_efficiency", ValueRange.Share);
        InjectCost = scope.Bind(problem.InjectCost, "storage.inject_cost");
        WithdrawCost = scope.Bind(problem.WithdrawCost, "storage.withdraw_cost");
        HoldingCost = scope.Bind(problem.HoldingCost, "storage.holding_cost");
        RunningCost = [.. Modes.Select(mode => scope.Bind(problem.RunningCost[mode], $"storage.running_cost.{Name(mode)}"))];
        SwitchingCost = [.. Modes.SelectMany(from => Modes.Select(to =>
            scope.Bind(from == to ? 0 : problem.SwitchingCost[from][to], $"storage.switching_cost.{Name(from)}.{Name(to)}")))];
        Terminal = new Scope(problem.Time, [.. names, "mode"]) { Constants = [.. Modes.Select(mode => (Name(mode), Number(mode)))] }
            .Bind(problem.Terminal, "storage.terminal");

        costs = [Spread, InjectEfficiency, WithdrawEfficiency, InjectCost, WithdrawCost, HoldingCost, .. RunningCost, .. SwitchingCost];
        ReadInventory = Array.Exists(costs, cost => cost.Reads(InventoryRow));
        ReadMarket = Array.Exists(costs, cost => Enumerable.Range(0, PriceRow + 1).Any(cost.Reads));
        AreLinear = IsLinear(market);
        RememberMode = Terminal.Reads(ModeRow) || !Array.TrueForAll(SwitchingCost, cost => cost.IsZero);
        HaveRunningCosts = !Array.TrueForAll(RunningCost, cost => cost.IsZero);
        for (int factor = 0; factor < Factors; factor++)
        {
            if (Terminal.Reads(factor) || (Terminal.Reads(PriceRow) && Price.Reads(factor)))
                market.RequireEnd(factor, "storage.terminal");
        }
    }

    public DiscountFactors Discount { get; }

    /// <summary>Each step's length in the unit of costs per time.</summary>
    public double[] Lengths { get; }

    /// <summary>Formulas read these rows, after one for each factor.</summary>
    public int Factors { get; }

    public int PriceRow => Factors;

    public int InventoryRow => Factors + 1;

    public int ModeRow => Factors + 2;

    public BoundQuantity Price { get; }

    public BoundQuantity Spread { get; }

    public BoundQuantity InjectEfficiency { get; }

    public BoundQuantity WithdrawEfficiency { get; }

    public BoundQuantity InjectCost { get; }

    public BoundQuantity WithdrawCost { get; }

    public BoundQuantity HoldingCost { get; }

    /// <summary>By mode.</summary>
    public BoundQuantity[] RunningCost { get; }

    /// <summary>By 3 × the mode left + the mode entered.</summary>
    public BoundQuantity[] SwitchingCost { get; }

    public BoundQuantity Terminal { get; }

    /// <summary>
    /// By step, the Lagrange multiplier of a throughput cap: a further charge on each unit withdrawn, in money at the start.
    /// It steers choices, and is in no statement.
    /// </summary>
    public double[]? Multipliers { get; init; }

    /// <summary>Whether any price or cost per unit depends on the opening inventory.</summary>
    public bool ReadInventory { get; }

    /// <summary>Whether any cost, efficiency or spread depends on a factor or the price.</summary>
    public bool ReadMarket { get; }

    /// <summary>Whether a move's cash is linear in the random factors, so that its mean is its cash at their means.</summary>
    public bool AreLinear { get; }

    /// <summary>Whether the present mode affects later cash, which makes it part of the state.</summary>
    public bool RememberMode { get; }

    public bool HaveRunningCosts { get; }

    /// <summary>Whether being in a mode, or changing it, may cost anything.</summary>
    public bool ModesCost => HaveRunningCosts || RememberMode;

    public static string Name(Mode mode) => mode switch { Mode.Inject => "inject", Mode.Withdraw => "withdraw", _ => "idle" };

    public static double Number(Mode mode) => mode switch { Mode.Inject => 1, Mode.Withdraw => -1, _ => 0 };

    /// <summary>Whether the price or any cost reads a factor.</summary>
    public bool Read(int factor) => Price.Reads(factor) || Array.Exists(costs, cost => cost.Reads(factor));

    // Efficiencies multiply the price, so they must be certain.
    private bool IsLinear(Market market)
    {
        bool IsRandom(int row) => row < Factors ? market.Processes[row].IsRandom : row == PriceRow && Price.Expression.Reads(IsRandom);
        return Price.Expression.IsAffineIn(IsRandom)
            && Array.TrueForAll(costs, cost => cost.Expression.IsAffineIn(IsRandom))
            && !InjectEfficiency.Expression.Reads(IsRandom)
            && !WithdrawEfficiency.Expression.Reads(IsRandom);
    }
}
