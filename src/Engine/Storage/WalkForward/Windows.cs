namespace Sluice.Engine.Storage;

/// <summary>
/// Cuts a horizon into windows, and fits a policy for each by the <c>grid</c> method on a rolling horizon. A fit looks only as far beyond
/// its window as can matter to the store, and there takes each state to be worth what it is on the prices expected at the start.
/// </summary>
internal sealed class Windows
{
    // What lies further ahead than four whole cycles hardly bears on a store's choice.
    private const int CrossingsAhead = 8;

    // A window's regression starts from one known state, so few paths serve. Paths come in whole tiles.
    private const int FewestPaths = 512, MostPaths = 4096, MostAuctionPaths = 1024, Lot = 256;

    private readonly Periods? periods;
    private readonly int ahead;
    private readonly int[] starts;

    public Windows(StorageModel model, Settings settings, CancellationToken cancellation)
    {
        History = new MarketHistory(model.Problem, model.Market);
        periods = model.Periods;
        settings.ValidateForRegression();
        var spaces = new StateSpaces(model);
        int nodes = settings.Nodes ?? spaces.DefaultNodes;
        MemoryLimit.RequireHere(spaces.LeastBytes(nodes));
        Space = spaces.For(nodes).Space.Value;
        Intrinsic = PerfectForesight.Policy(Space.In(PerfectForesight.OnExpectedPrices(model, cancellation)), cancellation);

        double day = Math.Max(1, 1 / model.Problem.Time.Length(0, TimeUnit.Day));
        ahead = (int)Math.Min(model.Steps, Math.Max(Math.Round(day), CrossingsAhead * Math.Max(1, spaces.StepsToCross)));
        double stepWork = (periods is null ? spaces.FittingWork(Space) : spaces.AuctionWork(Space)) / model.Steps;
        double affordable = Budgets.WalkMoves / stepWork;

        // A window is a day, or as many as keep the looking ahead within the budget or within the work of the windows themselves.
        double mostSteps = Math.Max(affordable / FewestPaths, 2.0 * model.Steps);
        starts = Starts(1);
        for (int days = 2; FittedSteps() > mostSteps; days *= 2)
            starts = Starts(days);
        double paths = Math.Clamp(affordable / FittedSteps(), FewestPaths, periods is null ? MostPaths : MostAuctionPaths);
        settings = settings with { Paths = PathSet.WholePairs(settings.Paths) ?? Lot * (int)(paths / Lot) };
        Settings = Bases.WithDefaults(settings, model.Market, settings.Paths.Value);
    }

    public MarketHistory History { get; }

    public StateSpace Space { get; }

    public Settings Settings { get; }

    /// <summary>The optimum on the prices that were expected at the start.</summary>
    public StoragePolicy Intrinsic { get; }

    public int Count => starts.Length - 1;

    private int Steps => Space.Model.Steps;

    public Window Fit(int index, CancellationToken cancellation) => Fit(starts[index], starts[index + 1], cancellation);

    /// <summary>A policy for the steps from one up to another. Under an auction both are the edges of periods.</summary>
    public Window Fit(int start, int end, CancellationToken cancellation)
    {
        int last = Math.Min(Steps, end + ahead);
        int lastPeriod = periods?.Of(last - 1) ?? 0;
        StateSpace space = Space.In(Space.Model.In(History.Before(start, periods?.End(lastPeriod) ?? last)));
        Market market = space.Model.Market;
        var basis = Basis.LayOut(Bases.Create(Settings, market), market, Settings.Seed, periods is null ? null : periods.IsKnown);
        var paths = new PathSet(new RandomStream(Settings.Seed, Purpose.Training), Settings.Paths!.Value);
        double[][] fits = new double[periods?.Count ?? Steps][];
        if (periods is null)
        {
            if (last < Steps)
                fits[last] = Closing(last + 1, basis);
            PathRunner.Serially(new LsmcByNodePass(space, basis, paths, Iteration.Value), fits, start..last, cancellation);
            return new StepwiseWindow(new StoragePolicy(space, basis, fits), start, end);
        }

        var pass = new AuctionPass(space, basis, paths);
        if (lastPeriod + 1 < periods.Count)
            fits[lastPeriod] = Closing(periods.End(lastPeriod), basis);
        int unfitted = fits[lastPeriod] is null ? lastPeriod + 1 : lastPeriod;
        PathRunner.Serially(pass, fits, periods.Of(start)..unfitted, cancellation);
        return new AuctionWindow(pass.Policy(fits), start, end);
    }

    // A fit that gives the states at a step their intrinsic values, whatever the market: all its rows but the constant's are 0.
    private double[] Closing(int step, Basis basis)
    {
        double[] constant = Intrinsic.Fits[step - 1];
        return [.. constant, .. new double[(basis.Size - 1) * constant.Length]];
    }

    // Under an auction a window starts with a period, and so is at least one period long.
    private int[] Starts(int days)
    {
        List<int> found = [0];
        for (int step = 1, passed = 0; step < Steps; step++)
        {
            passed += Space.Model.Problem.Time.StartsDay(step) ? 1 : 0;
            if (passed < days || (periods is not null && periods.Start(periods.Of(step)) != step))
                continue;
            found.Add(step);
            passed = 0;
        }
        return [.. found, Steps];
    }

    private double FittedSteps() => starts.Skip(1).Zip(starts, (end, start) => (double)Math.Min(Steps, end + ahead) - start).Sum();
}
