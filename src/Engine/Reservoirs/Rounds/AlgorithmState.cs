namespace Sluice.Engine.Reservoirs;

/// <summary>A running job's value functions, rebuilt on any machine from the job and its rows: one for each round done so far.</summary>
internal sealed class AlgorithmState(ReservoirPlan plan)
{
    private readonly ReservoirSystem system = plan.System;
    private readonly ValueFunction[] functions = [.. plan.Feasible.Cuts.Select((cuts, step) =>
        new ValueFunction(plan.System, step, ReservoirSettings.IsGrid(plan.Settings), [.. cuts.Select(Vertex.FeasibilityCut)]))];

    private RoundOutcome last;

    public ReservoirPlan Plan => plan;

    /// <summary>By step, from 0 to N.</summary>
    public IReadOnlyList<ValueFunction> ValueFunctions => functions;

    /// <summary>The rows taken in so far.</summary>
    public int Rows { get; private set; }

    /// <summary>The time spent up to the last row. It is stored, so that a replay stops where the first run did.</summary>
    public double Seconds => last.Seconds;

    /// <summary>The outcome of the last round, if it was a backward one.</summary>
    public Vertex[] LastVertices { get; private set; } = [];

    /// <summary>The outcome of the last round, if it was a forward one.</summary>
    public SimulationTally LastTally => SimulationTally.FromRow(last.Output.Span, system.Dimension);

    public static double SecondsOf(double[] row) => RoundOutcome.FromRow(row).Seconds;

    /// <summary>Takes in those of the job's first <paramref name="count"/> rows that it lacks. Many threads may call it at once.</summary>
    public void CatchUp(int count, Func<int, double[]> rowAt)
    {
        lock (functions)
        {
            for (; Rows < count; Rows++)
            {
                last = RoundOutcome.FromRow(rowAt(Rows));
                if (last.Step == RoundOutcome.NoStep)
                    continue;
                LastVertices = Vertex.FromRow(last.Output.Span, system.Dimension);
                functions[last.Step] = functions[last.Step].With(LastVertices);
            }
        }
    }

    /// <summary>Does one unit of the round that follows the rows so far. Many threads may call it at once.</summary>
    public double[] Perform(ReservoirRound round, int unit, CancellationToken cancellation)
    {
        if (round is not BackwardRound(int step, BackwardStepKind kind, int size, double[][] points))
            return new ForwardSimulation(system, functions, (ForwardRound)round, plan.Settings.Seed).Run(unit, cancellation).ToRow();

        var backward = new BackwardStep(system, step, step < system.Steps ? functions[step + 1] : null);
        IEnumerable<double[]> own = points.Skip(unit * size).Take(size);
        return Vertex.ToRow(own.Select(point => backward.VertexAt(point, kind)).OfType<Vertex>());
    }

    /// <summary>Makes a round's row from the outputs of its units, in their order.</summary>
    public double[] Close(ReservoirRound round, double[][] outputs, double seconds)
    {
        if (round is BackwardRound backward)
            return new RoundOutcome(backward.Step, seconds, outputs.SelectMany(output => output).ToArray()).ToRow();

        var tally = SimulationTally.FromRow(outputs[0], system.Dimension);
        foreach (double[] output in outputs.Skip(1))
            tally.Add(SimulationTally.FromRow(output, system.Dimension));

        // A repair starts from a few unsafe paths only, as each adds a point to every step of its backward pass.
        if (round is ForwardRound { IsForwardPass: false })
            tally.TrialPaths = [.. tally.TrialPaths.Take(32)];
        if (tally.Records.Count > 0)
            tally.Statistics.AddRange(ReservoirStatistics.Summarise(system, [.. tally.Records]));
        tally.Records.Clear();
        return new RoundOutcome(RoundOutcome.NoStep, seconds, tally.ToRow()).ToRow();
    }

    /// <summary>About how many linear programs a unit solves.</summary>
    public long Programs(ReservoirRound round) => round switch
    {
        BackwardRound backward when backward.Step < system.Steps =>
            (long)Math.Min(backward.UnitSize, backward.Points.Length) * system.Inflows.Outcomes[backward.Step].Length
                * (backward.Kind == BackwardStepKind.CutsAndValues ? 2 : 1),
        ForwardRound { Scenarios: Scenarios.Tree } => (long)system.Inflows.TreeNodes / round.Units,
        ForwardRound { IsForwardPass: true } pass => 4L * pass.UnitSize * system.Steps,
        ForwardRound forward => (long)forward.UnitSize * system.Inflows.Programs(forward.Control),
        _ => 0,
    };

    // A row: the step that gains vertices, the seconds spent so far, and the vertices; or no step, the seconds and a tally.
    private readonly record struct RoundOutcome(int Step, double Seconds, ReadOnlyMemory<double> Output)
    {
        public const int NoStep = -1;

        public static RoundOutcome FromRow(double[] row) => new(Step: (int)row[0], Seconds: row[1], Output: row.AsMemory(2));

        public double[] ToRow() => [Step, Seconds, .. Output.Span];
    }
}
