namespace Sluice.Engine.Reservoirs;

/// <summary>One round of work, in units that a host shares out. A unit is a pure function of it and of the vertices so far.</summary>
internal abstract record ReservoirRound
{
    protected const int BackwardTag = 0, ForwardTag = 1;

    public abstract int Units { get; }

    public static ReservoirRound FromRow(double[] row, int dimension)
    {
        var reader = new RowReader(row);
        if (reader.Integer() == BackwardTag)
        {
            return new BackwardRound(
                Step: reader.Integer(),
                Kind: (BackwardStepKind)reader.Integer(),
                UnitSize: reader.Integer(),
                Points: [.. reader.Rest.ToArray().Chunk(dimension)]);
        }
        return new ForwardRound(
            Scenarios: (Scenarios)reader.Integer(),
            Approximation: (Approximation)reader.Integer(),
            First: (long)reader.Number(),
            Paths: reader.Integer(),
            UnitSize: reader.Integer(),
            Recorded: reader.Integer(),
            Control: (ControlVariate)reader.Integer());
    }

    /// <summary>The round as numbers, for the wire.</summary>
    public abstract double[] ToRow();
}

/// <summary>Makes new vertices for a step. The points of one unit share their warm starts.</summary>
internal sealed record BackwardRound(int Step, BackwardStepKind Kind, int UnitSize, double[][] Points) : ReservoirRound
{
    public override int Units => (Points.Length + UnitSize - 1) / UnitSize;

    public override double[] ToRow() => [BackwardTag, Step, (int)Kind, UnitSize, .. Points.SelectMany(point => point)];
}

internal enum Scenarios
{
    /// <summary>Every path of the scenario tree.</summary>
    Tree,

    /// <summary>Outcomes drawn for a forward pass, whose every path gives trial points.</summary>
    Training,

    /// <summary>Outcomes drawn to decide when to stop.</summary>
    Validation,

    /// <summary>Draws that nothing else has seen, from the distributions themselves where there are any.</summary>
    Testing,
}

/// <summary>
/// Runs a policy forward on paths numbered from <paramref name="First"/>. The paths of one unit share their warm starts.
/// The first <paramref name="Recorded"/> paths go into the statistics by step.
/// </summary>
internal sealed record ForwardRound(
    Scenarios Scenarios, Approximation Approximation, long First, int Paths, int UnitSize, int Recorded = 0,
    ControlVariate Control = ControlVariate.Linear) : ReservoirRound
{
    public override int Units => (Paths + UnitSize - 1) / UnitSize;

    /// <summary>Whether every path's states are wanted, rather than only those of paths that were not safe.</summary>
    public bool IsForwardPass => Scenarios == Scenarios.Training;

    /// <summary>Draws from a distribution may be beyond any sampled outcome, and no feasibility cut can provide for those.</summary>
    public bool IsRepairable(ReservoirSystem system) => !(Scenarios == Scenarios.Testing && system.Inflows.IsSample);

    public override double[] ToRow() => [ForwardTag, (int)Scenarios, (int)Approximation, First, Paths, UnitSize, Recorded, (int)Control];
}
