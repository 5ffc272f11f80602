namespace Sluice.Engine.Reservoirs;

/// <summary>
/// One step with the future valued from above, by cuts. That program has a row for each cut, so this is its dual, which has n + 1 rows
/// and a column for each cut and feasibility cut. Its other variables are the price of each outflow and of each next level, and its row
/// duals are the next levels.
/// </summary>
internal sealed class OuterProgram
{
    private readonly ReservoirSystem system;
    private readonly Plane[] cuts;
    private readonly int firstCut;
    private readonly double offset;

    /// <param name="outflowTerms">The conjugate of what each outflow earns.</param>
    /// <param name="levelValues">Each next level's bounds, and what it is worth beside the cuts.</param>
    /// <param name="cuts">At least one.</param>
    /// <param name="feasibilityCuts">The next levels must keep each at 0 or more.</param>
    /// <param name="breachPrice">The cost of each unit by which they do not.</param>
    public OuterProgram(
        ReservoirSystem system, PiecewiseLinear[] outflowTerms, PiecewiseLinear[] levelValues, Plane[] cuts,
        IReadOnlyList<Plane> feasibilityCuts, double breachPrice = double.PositiveInfinity)
    {
        int n = system.Count;
        this.system = system;
        this.cuts = cuts;
        firstCut = (2 * n) + feasibilityCuts.Count;

        // Values are measured from a typical one, so that a large constant does not swamp the tolerances.
        offset = cuts[^1].At([.. levelValues.Select((value, i) => Math.Clamp(system.Initial[i], value.Low, value.High))]);
        double[] units = [.. Enumerable.Repeat(system.PriceUnit, n), 1];
        Program = new LinearProgram(units, system.PriceUnit * system.WaterUnit, firstCut + cuts.Length);

        // A reservoir's water value is the sum of the prices of the outflows on its way to the sea.
        Span<double> column = stackalloc double[n + 1];
        for (int i = 0; i < n; i++)
        {
            column[i] = -1;
            system.Network.AddDownstream(column);
            Program.Add(column, outflowTerms[i]);
            column.Clear();
        }
        for (int i = 0; i < n; i++)
            Program.AddSlack(i, levelValues[i].Conjugate());
        foreach (Plane cut in feasibilityCuts)
        {
            cut.Slopes.CopyTo(column);
            Program.Add(column, PiecewiseLinear.Line(0, breachPrice, -cut.Intercept));
        }
        column[n] = 1;
        foreach (Plane cut in cuts)
        {
            cut.Slopes.CopyTo(column);
            Program.Add(column, offset - cut.Intercept);
        }
    }

    public LinearProgram Program { get; }

    /// <summary>Solves the program for one amount of water after another, each from the last one's basis.</summary>
    internal sealed class Solver(OuterProgram owner)
    {
        private readonly SimplexSolver simplex = new(owner.Program);
        private readonly Network network = owner.system.Network;
        private readonly double[] available = new double[owner.system.Count];
        private readonly double[] water = new double[owner.system.Count], catchments = new double[owner.system.Count];

        /// <summary>Fills in the solution or, if there is none, returns a feasibility cut that levels plus inflows violate.</summary>
        public Plane? Solve(double[] levels, double[] inflows, StageSolution solution)
        {
            simplex.SetRightSide(water.Length, 1);
            for (int i = 0; i < water.Length; i++)
                water[i] = available[i] = levels[i] + inflows[i];
            for (int nudges = 0; ; nudges++)
            {
                water.CopyTo(catchments, 0);
                network.AddUpstream(catchments);
                for (int i = 0; i < water.Length; i++)
                    simplex.SetCostShift(i, -catchments[i]);
                if (simplex.Solve() == LpStatus.Optimal)
                    break;

                // The step before may have left the levels on a feasibility cut, and rounding just outside it.
                // Moving the water onto one cut may take it outside another, so near a corner the nudges need not end.
                Plane cut = CutFromRay();
                double shortfall = -cut.At(water);
                double norm = Dense.Dot(cut.Slopes, cut.Slopes);
                if (shortfall > owner.system.Rounding || norm == 0 || nudges == 20)
                    return cut;
                for (int i = 0; i < water.Length; i++)
                    water[i] += cut.Slopes[i] * shortfall / norm;
            }

            solution.SetNextWaterValues(simplex, owner.Program.Rows, owner.firstCut, owner.cuts);
            for (int i = 0; i < water.Length; i++)
            {
                solution.WaterValues[i] = simplex.Value(i);
                solution.NextLevels[i] = simplex.Dual(i);
                solution.Outflows[i] = water[i] - solution.NextLevels[i];
            }
            network.AddDownstream(solution.WaterValues);
            network.AddUpstream(solution.Outflows);
            solution.Value = owner.offset - simplex.Objective + Dense.Dot(solution.WaterValues, available)
                - Dense.Dot(solution.WaterValues, water);
            return null;
        }

        // An unbounded ray of the dual proves the step infeasible. The cut is scaled so that its height is a volume of water.
        private Plane CutFromRay()
        {
            double[] normal = [.. water.Select((_, i) => simplex.Ray(i))];
            double size = Dense.Largest(normal);
            network.AddDownstream(normal);
            size = Math.Max(size, Dense.Largest(normal));
            if (size == 0)
                return new Plane(-owner.system.WaterUnit, normal);

            // A smaller share of the largest part is rounding, and would name a reservoir that has no part in the breach.
            double[] slopes = Array.ConvertAll(normal, part => Math.Abs(part) > 1e-12 * size ? part / size : 0);
            return Plane.Through(water, -simplex.RayGain / size, slopes);
        }
    }
}
