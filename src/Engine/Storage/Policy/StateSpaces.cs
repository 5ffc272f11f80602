namespace Sluice.Engine.Storage;

/// <summary>Sizes state spaces to a problem. Work is counted in moves tried along one path.</summary>
internal sealed class StateSpaces(StorageModel model)
{
    // What evaluating and refitting a row costs, and what only solving for it does, in moves.
    private const double RegressionWork = 30, RowWork = 8;

    // What simulating a path through a step, forecasting it and pricing its moves cost, in moves.
    private const double PathStepWork = 200;
    private readonly GridDesigner designer = new(model);

    /// <summary>
    /// Where any flow is allowed the value is concave in the inventory, and a cell may be twice the slower rate. Lots and modes make it
    /// ripple with the rates, which takes two cells to each. Short horizons can afford more.
    /// </summary>
    public int DefaultNodes => Math.Max(Math.Min(257, Affordable(Budgets.DefaultGridMoves, RegressionWork)), model switch
    {
        { Feasible.Allowance: not null } => 25,
        { Contract.Flow: FlowRule.Any, Cash.RememberMode: false, MaxSwitches: null } =>
            (int)Math.Clamp((designer.StepsToCross / 2) + 1, 33, 97),
        _ => (int)Math.Clamp((2 * designer.StepsToCross) + 1, 49, model.MaxSwitches is null ? 161 : 81),
    });

    /// <inheritdoc cref="GridDesigner.StepsToCross"/>
    public double StepsToCross => designer.StepsToCross;

    private double Swing => model.Contract.Flow == FlowRule.Any ? designer.Swing : 0;

    /// <summary>
    /// An exact space if one has at most twice the nodes, and otherwise an even one. With no randomness, the nodes can go where the one
    /// value function bends. That takes a whole solve, so such a space is built only when it is read, and its rows are an estimate.
    /// </summary>
    public (Lazy<StateSpace> Space, int MostRows) For(int nodes)
    {
        bool tracksKinks = KinkTracker.Suits(model);
        StateSpace? space = tracksKinks ? Exact(Math.Min(nodes, 64)) : Exact(2 * nodes) ?? Even(nodes);
        if (space is not null)
            return (new(space), space.MostRows);
        int kinks = Math.Max(Math.Min(nodes, 49), nodes / 3);
        return (new(() => new KinkTracker(model).Track(designer.EndKinks, kinks)), (int)Layers(nodes) * kinks);
    }

    public StateSpace? Exact(int mostNodes) =>
        model.Feasible.Allowance is null && designer.Exact(mostNodes) is { } grids
            ? new StateSpace(model, grids, null, isExact: true)
            : null;

    /// <summary>An even space, with each cell and each level of allowance cut in <paramref name="parts"/>.</summary>
    public StateSpace Even(int nodes, int parts = 1) =>
        new(model, designer.Even(nodes, parts), model.Feasible.Allowance is null
            ? null
            : new AllowanceLevels(model, LevelCount(nodes, parts)), isExact: false);

    /// <summary>Nodes for a solve along one path: as many as about so many moves, and the memory for their values, allow.</summary>
    public int Fine(double moves) => Math.Max(
        DefaultNodes, Math.Min(Affordable(moves), Most(nodes => Layers(nodes) * nodes * model.Steps <= Budgets.KnownPriceValues)));

    /// <summary>The most nodes for which a recursion along one path tries about this many moves.</summary>
    public int Affordable(double moves, double perNode = RowWork)
    {
        double perStep = Math.Min(moves / model.Steps, Budgets.MovesInStep);
        return Most(nodes => Layers(nodes) * nodes * (perNode + (Swing * nodes)) <= perStep);
    }

    /// <summary>The moves, or their equal in regression, that fitting a policy takes along one path.</summary>
    public double FittingWork(StateSpace space) => (double)model.Steps * space.MostRows * (RegressionWork + (Swing * space.MostNodes));

    /// <summary>The moves that one recursion over a space takes along one path.</summary>
    public double SolvingWork(StateSpace space) => (double)model.Steps * space.MostRows * (RowWork + (Swing * space.MostNodes));

    /// <summary>The same under an auction, where the path is simulated and priced for every recursion.</summary>
    public double AuctionWork(StateSpace space) => SolvingWork(space) + (model.Steps * PathStepWork);

    /// <summary>The default paths to fit an auction's policy on.</summary>
    public int AuctionPaths(StateSpace space) => 512 * (int)Math.Clamp(Budgets.AuctionFittingMoves / AuctionWork(space) / 512, 1, 40);

    /// <summary>Less than the grids and fits of so many nodes would take, known before any of them is built.</summary>
    public double LeastBytes(int nodes) =>
        sizeof(double) * (double)model.Steps * Layers(nodes) * (designer.MayBeExact ? 1 : nodes) * (model.Market.IsRandom ? 16 : 1);

    private static int Most(Func<int, bool> fits)
    {
        int nodes = 0;
        for (int more = 2048; more > 0; more /= 2)
            nodes += fits(nodes + more) ? more : 0;
        return nodes;
    }

    private double Layers(int nodes) =>
        model.Modes * ((model.MaxSwitches ?? 0) + 1.0) * (model.Feasible.Allowance is null ? 1 : LevelCount(nodes, 1));

    // About half as many levels as nodes. A count that divides the rates keeps full moves on the levels.
    private int LevelCount(int nodes, int parts)
    {
        double lots = designer.Lot / model.Feasible.Allowance!.Cap;
        int fewest = Math.Clamp(nodes / 3, 8, 100);
        return 1 + (parts * Enumerable.Range(fewest, fewest + 1).FirstOrDefault(cells =>
            Math.Abs(Math.IEEERemainder(cells * lots, 1)) < 1e-6, fewest * 3 / 2));
    }
}
