namespace Sluice.Engine.Solving;

/// <summary>
/// One step's approximate value function: its vertices, and the linear programs that they give the step before it.
/// It never changes: adding vertices makes another.
/// </summary>
/// <param name="isGrid">Whether it is one of the paper's grids, whose planes are tangent to the inner approximation only.</param>
/// <param name="before">The same with only the first of the vertices, whose work is not done again.</param>
internal sealed class ValueFunction(IMultistageProblem problem, int step, bool isGrid, Vertex[] vertices, ValueFunction? before = null)
{
    private readonly Lock gate = new();

    // It may lag behind the vertices, so that a coordinator sends the next round out before anyone works it out.
    // Two cuts whose heights differ by 1e-13 of a typical value are the same but for rounding.
    private CutSelection selection = before?.selection ?? new(1e-13 * problem.MoneyUnit);
    private OuterProgram? outer, attainable, unguarded, relaxed;
    private InnerProgram? inner, constrained;

    public int Step => step;

    public IReadOnlyList<Vertex> Vertices => vertices;

    public Hyperplane[] FeasibilityCuts { get; } =
        [.. Array.FindAll(vertices, vertex => vertex.Kind == VertexKind.FeasibilityCut).Select(vertex => vertex.Plane)];

    public bool HasCuts => vertices.Length > FeasibilityCuts.Length;

    public bool HasValues { get; } = Array.Exists(vertices, vertex => vertex.Kind == VertexKind.Valued);

    /// <summary>The step before, with the future valued by the cuts. Its value is a bound.</summary>
    public OuterProgram Outer => Cached(ref outer, () => ByCuts(problem.StageAt(step - 1, Approximation.Outer), FeasibilityCuts));

    /// <summary>The same, with only decisions that can really be taken.</summary>
    public OuterProgram Attainable =>
        problem.IsOuterAttainable ? Outer : Cached(ref attainable, () => ByCuts(AttainableStage, FeasibilityCuts));

    /// <summary>That without the feasibility cuts.</summary>
    public OuterProgram Unguarded => Cached(ref unguarded, () => ByCuts(AttainableStage, []));

    /// <summary>The program where no decision meets every limit. It breaks them at the prices of <see cref="Breaches"/>.</summary>
    public OuterProgram Relaxed => Cached(ref relaxed, () =>
    {
        PiecewiseLinear Soften(PiecewiseLinear term, int i)
        {
            double price = Breaches.OfState(problem.States.Length) * problem.States[i].Penalty;
            return term.ExtendedUp(-price).ExtendedDown(double.NegativeInfinity, price);
        }
        PiecewiseLinear[] terms = [.. StateTerms(withTerminal: !isGrid).Select(Soften)];
        double cutPrice = Breaches.OfCut * problem.States[0].Penalty;
        return new OuterProgram(problem, AttainableStage.Relaxed, terms, Cuts(), FeasibilityCuts, cutPrice);
    });

    /// <summary>The step before, with the future valued by interpolation between the vertices.</summary>
    public InnerProgram Inner =>
        Cached(ref inner, () => new(problem, InnerStage, Array.ConvertAll(InnerStage.States, state => state.Term), Valued(), []));

    /// <summary>The same, with rows that hold the next state inside its limits and the feasibility cuts. It may be infeasible.</summary>
    public InnerProgram Constrained =>
        Cached(ref constrained, () => new(problem, InnerStage, StateTerms(withTerminal: false), Valued(), FeasibilityCuts));

    private StageProblem InnerStage => problem.StageAt(step - 1, Approximation.Inner);

    private StageProblem AttainableStage => problem.IsOuterAttainable ? problem.StageAt(step - 1, Approximation.Outer) : InnerStage;

    public ValueFunction With(Vertex[] added) => added.Length == 0 ? this : new(problem, step, isGrid, [.. vertices, .. added], this);

    public Hyperplane LowestCut(double[] state) => Cuts().MinBy(cut => cut.At(state))!;

    /// <summary>The cuts that the programs hold. With none yet the future counts for nothing: a policy, though not a bound.</summary>
    public Hyperplane[] Cuts()
    {
        bool[]? used = CurrentSelection()?.LowestSomewhere();
        bool IsUsed(Vertex vertex, int k) => vertex.Kind != VertexKind.FeasibilityCut && (used?[k] ?? !IsPenalised(vertex.Plane));
        Hyperplane[] cuts = [.. vertices.Where(IsUsed).Select(vertex => vertex.Plane)];
        return cuts.Length > 0 ? cuts : [new Hyperplane(0, new double[problem.States.Length])];
    }

    // A grid's plane that is steeper than anything real owes that to the inner program's penalty.
    private bool IsPenalised(Hyperplane plane)
    {
        for (int i = 0; i < plane.Slopes.Length; i++)
        {
            if (Math.Abs(plane.Slopes[i]) > (0.5 + Breaches.Rounding) * problem.States[i].Penalty)
                return true;
        }
        return false;
    }

    // Threads that come together would each build the same program.
    private T Cached<T>(ref T? program, Func<T> build) where T : class
    {
        lock (gate)
            return program ??= build();
    }

    private CutSelection? CurrentSelection()
    {
        lock (gate)
            return isGrid ? null : selection = selection.Over(vertices);
    }

    private OuterProgram ByCuts(StageProblem stage, Hyperplane[] feasibilityCuts) =>
        new(problem, stage, StateTerms(withTerminal: !isGrid), Cuts(), feasibilityCuts);

    private Vertex[] Valued()
    {
        CutSelection? current = CurrentSelection();
        return [.. vertices.Where((vertex, k) => vertex.Kind == VertexKind.Valued && current?.IsRepeated(k) != true)];
    }

    // At the end each part's own terminal value is taken whole, and only the joint one by cuts.
    private PiecewiseLinear[] StateTerms(bool withTerminal) => [.. InnerStage.States.Select((state, i) =>
    {
        PiecewiseLinear limited = withTerminal && step == problem.Steps
            ? problem.Terminal.Tangents[i]
            : PiecewiseLinear.Line(problem.Low[step][i], problem.High[step][i]);
        return state.Term?.Plus(limited) ?? limited;
    })];
}
