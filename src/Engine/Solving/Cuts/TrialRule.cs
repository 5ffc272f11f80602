namespace Sluice.Engine.Solving;

/// <summary>
/// One step of a forward pass, which chooses where the next vertex goes. One thread uses it at a time.
/// </summary>
/// <remarks>
/// Most of a gap may lie in rare droughts, so a path draws a few outcomes and takes one in proportion to the gap between the two
/// approximations under it. The outer one is optimistic, so its policy leaps to wherever it has not been; the inner one is pessimistic, so
/// its policy stays among the vertices. Trial points halfway between the two close the gap several times faster than either.
/// </remarks>
internal sealed class TrialRule(IMultistageProblem problem, ValueFunction next, RandomStream random)
{
    // Of so many paths, one keeps to the outer policy, and every other such path draws plainly: only those are sure to close the gap.
    private const int OuterEvery = 4;

    private readonly int step = next.Step - 1;
    private readonly DecisionRule outer = new(problem, next, Approximation.Outer), inner = new(problem, next, Approximation.Inner);

    public double[] NextState(double[] state, long path)
    {
        double[][] outcomes = problem.OutcomesAt(step);
        double offset = random.Uniform(path, step);
        bool isOuter = path % OuterEvery == OuterEvery - 1;
        if (!next.HasValues || (isOuter && (outcomes.Length == 1 || path / OuterEvery % 2 == 1)))
            return outer.Decide(state, outcomes[(int)(offset * outcomes.Length)]).NextState;

        // The draws are evenly spaced, and cost about a tenth of what the vertex will.
        int draws = Math.Min(outcomes.Length, Math.Clamp(outcomes.Length / 10, 2, 8));
        double gaps = 0;
        double[] chosen = state;
        for (int draw = 0; draw < draws; draw++)
        {
            double[] outcome = outcomes[(int)((draw + offset) / draws * outcomes.Length) % outcomes.Length];
            StageChoice above = outer.Decide(state, outcome);
            StageChoice below = inner.Decide(state, outcome);
            double gap = Math.Abs(above.Value - below.Value) + (1e-15 * problem.MoneyUnit);
            gaps += gap;
            if (random.Uniform(path, step, 1 + draw) * gaps <= gap)
                chosen = isOuter ? above.NextState : Halfway(above.NextState, below.NextState);
        }
        return chosen;
    }

    private static double[] Halfway(double[] from, double[] to)
    {
        double[] middle = new double[from.Length];
        for (int i = 0; i < middle.Length; i++)
            middle[i] = (from[i] + to[i]) / 2;
        return middle;
    }
}
