namespace Sluice.Engine.Storage;

/// <summary>The appraisal of a store under an auction. Its fits bring their own control variate, and its bound nests simulations.</summary>
internal sealed class AuctionAppraisal(AuctionPolicy policy, StateSpaces spaces, Settings settings)
    : StorageAppraisal(policy, policy.OwnEstimate(), policy.Space.Model, settings)
{
    // The fewest with which the control variate's weight is fitted.
    private const int FewestTestPaths = 1024;

    protected override PathSet FirstTestPaths =>
        Paths(Purpose.Testing, Settings.TestPaths ?? (int)Math.Min(AffordablePaths, DefaultTestPaths), AuctionPass.BlockSize);

    protected override double AffordablePaths =>
        FewestTestPaths * Math.Max(1, Math.Floor(Math.Min(Effort * Solves(Budgets.AuctionTestMoves), MostTestPaths) / FewestTestPaths));

    protected override string? WhyNoBound =>
        base.WhyNoBound ?? (IsPlannedOnMeans ? "the expected cash of a schedule is not its cash on the expected factors" : null);

    private bool IsPlannedOnMeans => policy.Periods.AreHidden && !Model.Cash.AreLinear;

    // Toward a gap, the test and the bound grow with the fitting paths.
    private double Effort => Settings.Gap is null ? 1 : Math.Max(1, (double)Settings.Paths!.Value / spaces.AuctionPaths(policy.Space));

    protected override IEnumerable<Stage> FitMartingale(Replay replay)
    {
        if (IsPlannedOnMeans)
        {
            Findings.Notes.Add("Each period is planned on the expected factors. The price or a cost is not linear in them, "
                + "so a better policy may exist.");
        }
        return [];
    }

    protected override (BoundGrids, StateSpace, Func<PathSet, IPenalty>) DesignBound()
    {
        var grids = BoundGrids.ForAuction(policy.Space, spaces, Settings, Effort * Budgets.AuctionBoundMoves);
        return (grids, policy.Space, paths => Model.Market.IsRandom ? new NestedPenalty(policy, paths, grids.Inner) : new NoPenalty());
    }

    protected override IEnumerable<Stage> Analyse(Replay replay)
    {
        Findings.Notes.Add("There are no trigger prices and no rolling intrinsic value, because under an auction no flow answers "
            + "to one step's price.");
        return Bump(replay);
    }

    protected override StoredPolicy Store(Settings used) => StoredAuctionPolicy.Of(policy, used);

    private double Solves(double moves) => moves / spaces.AuctionWork(policy.Space);
}
