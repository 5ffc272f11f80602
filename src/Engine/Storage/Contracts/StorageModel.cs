namespace Sluice.Engine.Storage;

/// <summary>A storage problem that has been checked, in the parts that methods work with.</summary>
internal sealed class StorageModel
{
    public StorageModel(StorageProblem problem)
    {
        // Every method keeps at least this many bytes a step. It is checked first, since a million steps take seconds to check.
        MemoryLimit.RequireHere(1500.0 * problem.Time.Steps);
        Problem = problem;
        Market = new Market(problem);
        Contract = new Contract(problem);
        Cash = new CashFlows(problem, Market);
        if (problem.MaxSwitches < 0)
            throw new ProblemException("storage.max_switches", $"must be 0 or more, not {problem.MaxSwitches}.");
        Feasible = new FeasibleSets(Contract, problem.Cap);
        Periods = problem.Auction is { } auction ? new Periods(auction, problem.Time) : null;
        TypicalEnd = Rehearse();
        if (Periods is { AreHidden: true })
            RequireForecasts();
    }

    private StorageModel(StorageProblem problem, StorageModel original, double[]? multipliers = null)
    {
        Problem = problem;
        Market = new Market(problem);
        Contract = original.Contract;
        Feasible = original.Feasible;
        Periods = original.Periods;
        Cash = new CashFlows(problem, Market) { Multipliers = multipliers };
        TypicalEnd = original.TypicalEnd;
    }

    public StorageProblem Problem { get; }

    public Market Market { get; private set; }

    public Contract Contract { get; }

    public CashFlows Cash { get; }

    public FeasibleSets Feasible { get; }

    /// <summary>Those of the auction, if there is one.</summary>
    public Periods? Periods { get; }

    public int Steps => Problem.Time.Steps;

    /// <summary>The most changes of mode, where the horizon has room for more.</summary>
    public int? MaxSwitches => Problem.MaxSwitches < Steps ? Problem.MaxSwitches : null;

    /// <summary>3 where the last step's mode is part of the state, and otherwise 1.</summary>
    public int Modes => Cash.RememberMode || MaxSwitches is not null ? 3 : 1;

    /// <summary>The variables of the terminal formula on the path with no shocks.</summary>
    public double[] TypicalEnd { get; }

    /// <summary>The same store in another market. The problem may differ from this one in its factors and price only.</summary>
    public StorageModel In(StorageProblem problem) => new(problem, this);

    /// <summary>The same store, with the same factors fitted again.</summary>
    public StorageModel In(Market refitted)
    {
        var copy = (StorageModel)MemberwiseClone();
        copy.Market = refitted;
        return copy;
    }

    /// <summary>The same store with <see cref="CashFlows.Multipliers"/>.</summary>
    public StorageModel WithMultipliers(double[] multipliers) => new(Problem, this, multipliers);

    // It asks from step 1, since supplied paths have a mean from the start alone.
    private void RequireForecasts()
    {
        Panel frame = Market.FirstFrame(Simd.Widest);
        foreach ((int factor, string name) in Market.Names.Index())
        {
            if (!Cash.Read(factor) || Market.Forecast(factor, Math.Min(1, Steps - 1), frame, new Panel(1, Simd.Widest)))
                continue;
            throw new ProblemException("storage.auction.prices",
                $"'hidden' plans each period on a forecast, and '{name}' has none in closed form. Every model has one but 'paths', "
                + "a 'formula' that is not linear, and a 'diffusion' whose drift is not linear in itself alone. 'published' takes any.");
        }
    }

    // Evaluates every formula once on the path with no shocks, so that a faulty one is found before any solving.
    private double[] Rehearse()
    {
        Panel frame = Market.FirstFrame(Simd.Widest);
        Panel next = Market.NewFrame(Simd.Widest);
        var tariff = new Tariff(Cash, Simd.Widest);
        for (int step = 0; ; step++)
        {
            tariff.Load(step, frame);
            tariff.Inventory.Fill(Feasible[step].Low);
            tariff.Inventory[0] = Feasible[step].High;
            if (step == Steps)
                break;
            tariff.Evaluate();
            Market.ShocksOf(next).Clear();
            Market.Advance(step, frame, next);
            (frame, next) = (next, frame);
        }
        tariff.Terminal(new double[Simd.Widest]);
        return [.. Enumerable.Range(0, Cash.Factors).Select(factor => frame[factor, 0]), tariff.Price[0], 0, 0];
    }
}
