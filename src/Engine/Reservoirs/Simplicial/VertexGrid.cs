namespace Sluice.Engine.Reservoirs;

/// <summary>The largest error of interpolation in a simplex, the point where it lies, and that point's weight on each vertex.</summary>
internal sealed record Division(double ErrorBound, double[] Point, double[] Weights);

/// <summary>
/// Vertices of a concave function on a box, with the paper's interpolation program (18) and error program (20). One thread uses it at a
/// time.
/// </summary>
internal sealed class VertexGrid(double[] low, double[] high)
{
    // A smaller weight is the simplex method's rounding.
    private const double LeastWeight = 1e-9;

    private readonly List<Vertex> vertices = [];
    private readonly Dictionary<long, int> places = [];
    private double least = double.PositiveInfinity, most = double.NegativeInfinity;
    private SimplexSolver? interpolation;

    public IReadOnlyList<Vertex> Vertices => vertices;

    /// <summary>The axes along which the box has any width.</summary>
    public int[] Axes { get; } = [.. Enumerable.Range(0, low.Length).Where(i => low[i] < high[i])];

    // An error bound below this is within the simplex method's tolerance.
    private double Rounding => 1e-10 * Math.Max(Math.Abs(least), Math.Abs(most));

    /// <summary>Corner c is high on axis a where bit a of c is set.</summary>
    public double[][] Corners() => [.. Enumerable.Range(0, 1 << Axes.Length).Select(corner => PointAt(axis => (corner >> axis) & 1))];

    /// <summary>The point at a share of the way along each of <see cref="Axes"/>, which are given by their position in that list.</summary>
    public double[] PointAt(Func<int, double> share)
    {
        double[] point = [.. low];
        foreach ((int axis, int i) in Axes.Index())
            point[i] = Math.Clamp(double.Lerp(low[i], high[i], share(axis)), low[i], high[i]);
        return point;
    }

    public void Add(Vertex vertex)
    {
        places.TryAdd(Place(vertex.State), vertices.Count);
        vertices.Add(vertex);
        least = Math.Min(least, vertex.Value);
        most = Math.Max(most, vertex.Value);
        interpolation = null;
    }

    /// <summary>The index of the vertex at a point, or -1.</summary>
    public int IndexOf(double[] point) => places.GetValueOrDefault(Place(point), -1);

    /// <summary>A key that points share when only rounding tells them apart: their cell of a fine lattice.</summary>
    /// <remarks>The lattice is offset, so that simple fractions of the box do not fall between two cells.</remarks>
    public long Place(double[] point) =>
        Axes.Aggregate(0L, (hash, i) => unchecked((hash * 0x5851F42D4C957F2D) + (long)((Share(point, i) * 1e8) + 0.37)));

    /// <summary>The greatest interpolation at a point of the box, and the vertices that give it.</summary>
    public (double Value, int[] Simplex) Interpolate(double[] point)
    {
        interpolation ??= Interpolation();
        for (int axis = 0; axis < Axes.Length; axis++)
            interpolation.SetRightSide(axis, Share(point, Axes[axis]));
        Solve(interpolation, weightRow: Axes.Length);
        IEnumerable<int> simplex = Enumerable.Range(0, Axes.Length + 1)
            .Select(interpolation.Basic)
            .Where(basic => basic is { Column: >= 0, Value: > LeastWeight })
            .Select(basic => basic.Column);
        return (most + interpolation.Objective, [.. simplex.Order()]);
    }

    public Division DivideAround(double[] point) => Divide(Interpolate(point).Simplex);

    /// <summary>Where the lowest of the vertices' tangent planes is furthest above their interpolation.</summary>
    public Division Divide(int[] simplex)
    {
        // Column j holds how far each vertex's plane is above the function at vertex j, so the program is a game with that matrix.
        int m = simplex.Length;
        double[][] gaps = Array.ConvertAll(simplex, j => new double[m + 1]);
        double largest = 0;
        for (int j = 0; j < m; j++)
        {
            for (int k = 0; k < m; k++)
                gaps[j][k] = Math.Max(0, vertices[simplex[k]].Plane.At(vertices[simplex[j]].State) - vertices[simplex[j]].Value);
            largest = Math.Max(largest, Dense.Largest(gaps[j]));
            gaps[j][m] = 1;
        }
        if (largest <= Rounding)
            return new Division(0, vertices[simplex[0]].State, [1, .. new double[m - 1]]);

        var program = new LinearProgram([.. Enumerable.Repeat(largest, m), 1], largest, (2 * m) + 1);
        Array.ForEach(gaps, column => program.Add(column, 0));
        program.Add([.. Enumerable.Repeat(-1.0, m), 0], 1);
        for (int k = 0; k < m; k++)
            program.Add(k, -1, PiecewiseLinear.Line(0, double.PositiveInfinity));
        var solver = new SimplexSolver(program);
        Solve(solver, weightRow: m);
        double[] weights = [.. Enumerable.Range(0, m).Select(solver.Value).Select(weight => weight > LeastWeight ? weight : 0)];
        double Along(int axis)
        {
            double sum = 0;
            for (int j = 0; j < m; j++)
                sum += weights[j] * Share(vertices[simplex[j]].State, Axes[axis]);
            return sum;
        }
        return new Division(solver.Objective > Rounding ? solver.Objective : 0, PointAt(Along), weights);
    }

    private static void Solve(SimplexSolver solver, int weightRow)
    {
        solver.SetRightSide(weightRow, 1);
        if (solver.Solve() is not LpStatus.Optimal and var status)
            throw new InvalidOperationException($"A grid's linear program is {status}.");
    }

    private double Share(double[] point, int i) => (point[i] - low[i]) / (high[i] - low[i]);

    private SimplexSolver Interpolation()
    {
        double[] column = [.. Enumerable.Repeat(1.0, Axes.Length + 1)];
        var program = new LinearProgram(column, most - least, vertices.Count);
        foreach (Vertex vertex in vertices)
        {
            for (int axis = 0; axis < Axes.Length; axis++)
                column[axis] = Share(vertex.State, Axes[axis]);
            program.Add(column, vertex.Value - most);
        }
        return new SimplexSolver(program);
    }
}
