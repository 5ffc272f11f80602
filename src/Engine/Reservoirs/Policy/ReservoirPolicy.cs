namespace Sluice.Engine.Reservoirs;

/// <summary>One step's decision, and what the <see cref="Ledger"/> says of it.</summary>
internal sealed record ReservoirDecision(StageChoice Choice, double[] Cells)
{
    public double[] Of(Series series) => Cells[series.First..(series.First + series.Labels.Length)];
}

/// <summary>A stored reservoir policy, ready to operate.</summary>
internal sealed class ReservoirPolicy
{
    // Version 2 has the same arrays. Its state may hold more than the levels, and its case keys that an earlier release would pass over.
    private const int Version = 2;

    private readonly double[][] vertices;
    private readonly Approximation followed;
    private readonly bool isGrid;

    /// <exception cref="ProblemException">It is damaged, or of a later release.</exception>
    public ReservoirPolicy(StoredPolicy stored)
    {
        if (stored.Job.Problem is not ReservoirProblem problem
            || stored.Arrays.GetValueOrDefault("format") is not [[1 or Version, double approximation, > 0 and double tolerance]])
        {
            throw new ProblemException("policy", $"it is not a reservoir policy of version 1 to {Version}. Upgrade Sluice if it is newer.");
        }
        System = new ReservoirSystem(problem, stored.Job.Settings, tolerance);
        vertices = stored.Rows("vertices", System.Steps + 1);
        if (Array.Exists(vertices, row => row.Length % Vertex.Length(System.Dimension) != 0))
            throw StoredPolicy.Damaged("vertices");
        followed = (Approximation)approximation;
        isGrid = ReservoirSettings.IsGrid(stored.Job.Settings);
    }

    public ReservoirSystem System { get; }

    public static StoredPolicy Store(ReservoirSystem system, Settings settings, IEnumerable<ValueFunction> steps, Approximation followed) =>
        new(new Job(system.Problem, settings), new Dictionary<string, double[][]>
        {
            ["format"] = [[Version, (int)followed, system.Tolerance]],
            ["vertices"] = [.. steps.Select(function => Vertex.ToRow(function.Vertices))],
        });

    public ValueFunction ValueFunctionAt(int step) => new(System, step, isGrid, Vertex.FromRow(vertices[step], System.Dimension));

    /// <summary>Decides for any state and inflows, within the case's limits and outcomes or not.</summary>
    public ReservoirDecision Decide(int step, double[] state, double[] inflows)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)step, (uint)System.Steps, nameof(step));
        ArgumentOutOfRangeException.ThrowIfNotEqual(state.Length, System.Dimension, nameof(state));
        ArgumentOutOfRangeException.ThrowIfNotEqual(inflows.Length, System.Count, nameof(inflows));
        var rule = new DecisionRule(System, ValueFunctionAt(step + 1), followed);
        StageChoice choice = rule.Decide(state, inflows);
        double[] cells = new double[System.Ledger.Cells];
        System.Ledger.Post(step, choice, rule.Prices(state, inflows, choice), cells);
        return new ReservoirDecision(choice, cells);
    }

    /// <summary>A step's cuts and feasibility cuts, in the step's own money, as another case's <c>terminal.cuts</c> reads them.</summary>
    public Table Cuts(int step)
    {
        if (isGrid)
        {
            throw new ProblemException("method",
                $"a grid's planes are not cuts, as they may lie below the value. Value the case with '{ReservoirSettings.Sddp}'.");
        }
        ValueFunction function = ValueFunctionAt(step);
        Hyperplane[] cuts = function.Cuts();
        Hyperplane[] planes = [.. cuts, .. function.FeasibilityCuts];
        double Scale(int k) => k < cuts.Length ? System.Discount.Immediate[step] : 1;
        return new Table("cuts",
        [
            new("kind", Labels: [.. planes.Select((_, k) => k < cuts.Length ? "value" : "feasibility")]),
            Columns.Of("intercept", planes.Select((plane, k) => plane.Intercept / Scale(k))),
            .. System.Layout.Names.Select((name, i) => Columns.Of(name, planes.Select((plane, k) => plane.Slopes[i] / Scale(k)))),
        ]);
    }
}
