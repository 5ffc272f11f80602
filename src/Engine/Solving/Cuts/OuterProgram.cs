namespace Sluice.Engine.Solving;

/// <summary>
/// One step with the future valued from above, by cuts. That program has a row for each cut, so this is its dual, which has a column for
/// each. Its other variables are the prices of the stage's columns and of the next state. Its rows are the next state, the sum of the
/// cuts' weights, and the other free variables of the <see cref="ReferenceBasis"/>; their duals are those variables' values.
/// </summary>
internal sealed class OuterProgram
{
    private static readonly PiecewiseLinear Zero = PiecewiseLinear.Line(0, 0).Conjugate();

    private readonly StageProblem stage;
    private readonly Hyperplane[] cuts;
    private readonly double offset;

    /// <param name="stateTerms">The limits on each part of the next state, and what it is worth beside the cuts.</param>
    /// <param name="cuts">At least one.</param>
    /// <param name="feasibilityCuts">The next state must keep each at 0 or more.</param>
    /// <param name="breachPrice">The cost of each unit by which it does not.</param>
    public OuterProgram(IMultistageProblem problem, StageProblem stage, PiecewiseLinear[] stateTerms, Hyperplane[] cuts,
        IReadOnlyList<Hyperplane> feasibilityCuts, double breachPrice = double.PositiveInfinity)
    {
        this.stage = stage;
        this.cuts = cuts;
        int n = stage.States.Length;
        ReferenceBasis basis = stage.Basis;

        // Values are measured from a typical one, so that a large constant does not swamp the tolerances.
        offset = cuts[^1].At([.. stateTerms.Select((term, i) => Math.Clamp(problem.Initial[i], term.Low, term.High))]);
        double[] units = new double[n + 1 + basis.Free.Length];
        units[n] = 1;
        for (int k = 0; k < n + basis.Free.Length; k++)
            units[RowOf(k)] = problem.MoneyUnit / (k < n ? stage.Rows[k].Unit : stage.Columns[basis.Free[k - n]].Unit);
        Program = new LinearProgram(units, problem.MoneyUnit, stage.Rows.Length + units.Length - 1 + feasibilityCuts.Count + cuts.Length);

        double[] column = new double[units.Length];
        for (int row = 0; row < stage.Rows.Length; row++)
        {
            foreach ((int k, double value) in basis.Dependence[row])
                column[RowOf(k)] = -value;
            Program.Add(column, basis.Basic[row] < 0 ? Zero : basis.Conjugates[basis.Basic[row]]);
            Array.Clear(column);
        }
        for (int k = 0; k < n + basis.Free.Length; k++)
            Program.AddSlack(RowOf(k), k < n ? stateTerms[k].Conjugate() : basis.Conjugates[basis.Free[k - n]]);
        foreach (Hyperplane cut in feasibilityCuts)
            Program.Add(cut.Slopes, PiecewiseLinear.Line(0, breachPrice, -cut.Intercept));
        column[n] = 1;
        foreach (Hyperplane cut in cuts)
        {
            cut.Slopes.CopyTo(column, 0);
            Program.Add(column.AsSpan(0, n + 1), offset - cut.Intercept);
        }
    }

    public LinearProgram Program { get; }

    private int RowOf(int free) => free < stage.States.Length ? free : free + 1;

    internal sealed class Solver : StageSolver
    {
        private readonly OuterProgram owner;
        private readonly ReferenceBasis basis;
        private readonly double[] nudged, free;

        public Solver(OuterProgram owner) : base(owner.stage, owner.Program, owner.cuts)
        {
            this.owner = owner;
            basis = Stage.Basis;
            nudged = new double[Stage.Rows.Length];
            free = new double[owner.Program.Rows - 1];
            Simplex.SetRightSide(Stage.States.Length, 1);
        }

        /// <summary>After a solve has failed: a feasibility cut on the right sides that they violate.</summary>
        public Hyperplane? Violated { get; private set; }

        public override bool Solve()
        {
            RightSides.CopyTo(nudged, 0);
            for (int nudges = 0; ; nudges++)
            {
                for (int row = 0; row < nudged.Length; row++)
                    Simplex.SetCostShift(row, -StageProblem.Dot(basis.Inverse[row], nudged));
                if (Simplex.Solve() == LpStatus.Optimal)
                    break;

                // The step before may have left the state on a feasibility cut, and rounding just outside it.
                // Moving the right sides onto one cut may take them outside another, so near a corner the nudges need not end.
                Violated = CutFromRay();
                if (nudges == 20 || !Nudge(Violated))
                    return false;
            }

            Array.Clear(Prices);
            for (int row = 0; row < nudged.Length; row++)
                StageProblem.AddTo(Prices, basis.Inverse[row], Simplex.Value(row));
            double unnudged = 0;
            for (int row = 0; row < nudged.Length; row++)
                unnudged += Prices[row] * (RightSides[row] - nudged[row]);
            Value = owner.offset - Simplex.Objective + unnudged;
            return true;
        }

        public override void Read(Span<double> columns, Span<double> nextState)
        {
            for (int k = 0; k < free.Length; k++)
                free[k] = Simplex.Dual(owner.RowOf(k));
            free.AsSpan(0, nextState.Length).CopyTo(nextState);
            for (int k = 0; k < basis.Free.Length; k++)
                columns[basis.Free[k]] = free[nextState.Length + k];
            for (int row = 0; row < nudged.Length; row++)
            {
                int j = basis.Basic[row];
                if (j >= 0)
                    columns[j] = StageProblem.Dot(basis.Inverse[row], nudged) - StageProblem.Dot(basis.Dependence[row], free);
            }
        }

        // An unbounded ray of the dual proves the step infeasible. The cut is scaled so that its height is in the first row's unit.
        private Hyperplane CutFromRay()
        {
            double[] normal = new double[nudged.Length];
            double size = 0;
            for (int row = 0; row < normal.Length; row++)
            {
                StageProblem.AddTo(normal, basis.Inverse[row], Simplex.Ray(row));
                size = Math.Max(size, Math.Abs(Simplex.Ray(row)) * (basis.Basic[row] < 0 ? 0 : Stage.Columns[basis.Basic[row]].Unit));
            }
            for (int row = 0; row < normal.Length; row++)
                size = Math.Max(size, Math.Abs(normal[row]) * Stage.Rows[row].Unit);
            if (size == 0)
                return new Hyperplane(-Stage.Rows[0].Unit, normal);

            // A smaller share of the largest part is rounding, and would name a row that has no part in the breach.
            double scale = Stage.Rows[0].Unit / size;
            double[] slopes = [.. normal.Select((part, row) => Math.Abs(part) * Stage.Rows[row].Unit > 1e-12 * size ? part * scale : 0)];
            return Hyperplane.Through(nudged, -Simplex.RayGain * scale, slopes);
        }

        // False if the right sides are further from the cut than rounding.
        private bool Nudge(Hyperplane cut)
        {
            double shortfall = -cut.At(nudged);
            double[] direction = [.. cut.Slopes.Select((slope, row) => slope * Stage.Rows[row].Unit * Stage.Rows[row].Unit)];
            double speed = Dense.Dot(direction, cut.Slopes);
            if (shortfall > Breaches.Rounding * Stage.Rows[0].Unit || speed == 0)
                return false;
            for (int row = 0; row < nudged.Length; row++)
                nudged[row] += direction[row] * shortfall / speed;
            return true;
        }
    }
}
