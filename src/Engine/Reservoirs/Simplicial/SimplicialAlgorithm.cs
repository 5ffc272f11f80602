namespace Sluice.Engine.Reservoirs;

/// <summary>The methods of Zéphyr, Lamond and Lang: one backward pass that fills a grid over each step's box of levels.</summary>
internal sealed class SimplicialAlgorithm(AlgorithmState state, Func<VertexGrid, Settings, int, VertexRule> makeRule)
    : ReservoirAlgorithm(state)
{
    private readonly List<(int Step, int Vertices, double[] Sample, double Bound, double? Target)> grids = [];
    private bool isBoundCertain;

    protected override void Report(Findings findings)
    {
        var rows = (
            from grid in grids
            orderby grid.Step
            from model in Enum.GetValues<ErrorModel>()
            select (Grid: grid, Model: model, Estimate: ErrorEstimate.Of(model, grid.Sample))).ToArray();
        findings.Tables.Add(new Table("approximation_error",
        [
            Columns.Of("step", rows.Select(row => (double)row.Grid.Step)),
            Columns.Of("vertices", rows.Select(row => (double)row.Grid.Vertices)),
            new("distribution", Labels: [.. rows.Select(row => JsonNamingPolicy.KebabCaseLower.ConvertName($"{row.Model}"))]),
            Columns.Of("largest_sampled", rows.Select(row => row.Grid.Sample.Max())),
            Columns.Of("estimate", rows.Select(row => row.Estimate.Unbiased)),
            Columns.Of("lower", rows.Select(row => row.Estimate.Lower)),
            Columns.Of("upper", rows.Select(row => row.Estimate.Upper)),
            Columns.Of("maximum_likelihood", rows.Select(row => row.Estimate.MaximumLikelihood)),
        ]));
        ErrorEstimate worst = rows.Where(row => row.Model == ErrorModel.Uniform).MaxBy(row => row.Estimate.Unbiased).Estimate;
        findings.Figures["in_sample_value"] = State.ValueFunctions[0].Vertices[0].Value;
        findings.Figures["approximation_error"] = worst.Unbiased;
        findings.Figures["approximation_error_lower"] = worst.Lower;
        findings.Figures["approximation_error_upper"] = worst.Upper;
        if (isBoundCertain)
            findings.Figures["approximation_error_bound"] = grids.Max(grid => grid.Bound);
        findings.Notes.AddRange(Notes());
    }

    protected override IEnumerable<ReservoirRound> Rounds()
    {
        for (int step = System.Steps; step > 0; step--)
        {
            Progress = new Progress("Fitting the policy", System.Steps - step, System.Steps);
            foreach (ReservoirRound round in FillGrid(step))
                yield return round;
        }
        yield return Evaluate(0, BackwardStepKind.Grid, [System.Initial]);
        Followed = Approximation.Inner;
        foreach (ReservoirRound round in Simulate(Followed, Scenarios.Validation, PilotPaths))
            yield return round;
        foreach (ReservoirRound round in Test(TestError * Math.Abs(Value)))
            yield return round;
    }

    private IEnumerable<ReservoirRound> FillGrid(int step)
    {
        (double[] low, double[] high) = State.Plan.Feasible.Box(step);
        var grid = new VertexGrid(low, high);
        VertexRule rule = makeRule(grid, Settings, step);
        isBoundCertain = rule is ExhaustiveRule;

        // The steps' errors add up, so each gets an equal part of a gap, and of the time that is left.
        Func<double>? target = Settings switch
        {
            { ErrorTarget: { } error } => () => error,
            { Gap: { } gap } => () => gap * Math.Abs(grid.Vertices.Max(vertex => vertex.Value)) / System.Steps,
            _ => null,
        };
        double? deadline = State.Seconds + ((Settings.TimeLimit - State.Seconds) / step);
        foreach (double[][] points in rule.Rounds(Settings.Vertices!.Value, target))
        {
            yield return Evaluate(step, BackwardStepKind.Grid, points);
            Array.ForEach(State.LastVertices, grid.Add);
            if (State.Seconds >= deadline)
                break;
        }
        grids.Add((step, grid.Vertices.Count, rule.SampleErrorBounds(), rule.ErrorBound(), target?.Invoke()));
    }

    private IEnumerable<string> Notes()
    {
        if (Settings.Bound)
            yield return "There is no upper bound: this method's slopes bound only its own approximation. "
                + $"'{ReservoirSettings.Sddp}' gives one.";
        if (System.Inflows.IsSample)
            yield return $"The policy is fitted on a sample of {Settings.Outcomes} inflow outcomes a step, "
                + "and valued on fresh draws from the distribution.";
        int missed = grids.Count(grid => grid.Bound > grid.Target);
        if (missed > 0)
            yield return $"At {missed} of the {System.Steps} steps the limit on vertices{(Settings.TimeLimit is null ? "" : " or time")} "
                + "came before the error target.";
    }
}
