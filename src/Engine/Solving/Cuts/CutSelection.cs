namespace Sluice.Engine.Solving;

/// <summary>
/// Which of a step's vertices its programs need: the cuts that are lowest at some vertex (level-one dominance), and the best value at
/// each state. It never changes.
/// </summary>
internal sealed class CutSelection(double rounding)
{
    // For each vertex, the cut that is lowest at its state and its height there.
    private (int Cut, double Height)[] lowest = [];
    private bool[] repeated = [];

    /// <summary>The same for more vertices, of which the first are those seen so far.</summary>
    public CutSelection Over(Vertex[] vertices)
    {
        if (vertices.Length == lowest.Length)
            return this;
        var next = new CutSelection(rounding) { lowest = lowest, repeated = repeated };
        Array.Resize(ref next.lowest, vertices.Length);
        Array.Resize(ref next.repeated, vertices.Length);
        for (int k = lowest.Length; k < vertices.Length; k++)
        {
            next.lowest[k] = (k, vertices[k].Plane.At(vertices[k].State));
            if (vertices[k].Kind != VertexKind.FeasibilityCut)
                next.Compare(vertices, k);
        }
        return next;
    }

    /// <summary>For each vertex, whether its plane is the lowest anywhere.</summary>
    public bool[] LowestSomewhere()
    {
        bool[] used = new bool[lowest.Length];
        foreach ((int cut, _) in lowest)
            used[cut] = true;
        return used;
    }

    /// <summary>Whether another vertex has the same state and no less value.</summary>
    public bool IsRepeated(int vertex) => repeated[vertex];

    private void Compare(Vertex[] vertices, int added)
    {
        Vertex vertex = vertices[added];
        for (int k = 0; k < added; k++)
        {
            Vertex other = vertices[k];
            if (other.Kind == VertexKind.FeasibilityCut)
                continue;
            double height = vertex.Plane.At(other.State);
            if (height < lowest[k].Height - rounding)
                lowest[k] = (added, height);

            // Ties go to the older cut.
            double own = other.Plane.At(vertex.State);
            if (own < lowest[added].Height + (lowest[added].Cut == added ? rounding : -rounding))
                lowest[added] = (k, own);
            if (vertex.Kind == other.Kind && other.State.AsSpan().SequenceEqual(vertex.State))
                repeated[vertex.Value > other.Value ? k : added] = true;
        }
    }
}
