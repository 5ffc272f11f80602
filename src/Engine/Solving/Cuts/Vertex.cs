namespace Sluice.Engine.Solving;

/// <summary>The numbers are stored in policies.</summary>
internal enum VertexKind
{
    /// <summary>Some outcome is infeasible from this state, and the plane shuts it out.</summary>
    FeasibilityCut = 0,

    /// <summary>The plane is a cut, and there is no inner value.</summary>
    Cut = 1,

    /// <summary>A cut and an inner value.</summary>
    Valued = 2,
}

/// <summary>What is known of a step's expected value function at one state, before the step's outcome is seen.</summary>
internal sealed record Vertex(VertexKind Kind, double[] State, Hyperplane Plane, double Value = 0)
{
    /// <summary>The numbers that a vertex takes in a row.</summary>
    public static int Length(int states) => 3 + (2 * states);

    public static Vertex FeasibilityCut(Hyperplane cut) => new(VertexKind.FeasibilityCut, new double[cut.Slopes.Length], cut);

    public static Vertex[] FromRow(ReadOnlySpan<double> row, int states)
    {
        var reader = new RowReader(row);
        var vertices = new Vertex[row.Length / Length(states)];
        for (int k = 0; k < vertices.Length; k++)
        {
            var kind = (VertexKind)reader.Integer();
            double value = reader.Number();
            double intercept = reader.Number();
            double[] state = reader.Take(states).ToArray();
            vertices[k] = new Vertex(kind, state, new Hyperplane(intercept, Slopes: reader.Take(states).ToArray()), value);
        }
        return vertices;
    }

    /// <summary>Lays vertices end to end. Stored policies have this form.</summary>
    public static double[] ToRow(IEnumerable<Vertex> vertices) =>
        [.. vertices.SelectMany(own => (double[])[(int)own.Kind, own.Value, own.Plane.Intercept, .. own.State, .. own.Plane.Slopes])];
}
