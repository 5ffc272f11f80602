namespace Sluice.Engine.Storage;

/// <summary>The grids and paths of a store's <see cref="DualBound"/>, sized to cost less than fitting the policy did.</summary>
/// <param name="Spaces">One exact space, or a space and the same with its cells divided.</param>
/// <param name="Inner">What each conditional mean takes: cubature rules, or under an auction inner paths.</param>
internal sealed record BoundGrids(StateSpace[] Spaces, int Paths, int Inner)
{
    // Small, since even the fewest paths should keep several threads busy.
    public const int BlockSize = 32;

    // Fewer would leave the bound's own standard error in doubt.
    private const int FewestPaths = 256;

    // Only long horizons get so few. Their bounds are sums over many periods, and so nearly normal.
    private const int FewestNestedPaths = 64;

    public static BoundGrids For(StateSpace policySpace, StateSpaces spaces, Settings settings, int functions)
    {
        StorageModel model = policySpace.Model;
        int nodes = settings.Nodes!.Value;
        int fittingPaths = settings.Paths!.Value;

        // The rules' noise loosens the bound, so more paths bring more of them.
        int rules = Math.Clamp(fittingPaths / 5120, 4, 64);
        if (!model.Market.IsRandom)
            return new(policySpace.IsExact ? [policySpace] : Quartered(spaces, (nodes + 5) / 4), 2, rules);

        double budget = Math.Max(Budgets.BoundMoves, Budgets.BoundShareOfFit * fittingPaths * spaces.FittingWork(policySpace));
        StateSpace[] chosen = Choose(policySpace, spaces, nodes, budget);

        // A cubature point costs about 30 moves to simulate, and one for each basis function.
        double perPath = chosen.Sum(spaces.SolvingWork) + (model.Steps * 2.0 * rules * model.Market.Shocks * (functions + 30));
        double paths = Math.Clamp(budget / perPath, FewestPaths, Math.Max(FewestPaths, fittingPaths / 2));
        return new(chosen, BlockSize * (int)(paths / BlockSize), rules);
    }

    /// <summary>An inner path costs a whole solve. Their noise loosens the bound, so they and the outer ones grow together.</summary>
    public static BoundGrids ForAuction(StateSpace policySpace, StateSpaces spaces, Settings settings)
    {
        if (!policySpace.Model.Market.IsRandom)
            return For(policySpace, spaces, settings, functions: 1);
        StateSpace[] chosen = Choose(policySpace, spaces, settings.Nodes!.Value, Budgets.BoundMoves);
        double solve = spaces.AuctionWork(policySpace);
        double budget = Math.Max(Budgets.BoundMoves, Budgets.AuctionBoundTimesFit * settings.Paths!.Value * solve);
        int inner = 1 << (int)Math.Clamp((Math.Log2(budget / solve) / 2) - 1, 4, 12);
        double perPath = chosen.Sum(spaces.SolvingWork) + ((inner + 1) * solve);
        double paths = Math.Clamp(budget / perPath, FewestNestedPaths, Math.Max(FewestPaths, settings.Paths.Value / 8));
        return new(chosen, BlockSize * (int)(paths / BlockSize), inner);
    }

    private static StateSpace[] Choose(StateSpace policySpace, StateSpaces spaces, int nodes, double budget)
    {
        if (policySpace.IsExact)
            return [policySpace];
        if (spaces.Exact(spaces.Affordable(budget / FewestPaths)) is { } exact)
            return [exact];
        if (policySpace.Levels is not null)
            return Quartered(spaces, (nodes + 2) / 2);
        bool isDear = policySpace.Layers > 3 || policySpace.Model.Contract.Flow != FlowRule.Any;
        return isDear ? [policySpace, spaces.Even(nodes, 2)] : [spaces.Even(nodes, 2), spaces.Even(nodes, 4)];
    }

    // With no sampling to blur its kinks, or with a second state, a value converges unevenly, and one halving may show little of the error.
    private static StateSpace[] Quartered(StateSpaces spaces, int nodes) =>
        [spaces.Even(Math.Max(nodes, 2)), spaces.Even(Math.Max(nodes, 2), 4)];
}
