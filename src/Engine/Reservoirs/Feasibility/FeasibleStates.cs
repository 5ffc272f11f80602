namespace Sluice.Engine.Reservoirs;

/// <summary>
/// Feasibility cuts around the states from which every later limit can be met under every outcome. A sampled path would almost never meet
/// the ten driest weeks in a row, so the cuts are found beforehand, by trying the extreme points of each step's set from the last step
/// back. No cut ever shuts out a feasible state. One may be missed, and is then added when a policy first runs into it.
/// </summary>
/// <remarks>It looks at the steps that it is given bounds for, which need not be the system's own.</remarks>
/// <param name="lastCuts">Those that the last step's state must keep to.</param>
internal sealed class FeasibleStates(ReservoirSystem system, double[][] low, double[][] high, Hyperplane[] lastCuts)
{
    private readonly double[]?[] driest = new double[low.Length][];

    // A stage from which any next state can be reached.
    private readonly Lazy<StageProblem> anywhere = new(() => new StageProblem(
        Array.ConvertAll(system.States, state => new StageRow(state.Unit)),
        Array.ConvertAll(system.States, _ => new StageState([])),
        [.. system.States.Select((_, i) =>
            new StageDecision(PiecewiseLinear.Line(double.NegativeInfinity, double.PositiveInfinity), new Coefficient(i, 1)))],
        []));

    // Where all water can be spilled and nothing has a ramp, more of it never makes a limit harder to meet.
    private readonly bool isMoreSafer = Array.TrueForAll(system.Plants, plant => plant.CanSpill)
        && system.Layout.FirstRamp == system.Dimension && lastCuts.All(cut => cut.Slopes.Min() >= 0);

    /// <summary>By step, once <see cref="Search"/> has found them.</summary>
    public List<Hyperplane>[] Cuts { get; } = [.. low.Select((_, step) => new List<Hyperplane>(step == low.Length - 1 ? lastCuts : []))];

    private int End => low.Length - 1;

    /// <summary>The least box around a step's feasible states.</summary>
    public (double[] Low, double[] High) Box(int step)
    {
        double Reach(int i, int sign, double bound)
        {
            double[] direction = new double[system.Dimension];
            direction[i] = sign * system.Sizes.WaterValue;
            return Cuts[step].Count == 0 ? bound : Furthest(step, direction)?[i] ?? bound;
        }
        double[] least = [.. low[step].Select((bound, i) => Reach(i, -1, bound))];
        double[] most = [.. Highest(step).Select((bound, i) => Reach(i, 1, bound))];
        return (least, [.. most.Select((level, i) => level - least[i] > system.Rounding ? level : least[i])]);
    }

    /// <summary>False if it is proved that no policy meets every limit from the initial state.</summary>
    public bool Search()
    {
        for (int step = End - 1; step > 0; step--)
        {
            if (!Probe(step))
                return false;
        }
        return Walk(outcomes => outcomes[0]) && (system.Inflows.Scenarios == 1 || Walk(outcomes => outcomes[^1]));
    }

    private double[] Driest(int step) =>
        driest[step] ??= [.. Enumerable.Range(0, system.Count).Select(i => system.Inflows.Outcomes[step].Min(inflows => inflows[i]))];

    // False if the step has no feasible state at all.
    private bool Probe(int step)
    {
        // The usual case needs no search: even the emptiest state will do.
        OuterProgram.Solver solver = Solver(step);
        if (isMoreSafer && solver.Solve(low[step], Driest(step)))
            return true;

        // A step's set may have very many faces, so the search ends at a number of cuts, or of probes in a row that find none.
        int n = system.Dimension;
        int probe = 0;
        int quiet = 0;
        while (Cuts[step].Count < 20 + (12 * n) && (probe < 4 * n || quiet < 8 + (2 * n)))
        {
            if (Furthest(step, Direction(step, probe)) is not { } state)
                return false;
            if (Violated(solver, step, state) is { } cut)
            {
                Cuts[step].Add(cut);
                quiet = 0;
                continue;
            }
            probe++;
            quiet++;
        }
        return true;
    }

    // Each part, then each catchment, as empty and as full as can be with the rest opposite; then all together; then at random.
    // The rest are pulled weakly, so that those in focus come first.
    private double[] Direction(int step, int probe)
    {
        var random = new RandomStream(0, Purpose.Vertices);
        int n = system.Dimension;
        int focus = probe / 2 % n;
        int sign = probe % 2 == 0 ? -1 : 1;
        bool IsInFocus(int i) => probe < 2 * n || i >= system.Count ? i == focus : system.Network.Course(i).Contains(focus);
        double Weight(int i)
        {
            if (probe < 4 * n)
                return IsInFocus(i) ? 1 : -0.1;
            return probe < (4 * n) + 4 || random.Uniform(probe, step, n + i) < 0.5 ? 1 : -1;
        }
        double Pull(StateVariable state, int i) =>
            sign * Weight(i) * (0.5 + random.Uniform(probe, step, i)) * system.MoneyUnit / state.Unit;
        return [.. system.States.Select(Pull)];
    }

    // Follows one extreme outcome from the start, and backs up a step whenever it has to add a cut. Without randomness this is exact.
    private bool Walk(Func<double[][], double[]> choose)
    {
        var path = new double[End + 1][];
        path[0] = system.Initial;
        int step = 0;
        for (int moves = 0; step < End && moves < Budgets.FeasibilityMoves * (End + system.Count); moves++)
        {
            OuterProgram.Solver solver = Solver(step);
            if (Violated(solver, step, path[step]) is { } cut)
            {
                if (step == 0)
                    return false;
                Cuts[step].Add(cut);
                step--;
                continue;
            }
            solver.Solve(path[step], choose(system.Inflows.Outcomes[step]));
            step++;
            path[step] = NextState(solver);
        }
        return true;
    }

    private static double[] NextState(StageSolver solver)
    {
        double[] state = new double[solver.Stage.States.Length];
        solver.Read(new double[solver.Stage.Columns.Length], state);
        return state;
    }

    private Hyperplane? Violated(OuterProgram.Solver solver, int step, double[] state)
    {
        double[][] outcomes = system.Inflows.Outcomes[step];
        if (outcomes.Length > 2 && isMoreSafer && solver.Solve(state, Driest(step)))
            return null;
        return Array.TrueForAll(outcomes, inflows => solver.Solve(state, inflows))
            ? null
            : solver.Stage.UnderWorst(solver.Violated!, outcomes);
    }

    private double[] Highest(int step) => [.. high[step].Select((limit, i) => Math.Min(limit, system.Sizes.Reach[i]))];

    private double[]? Furthest(int step, double[] direction)
    {
        double[] highest = Highest(step);
        var solver = new OuterProgram.Solver(
            new OuterProgram(system, anywhere.Value, Between(low[step], highest), [new Hyperplane(0, direction)], Cuts[step]));
        return solver.Solve() ? [.. NextState(solver).Select((part, i) => Math.Clamp(part, low[step][i], highest[i]))] : null;
    }

    private OuterProgram.Solver Solver(int step)
    {
        StageProblem stage = system.StageAt(step, Approximation.Outer);
        Hyperplane nothing = new(0, new double[system.Dimension]);
        return new(new OuterProgram(system, stage, Between(low[step + 1], high[step + 1]), [nothing], Cuts[step + 1]));
    }

    private static PiecewiseLinear[] Between(double[] low, double[] high) =>
        [.. low.Select((least, i) => PiecewiseLinear.Line(least, high[i]))];
}
