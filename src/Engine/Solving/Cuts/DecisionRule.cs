namespace Sluice.Engine.Solving;

/// <summary>How well a decision keeps to the limits.</summary>
internal enum Compliance
{
    Safe,

    /// <summary>It meets this step's limits, but under some outcomes a later one cannot be met.</summary>
    AtRisk,

    /// <summary>No decision meets this step's limits, and this one breaks them least.</summary>
    Breach,
}

/// <summary>What a policy does at one step.</summary>
/// <param name="Amounts">One for each of the stage's decisions.</param>
/// <param name="Value">The step's earnings and the future's value, as the program saw them.</param>
/// <param name="NextSlopes">The slopes that the next step's value is expected to have.</param>
internal sealed record StageChoice(
    StageProblem Stage, double[] Amounts, double[] NextState, double Value, double[] NextSlopes, Compliance Compliance)
{
    public double Cash => Stage.Cash(Amounts, NextState);
}

/// <summary>The policy at one step, for training, valuing and operating alike. One thread uses it at a time.</summary>
internal sealed class DecisionRule(IMultistageProblem problem, ValueFunction next, Approximation followed)
{
    // Well inside the rounding, so that the next step accepts whatever this one calls safe.
    private const double AllowedExcess = Breaches.Rounding / 100;

    private readonly double[] low = problem.Low[next.Step], high = problem.High[next.Step];
    private OuterProgram.Solver? outer, unguarded, relaxed;
    private InnerProgram.Solver? inner, constrained;

    // The choice that the outer solver gave last.
    private StageChoice? priced;

    private OuterProgram.Solver Outer => outer ??= new(next.Attainable);

    public StageChoice Decide(double[] state, double[] outcome)
    {
        if (followed == Approximation.Inner && next.HasValues)
        {
            // The smaller program comes first, as its penalty usually keeps to the limits.
            inner ??= new(next.Inner);
            if (inner.Solve(state, outcome) && Read(inner) is var choice && inner.Imbalance <= AllowedExcess
                && Judge(choice) == Compliance.Safe)
            {
                return Settle(choice, isWithinLimits: true);
            }
            constrained ??= new(next.Constrained);
            if (constrained.Solve(state, outcome) && Read(constrained) is var within && constrained.Imbalance <= AllowedExcess)
                return Settle(within, isWithinLimits: true);
        }
        if (Outer.Solve(state, outcome))
            return priced = Settle(Read(Outer), isWithinLimits: true);
        relaxed ??= new(next.Relaxed);
        if (!relaxed.Solve(state, outcome))
            throw new InvalidOperationException($"The relaxed program of step {next.Step - 1} has no solution.");
        StageChoice least = Read(relaxed);
        return Settle(least with { Compliance = Judge(least) }, isWithinLimits: false);
    }

    /// <summary>
    /// What a unit more on each right side is worth, straight after a choice. It is always by the cuts, since the inner and the relaxed
    /// program's duals hold their penalties. Where a limit had to go, it is with the limit moved to where the choice left it.
    /// </summary>
    public double[] Prices(double[] state, double[] outcome, StageChoice choice)
    {
        if (ReferenceEquals(choice, priced) || (choice.Compliance == Compliance.Safe && Outer.Solve(state, outcome)))
            return [.. Outer.Prices];
        unguarded ??= new(next.Unguarded);
        double[] sides = unguarded.RightSides;
        Array.Clear(sides);
        for (int i = 0; i < low.Length; i++)
            sides[i] = Math.Clamp(choice.NextState[i], low[i], high[i]);
        for (int j = 0; j < unguarded.Stage.Decisions.Length; j++)
            StageProblem.AddTo(sides, choice.Stage.Decisions[j].Column, choice.Amounts[j]);
        return unguarded.Solve()
            ? [.. unguarded.Prices]
            : throw new InvalidOperationException($"The program of step {next.Step - 1} does not allow its own decision.");
    }

    /// <summary>
    /// How much more the step and its future are worth, by the cuts, under one of its outcomes than on average. Its mean is 0, and with
    /// exact cuts it would be all of the step's luck. It is 0 from a state that some outcome makes infeasible.
    /// </summary>
    public double Surprise(double[] state, double[] drawn)
    {
        double[][] outcomes = problem.OutcomesAt(next.Step - 1);
        double sum = 0;
        double own = 0;
        foreach (double[] outcome in outcomes)
        {
            if (!Outer.Solve(state, outcome))
                return 0;
            sum += Outer.Value;
            own = outcome == drawn ? Outer.Value : own;
        }
        return own - (sum / outcomes.Length);
    }

    private static StageChoice Read(StageSolver solver)
    {
        StageProblem stage = solver.Stage;
        double[] columns = new double[stage.Columns.Length];
        double[] nextState = new double[stage.States.Length];
        solver.Read(columns, nextState);
        return new StageChoice(stage, stage.Split(columns), nextState, solver.Value, solver.NextSlopes(), Compliance.Safe);
    }

    // Puts exactly on a limit what rounding has left beside it: a few last bits inside, or anywhere that it can be outside.
    private StageChoice Settle(StageChoice choice, bool isWithinLimits)
    {
        for (int i = 0; i < low.Length; i++)
        {
            double inside = 1e-14 * problem.States[i].Unit;
            double outside = isWithinLimits ? double.PositiveInfinity : Breaches.Rounding * problem.States[i].Unit;
            ref double value = ref choice.NextState[i];
            if (value < low[i] + inside && value > low[i] - outside)
                value = low[i];
            else if (value > high[i] - inside && value < high[i] + outside)
                value = high[i];
        }
        return choice;
    }

    private Compliance Judge(StageChoice choice)
    {
        double excess = 0;
        for (int i = 0; i < low.Length; i++)
            excess = Math.Max(excess, Math.Max(low[i] - choice.NextState[i], choice.NextState[i] - high[i]) / problem.States[i].Unit);

        // Only the relaxed stage has more decisions than the others.
        StageProblem stage = choice.Stage;
        for (int j = stage == relaxed?.Stage ? Outer.Stage.Decisions.Length : int.MaxValue; j < stage.Decisions.Length; j++)
            excess = Math.Max(excess, Math.Abs(choice.Amounts[j]) / stage.Rows[stage.Decisions[j].Column[0].Row].Unit);
        if (excess > AllowedExcess)
            return Compliance.Breach;
        double allowed = AllowedExcess * problem.States[0].Unit;
        return Array.Exists(next.FeasibilityCuts, cut => cut.At(choice.NextState) < -allowed) ? Compliance.AtRisk : Compliance.Safe;
    }
}
