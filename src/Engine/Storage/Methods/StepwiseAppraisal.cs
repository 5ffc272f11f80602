namespace Sluice.Engine.Storage;

/// <summary>The appraisal of a store that decides a step at a time.</summary>
/// <param name="space">The states that the settings gave, to which a method may have added rows for its policy.</param>
/// <param name="valueFunctions">The basis of the martingale.</param>
internal sealed class StepwiseAppraisal(
    StoragePolicy policy, StateSpace space, StateSpaces spaces, IBasisFunctions valueFunctions, Settings settings)
    : StorageAppraisal(policy, policy.OwnEstimate(), space.Model, settings)
{
    // The value function is fitted with no noise, on so few paths that the blocks must be small to be shared out.
    private const int ValueFitBlockSize = 256;

    // A larger block sorts into tighter groups, and is taken where there are still enough blocks to share out.
    protected override PathSet FirstTestPaths =>
        Paths(Purpose.Testing, Settings.TestPaths ?? UsualTestPaths, Settings.TestPaths >= 65_536 ? 2048 : BlockSize);

    // Toward a gap, it grows with the fitting paths.
    protected override double AffordablePaths =>
        Math.Min((Model.Market.HasHistory ? Budgets.HistoryTestPathSteps : Budgets.TestPathSteps) / Model.Steps, MostTestPaths)
        * Math.Max(1, Settings.Gap is null ? 1 : Settings.Paths!.Value / 20_000.0);

    private int UsualTestPaths =>
        Model.Market.HasHistory ? 1024 * (int)Math.Clamp(AffordablePaths / 1024, 1, DefaultTestPaths / 1024) : DefaultTestPaths;

    private int BlockSize => Model.Market.HasHistory ? ValueFitBlockSize : PathSet.UsualBlockSize;

    protected override IEnumerable<Stage> FitMartingale(Replay replay)
    {
        var basis = Basis.LayOut(valueFunctions, Model.Market, Settings.Seed);
        int blocks = Math.Max(Math.Max(4, valueFunctions.Size / 6), Settings.Paths!.Value / 8192);
        PathSet paths = Paths(Purpose.ValueFit, ValueFitBlockSize * blocks, ValueFitBlockSize);
        yield return new LsmcByNodePass(policy.Space, basis, paths, Iteration.Value, policy) { Title = "Fitting the value function" };
        Martingale = policy with { Basis = basis, Fits = replay.Output };
    }

    protected override (BoundGrids, StateSpace, Func<PathSet, IPenalty>) DesignBound()
    {
        var grids = BoundGrids.For(space, spaces, Settings, valueFunctions.Size);
        return (grids, policy.Space, MartingalePenalty.Of(Model.Market, Martingale, grids.Inner));
    }

    protected override IEnumerable<Stage> Analyse(Replay replay)
    {
        var triggers = new TriggerPrices(policy, Settings.Seed);
        yield return triggers;
        Findings.Tables.Add(triggers.Table(replay.Tallies));
        if (!Model.Market.IsRandom)
            yield break;

        foreach (Stage stage in Roll(replay).Concat(Bump(replay)))
            yield return stage;
    }

    protected override StoredPolicy Store(Settings used) => StoredStoragePolicy.Of(policy.Space, policy.Basis, policy.Fits, used);

    private IEnumerable<Stage> Roll(Replay replay)
    {
        if (RollingIntrinsic.Obstacle(Model) is { } obstacle)
        {
            Findings.Notes.Add($"There is no rolling intrinsic value, because {obstacle}.");
            yield break;
        }

        const string Title = "Rolling the intrinsic schedule";
        var rolling = new RollingIntrinsic(policy.Space);
        int affordable = FirstPaths(RollingIntrinsic.MostPaths, Budgets.RollingPathSteps / Model.Steps).Count;
        int count = Math.Max(RollingIntrinsic.FewestPaths, affordable);
        PathSet paths = TestPaths with { Count = count, BlockSize = RollingIntrinsic.BlockSize };
        yield return new ForwardRun(rolling, paths) { Title = Title, Earnings = Earnings, Martingale = Martingale };

        Estimate rolled = Earnings.Value(replay.Tallies);
        yield return new SerialStage(Title, cancellation => rolling.WithoutRolling(cancellation));
        rolling.Report(rolled with { Value = rolled.Value - replay.Tallies[0] }, Findings);
    }
}
