namespace Sluice.Engine.Solving;

internal enum BackwardStepKind
{
    /// <summary>Only the feasibility cuts of the points that are infeasible.</summary>
    FeasibilityCuts,

    /// <summary>A feasibility cut, or a cut and an inner value.</summary>
    CutsAndValues,

    /// <summary>The paper's vertex: the value and slopes of the inner approximation.</summary>
    Grid,
}

/// <summary>
/// Bellman's equation: makes a step's vertices from the next value function, by averaging over the step's outcomes.
/// One thread uses it at a time.
/// </summary>
/// <param name="next">Null at step N, where the terminal value is read instead.</param>
internal sealed class BackwardStep(IMultistageProblem problem, int step, ValueFunction? next)
{
    private OuterProgram.Solver? outer;
    private InnerProgram.Solver? inner;

    /// <summary>The vertex at a state, or null if there is none of that kind.</summary>
    public Vertex? VertexAt(double[] state, BackwardStepKind kind) => kind switch
    {
        BackwardStepKind.Grid => Interpolate(state),
        BackwardStepKind.CutsAndValues => Cut(state, withInnerValue: true),
        _ => Cut(state, withInnerValue: false) is { Kind: VertexKind.FeasibilityCut } vertex ? vertex : null,
    };

    // A feasibility cut if the state is infeasible; else a cut above the true value function, or null while the next step has none.
    private Vertex? Cut(double[] state, bool withInnerValue)
    {
        if (next is null)
            return new Vertex(VertexKind.Valued, state, problem.Terminal.JointTangent(state), problem.Terminal.At(state));
        outer ??= new(next.Outer);
        if (Expect(outer, state) is not (double value, double[] slopes))
            return Vertex.FeasibilityCut(outer.Stage.UnderWorst(outer.Violated!, problem.OutcomesAt(step)));
        if (!next.HasCuts)
            return null;
        Hyperplane cut = Hyperplane.Through(state, value, slopes);
        return withInnerValue && next.HasValues
            ? new Vertex(VertexKind.Valued, state, cut, Interpolate(state).Value)
            : new Vertex(VertexKind.Cut, state, cut);
    }

    private Vertex Interpolate(double[] state)
    {
        inner ??= next is null ? null : new(next.Inner);
        (double value, double[] slopes) = inner is null
            ? (problem.Terminal.At(state), problem.Terminal.Slopes(state))
            : Expect(inner, state) ?? throw new InvalidOperationException($"The penalised program of step {step} has no solution.");
        return new Vertex(VertexKind.Valued, state, Hyperplane.Through(state, value, slopes), value);
    }

    // Null if some outcome has no solution.
    private (double Value, double[] Slopes)? Expect(StageSolver solver, double[] state)
    {
        double[][] outcomes = problem.OutcomesAt(step);
        double share = 1.0 / outcomes.Length;
        double value = 0;
        double[] prices = new double[solver.Prices.Length];
        foreach (double[] outcome in outcomes)
        {
            if (!solver.Solve(state, outcome))
                return null;
            value += share * solver.Value;
            for (int row = 0; row < prices.Length; row++)
                prices[row] += share * solver.Prices[row];
        }
        return (value, solver.Stage.Slopes(prices));
    }
}
