namespace Sluice.Engine.Reservoirs;

/// <summary>A checked <see cref="ReservoirProblem"/> as numbers, and as a stage problem for each step.</summary>
internal sealed class ReservoirSystem : IMultistageProblem
{
    // By side and step, each built when it is first asked for.
    private readonly StageProblem?[][] stages;

    /// <param name="tolerance">That of a stored policy. By default it follows from the gap.</param>
    public ReservoirSystem(ReservoirProblem problem, Settings settings, double? tolerance = null)
    {
        RequireRoom(problem);
        Problem = problem;
        Network = new Network(problem.Reservoirs);
        Layout = new StateLayout(problem, Network);
        Power = new PowerSystem(problem, Network);
        Inflows = new InflowModel(problem, settings.Outcomes ?? InflowModel.DefaultSampleSize, settings.Seed);
        Tolerance = tolerance ?? ToleranceFor(settings);
        Discount = new DiscountFactors(problem);
        Levels = [.. Enumerable.Range(0, Count).Select(i => new LevelLimits(problem, i))];
        double[][] ByStep(Func<LevelLimits, double[]> limit, double others) => [.. Enumerable.Range(0, Steps + 1).Select(step =>
            Layout.Names.Select((_, i) => i < Count ? limit(Levels[i])[step] : others).ToArray())];
        Low = ByStep(level => level.Low, others: 0);
        High = ByStep(level => level.High, others: double.PositiveInfinity);

        double[] passing = Passing();
        double Fullest(int i) => Math.Min(Math.Abs(Initial[i]) + passing[i], Dense.Largest(Levels[i].High));
        WaterUnit = Magnitudes.OrOne(Enumerable.Range(0, Count).Max(i => Math.Max(Fullest(i), passing[i] / Steps)));
        Plants = [.. passing.Select((total, i) => new Plant(problem, i, Power, total > 0 ? total / Steps : WaterUnit, Tolerance))];
        Terminal = new TerminalValue(
            problem, Layout.Names, Low[Steps][..Count], High[Steps][..Count], Discount.Immediate[Steps], WaterUnit, Tolerance);
        Sizes = new Magnitudes(this);
        Ledger = new Ledger(this);

        IsOuterAttainable = Array.TrueForAll(Plants, plant => plant.IsExact || plant.Area < 0);
        var outer = new StageProblem?[Steps];
        stages = [outer, Array.TrueForAll(Plants, plant => plant.IsExact) ? outer : new StageProblem?[Steps]];
    }

    public ReservoirProblem Problem { get; }

    public TimeGrid Time => Problem.Time;

    public int Steps => Time.Steps;

    /// <summary>The reservoirs, whose levels are the first parts of the state.</summary>
    public int Count => Network.Count;

    /// <summary>The parts of the state.</summary>
    public int Dimension => Layout.Names.Length;

    /// <summary>
    /// What a program's cost is reckoned by: its rows, or their geometric mean with the state's where most are not a cut's or a vertex's.
    /// </summary>
    public double ProgramSize => Math.Sqrt((Dimension + 2.0) * (Dimension + 2 + StageAt(0, Approximation.Outer).Basis.Free.Length));

    public Network Network { get; }

    public StateLayout Layout { get; }

    public PowerSystem Power { get; }

    public InflowModel Inflows { get; }

    public DiscountFactors Discount { get; }

    /// <summary>How closely, as a share, lines must follow the concave formulas.</summary>
    public double Tolerance { get; }

    public LevelLimits[] Levels { get; }

    public Plant[] Plants { get; }

    public TerminalValue Terminal { get; }

    public Magnitudes Sizes { get; }

    public Ledger Ledger { get; }

    /// <summary>The size of a large level or flow.</summary>
    public double WaterUnit { get; }

    public double MoneyUnit => WaterUnit * Sizes.WaterValue;

    /// <summary>A breach of a limit on water by no more than this is rounding.</summary>
    public double Rounding => Breaches.Rounding * WaterUnit;

    public StateVariable[] States => Sizes.States;

    public double[] Initial => Layout.Initial;

    public double[][] Low { get; }

    public double[][] High { get; }

    public bool IsOuterAttainable { get; }

    ITerminalValue IMultistageProblem.Terminal => Terminal;

    public double[][] OutcomesAt(int step) => Inflows.Tour(step);

    public StageProblem StageAt(int step, Approximation side) =>
        LazyInitializer.EnsureInitialized(ref stages[(int)side][step], () => new StageBuilder(this, step, side).Build());

    /// <summary>The nearest state that is within a step's limits.</summary>
    public double[] Clamp(double[] state, int step) => [.. state.Select((part, i) => Math.Clamp(part, Low[step][i], High[step][i]))];

    /// <summary>The terminal value of the state that a path ends with, which a breach may have left outside its limits.</summary>
    public double TerminalValueAt(double[] state) => Terminal.At(Clamp(state, Steps));

    // Every step has its own limits, terms and rows of each table, before any vertex is made.
    private static void RequireRoom(ReservoirProblem problem)
    {
        const int MostLevels = 2_000_000, MostDecisions = 5_000_000;
        if ((long)problem.Time.Steps * problem.Reservoirs.Count > MostLevels)
            throw new ProblemException("time", $"steps × reservoirs is past the limit of {MostLevels:N0}.");
        long parts = problem.Reservoirs.Count + problem.Links.Count + problem.Pumps.Count
            + problem.Areas.Sum(area => 1L + area.Thermal.Count + area.Deficit.Count);
        if (parts * problem.Time.Steps * Math.Max(1, problem.Blocks.Count) > MostDecisions)
            throw new ProblemException("time", $"steps × blocks × plants, units and links is past the limit of {MostDecisions:N0}.");
    }

    // All the water that may pass each reservoir. It gives the sizes that matter even where a limit is set huge to mean "none".
    private double[] Passing()
    {
        double Own(int i) => Initial[i] - Levels[i].Low.Min() + Inflows.Means.Sum(means => Math.Abs(means[i]))
            + Enumerable.Range(0, Layout.Delays[i]).Sum(wait => Initial[Layout.Arriving(i, wait)]);
        double[] passing = Network.WithUpstream([.. Enumerable.Range(0, Count).Select(Own)]);
        foreach (PowerSystem.Lift pump in Power.Pumps)
        {
            foreach (int reached in Network.Course(pump.To))
                passing[reached] = Math.Max(passing[reached], passing[pump.From]);
        }
        return passing;
    }

    private double ToleranceFor(Settings settings)
    {
        // The default gap depends on the curves, so 1e-5 stands in for it while they are built for a tree that may be walked.
        bool isCoarse = ReservoirSettings.IsGrid(settings) || Inflows.Scenarios > Budgets.TreeNodes || Inflows.IsSample;
        double gap = settings.Gap ?? (isCoarse ? ReservoirSettings.SimulatedGap : 1e-5);

        // Chords and tangents may use up a fifth of the gap. The limits keep them clear of rounding, and close enough for a loose gap.
        return Math.Clamp(gap / 5, 2e-8, 1e-4);
    }
}
