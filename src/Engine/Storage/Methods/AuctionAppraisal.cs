namespace Sluice.Engine.Storage;

/// <summary>The appraisal of a store under an auction. Its fits bring their own control variate, and its bound nests simulations.</summary>
internal sealed class AuctionAppraisal : StorageAppraisal
{
    // The fewest with which the control variate's weight is fitted.
    private const int FewestTestPaths = 1024;

    private readonly AuctionPolicy policy;
    private readonly StateSpaces spaces;

    public AuctionAppraisal(AuctionPolicy policy, StateSpaces spaces, Settings settings)
        : base(policy, policy.OwnEstimate(), policy.Space.Model, settings)
    {
        this.policy = policy;
        this.spaces = spaces;
        if (IsPlannedOnMeans)
            Findings.Notes.Add("Each period is planned on the expected factors. Cash is not linear in them, so a better policy may exist.");
    }

    protected override PathSet FirstTestPaths =>
        Paths(Purpose.Testing, Settings.TestPaths ?? (int)Math.Min(AffordablePaths, DefaultTestPaths), AuctionPass.BlockSize);

    // Toward a gap, it grows with the fitting paths.
    protected override double AffordablePaths
    {
        get
        {
            double paths = Math.Min(Budgets.AuctionTestMoves / spaces.AuctionWork(policy.Space), MostTestPaths);
            double growth = Settings.Gap is null ? 1 : Math.Max(1, (double)Settings.Paths!.Value / spaces.AuctionPaths(policy.Space));
            return FewestTestPaths * Math.Max(1, Math.Floor(growth * paths / FewestTestPaths));
        }
    }

    protected override string? WhyNoBound =>
        base.WhyNoBound ?? (IsPlannedOnMeans ? "the expected cash of a schedule is not its cash on the expected factors" : null);

    private bool IsPlannedOnMeans => policy.Periods.AreHidden && !Model.Cash.AreLinear;

    protected override IEnumerable<Stage> FitMartingale(Replay replay) => [];

    protected override (BoundGrids, StateSpace, Func<PathSet, IPenalty>) DesignBound()
    {
        var grids = BoundGrids.ForAuction(policy.Space, spaces, Settings);
        return (grids, policy.Space, paths => Model.Market.IsRandom ? new NestedPenalty(policy, paths, grids.Inner) : new NoPenalty());
    }

    protected override IEnumerable<Stage> Analyse(Replay replay)
    {
        Findings.Notes.Add("There are no trigger prices and no rolling intrinsic value, because under an auction no flow answers "
            + "to one step's price.");
        return Bump(replay);
    }

    protected override StoredPolicy Store(Settings used) => StoredAuctionPolicy.Of(policy, used);
}
