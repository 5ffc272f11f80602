namespace Sluice.Engine.Storage;

/// <summary>What every regression method shares for a store: the defaults, and the appraisal of the policy that it fits.</summary>
internal abstract class StoragePlan : ScriptedPlan
{
    private readonly Lazy<StateSpace> space;
    private readonly IBasisFunctions functions;
    private readonly IBasisFunctions valueFunctions;

    protected StoragePlan(StorageModel model, Settings settings)
    {
        Market market = model.Market;
        settings.ValidateForRegression();
        settings = market.Supplied?.Limit(settings) ?? settings;
        Spaces = new StateSpaces(model);
        int nodes = settings.Nodes ?? (market.IsRandom ? Spaces.DefaultNodes : Spaces.Fine(Budgets.KnownPriceMoves));
        MemoryLimit.RequireHere(Spaces.LeastBytes(nodes));
        (space, int rows) = Spaces.For(nodes);

        int paths = market.IsRandom ? PathSet.WholePairs(settings.Paths) ?? DefaultPaths(model) : 2;
        settings = settings with { Paths = paths, TestPaths = PathSet.WholePairs(settings.TestPaths), Nodes = nodes };
        Settings = Bases.WithDefaults(settings, market, paths);
        functions = Bases.Create(Settings, market);
        valueFunctions = Bases.ForValueFunction(Settings, market);
        EstimatedBytes = model.Periods is null ? BytesFor(market, rows) : BytesFor(market, model.Periods, rows);
    }

    public override Settings Settings { get; }

    public override long EstimatedBytes { get; }

    protected StateSpaces Spaces { get; }

    protected StateSpace Space => space.Value;

    protected PathSet TrainingPaths => new(new RandomStream(Settings.Seed, Purpose.Training), Settings.Paths!.Value);

    public override IEnumerable<Stage> Script(Replay replay)
    {
        var basis = Basis.LayOut(functions, Space.Model.Market, Settings.Seed, Space.Model.Periods is { } periods ? periods.IsKnown : null);
        (BackwardPass pass, Func<double[][], Appraisal> appraise) = Fit(basis);
        yield return pass;
        foreach (Stage stage in appraise(replay.Output).Script(replay))
            yield return stage;
    }

    /// <summary>The method's backward pass in the basis that the settings name, and the way from its fits to their appraisal.</summary>
    protected abstract (BackwardPass Pass, Func<double[][], Appraisal> Appraise) Fit(Basis basis);

    protected Appraisal Appraise(StoragePolicy policy) => new StepwiseAppraisal(policy, Space, Spaces, valueFunctions, Settings);

    private int DefaultPaths(StorageModel model) => model.Periods is null
        ? 2048 * (int)Math.Clamp(Budgets.FittingMoves / Spaces.FittingWork(Space), 2, 10)
        : Spaces.AuctionPaths(Space);

    private long BytesFor(Market market, Periods periods, int rows)
    {
        int regressors = functions.Size + new Surprises(market, periods, int.MaxValue).Count;
        double fits = sizeof(double) * (double)periods.Count * LeastSquares.FitStride(rows) * regressors;
        double sums = sizeof(double) * (double)new LeastSquares(regressors, rows).StatisticsLength;
        double perPath = BackwardPaths.BytesPerPath(market) + (sums / AuctionPass.BlockSize);
        double planned = sizeof(double) * (double)periods.Longest * rows * AuctionPolicy.SimulatedTogether(periods, rows);
        return (long)(fits + (TrainingPaths.Count * perPath) + planned + AppraisalBytes(market, rows));
    }

    private long BytesFor(Market market, int rows)
    {
        int fitted = functions.Size + (Appraisal.HasMartingale(market) ? valueFunctions.Size : 0);
        double fits = sizeof(double) * (double)market.Time.Steps * LeastSquares.FitStride(rows) * fitted;
        double perPath = BackwardPaths.BytesPerPath(market) + (Settings.Iteration == Iteration.Performance ? sizeof(double) * rows : 0);
        double sums = new LeastSquares(functions.Size + (2 * market.Shocks), 1).StatisticsLength;
        double perBlock = sizeof(double) * sums * rows / functions.Size;
        return (long)(fits + (TrainingPaths.Count * perPath) + (TrainingPaths.Blocks * perBlock) + AppraisalBytes(market, rows));
    }

    private double AppraisalBytes(Market market, int rows) => 64e6 + (16e3 * rows) + (market.Time.Steps * (Settings.Detail ? 12e3 : 1e3));
}
