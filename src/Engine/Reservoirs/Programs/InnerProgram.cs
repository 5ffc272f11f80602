namespace Sluice.Engine.Reservoirs;

/// <summary>
/// One step with the future valued from below, by the best interpolation between vertices: equations (10) to (16) of Zéphyr, Lamond and
/// Lang. Its n + 1 rows are the water balances and the sum of the weights. Next levels outside the vertices' hull pay the system's
/// penalty for each unit of the distance, so the program is never infeasible, and the hull need not hold the corners.
/// </summary>
internal sealed class InnerProgram
{
    private readonly ReservoirSystem system;
    private readonly Plane[] planes;
    private readonly bool isConstrained;
    private readonly int firstVertex;
    private readonly double offset;

    /// <param name="next">The step that the vertices belong to.</param>
    /// <param name="vertices">At least one.</param>
    /// <param name="feasibilityCuts">If given, more rows keep the next levels inside these and their bounds, and the program may be
    /// infeasible.</param>
    public InnerProgram(ReservoirSystem system, int next, PiecewiseLinear[] earnings, Vertex[] vertices, Plane[]? feasibilityCuts)
    {
        this.system = system;
        planes = Array.ConvertAll(vertices, vertex => vertex.Plane);
        isConstrained = feasibilityCuts is not null;
        Plane[] cuts = feasibilityCuts ?? [];
        int n = system.Count;
        int constraints = isConstrained ? n + cuts.Length : 0;
        int firstCutRow = FirstLevelRow + n;
        firstVertex = (2 * n) + constraints;

        // With no vertex above 0, the empty basis is dual feasible.
        offset = vertices.Max(vertex => vertex.Value);

        // A small unit for the sum of the weights makes steepest edge measure distance in levels alone, which saves pivots.
        double[] units = [.. Enumerable.Repeat(system.WaterUnit, n), 0.125, .. Enumerable.Repeat(system.WaterUnit, constraints)];
        Program = new LinearProgram(units, system.PriceUnit * system.WaterUnit, firstVertex + vertices.Length);
        double[] column = new double[units.Length];
        void Add(PiecewiseLinear objective)
        {
            Program.Add(column, objective);
            Array.Clear(column);
        }

        for (int i = 0; i < n; i++)
        {
            column[i] = 1;
            int below = system.Network.Downstream[i];
            if (below >= 0)
                column[below] = -1;
            if (isConstrained)
                Array.Copy(column, 0, column, FirstLevelRow, n);
            Add(earnings[i]);
        }
        PiecewiseLinear distance = new([double.NegativeInfinity, 0, double.PositiveInfinity], [system.Penalty, -system.Penalty], [0, 0]);
        for (int i = 0; i < n; i++)
            Program.Add(i, 1, distance);
        for (int i = 0; i < n && isConstrained; i++)
        {
            column[FirstLevelRow + i] = 1;
            for (int k = 0; k < cuts.Length; k++)
                column[firstCutRow + k] = cuts[k].Slopes[i];
            Add(PiecewiseLinear.Line(system.Low[next][i], system.High[next][i]));
        }
        for (int k = 0; k < cuts.Length; k++)
            Program.Add(firstCutRow + k, -1, PiecewiseLinear.Line(-cuts[k].Intercept, double.PositiveInfinity));
        column[n] = 1;
        foreach (Vertex vertex in vertices)
        {
            vertex.Levels.CopyTo(column, 0);
            Program.Add(column, vertex.Value - offset);
        }
    }

    public LinearProgram Program { get; }

    // A constrained program repeats the water balances from this row on, with the next levels as variables.
    private int FirstLevelRow => system.Count + 1;

    /// <summary>Solves the program for one amount of water after another, each from the last one's basis.</summary>
    internal sealed class Solver(InnerProgram owner)
    {
        private readonly SimplexSolver simplex = new(owner.Program);

        /// <summary>Fills in the solution, if there is one.</summary>
        public bool Solve(double[] levels, double[] inflows, StageSolution solution)
        {
            simplex.SetRightSide(levels.Length, 1);
            for (int i = 0; i < levels.Length; i++)
            {
                simplex.SetRightSide(i, levels[i] + inflows[i]);
                if (owner.isConstrained)
                    simplex.SetRightSide(owner.FirstLevelRow + i, levels[i] + inflows[i]);
            }
            if (simplex.Solve() != LpStatus.Optimal)
                return false;

            solution.Value = owner.offset + simplex.Objective;
            solution.SetNextWaterValues(simplex, owner.Program.Rows, owner.firstVertex, owner.planes);
            for (int i = 0; i < levels.Length; i++)
            {
                solution.Outflows[i] = simplex.Value(i);
                solution.WaterValues[i] = simplex.Dual(i) + (owner.isConstrained ? simplex.Dual(owner.FirstLevelRow + i) : 0);
                solution.NextLevels[i] = levels[i] + inflows[i];
            }
            owner.system.Network.Route(solution.Outflows, solution.NextLevels);
            return true;
        }
    }
}
