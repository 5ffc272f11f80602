namespace Sluice.Engine.Solving;

/// <summary>
/// One step with the future valued from below, by the best interpolation between vertices: equations (10) to (16) of Zéphyr, Lamond and
/// Lang. Its rows are the stage's, with the sum of the weights after those of the state. A next state outside the vertices' hull pays a
/// penalty for each unit of the distance, so no state makes the program infeasible, and the hull need not hold the corners.
/// </summary>
internal sealed class InnerProgram
{
    private readonly StageProblem stage;
    private readonly Hyperplane[] planes;
    private readonly double offset;

    // The stage's row that each of the program's stands for, or -1. A part of the state whose true value is needed has its row twice.
    private readonly int[] sources;

    /// <param name="stateTerms">What each part of the next state earns beside the interpolation, with any limits, or null.</param>
    /// <param name="vertices">At least one.</param>
    /// <param name="feasibilityCuts">The next state must keep each at 0 or more. Every part of it then needs a term.</param>
    public InnerProgram(
        IMultistageProblem problem, StageProblem stage, PiecewiseLinear?[] stateTerms, Vertex[] vertices, Hyperplane[] feasibilityCuts)
    {
        this.stage = stage;
        planes = Array.ConvertAll(vertices, vertex => vertex.Plane);
        int n = stage.States.Length;
        int firstRepeat = stage.Rows.Length + 1;
        int[] repeated = [.. Enumerable.Range(0, n).Where(i => stateTerms[i] is not null)];
        int firstCutRow = firstRepeat + repeated.Length;
        sources =
        [
            .. Enumerable.Range(0, n), -1, .. Enumerable.Range(n, stage.Rows.Length - n),
            .. repeated, .. Enumerable.Repeat(-1, feasibilityCuts.Length),
        ];

        // With no vertex above 0, the empty basis is dual feasible.
        offset = vertices.Max(vertex => vertex.Value);

        // A small unit for the sum of the weights makes steepest edge measure distance in the state alone, which saves pivots.
        double[] units = Array.ConvertAll(sources, row => stage.Rows[Math.Max(0, row)].Unit);
        units[n] = 0.125;
        Program = new LinearProgram(units, problem.MoneyUnit, stage.Columns.Length + sources.Length + vertices.Length);

        double[] column = new double[units.Length];
        void Add(PiecewiseLinear objective)
        {
            Program.Add(column, objective);
            Array.Clear(column);
        }
        foreach (MeritOrder own in stage.Columns)
        {
            foreach ((int row, double value) in own.Column)
            {
                column[row < n ? row : row + 1] = value;
                if (row < n && stateTerms[row] is not null)
                    column[firstRepeat + Array.IndexOf(repeated, row)] = value;
            }
            Add(own.Term);
        }
        AddDistances(problem.States);
        for (int k = 0; k < repeated.Length; k++)
        {
            column[firstRepeat + k] = 1;
            for (int cut = 0; cut < feasibilityCuts.Length; cut++)
                column[firstCutRow + cut] = feasibilityCuts[cut].Slopes[repeated[k]];
            Add(stateTerms[repeated[k]]!);
        }
        for (int cut = 0; cut < feasibilityCuts.Length; cut++)
            Program.Add(firstCutRow + cut, -1, PiecewiseLinear.Line(-feasibilityCuts[cut].Intercept, double.PositiveInfinity));
        column[n] = 1;
        foreach (Vertex vertex in vertices)
        {
            vertex.State.CopyTo(column, 0);
            Program.Add(column.AsSpan(0, n + 1), vertex.Value - offset);
        }
    }

    public LinearProgram Program { get; }

    // A penalised slack on each row that gives a part of the next state, and on any other that the opening state bears on.
    private void AddDistances(StateVariable[] states)
    {
        double[] penalties = new double[stage.Rows.Length];
        for (int i = 0; i < states.Length; i++)
        {
            penalties[i] = states[i].Penalty;
            foreach ((int row, double value) in stage.States[i].Carried)
            {
                if (row >= states.Length)
                    penalties[row] = Math.Max(penalties[row], states[i].Penalty / Math.Abs(value));
            }
        }
        for (int row = 0; row < penalties.Length; row++)
        {
            if (penalties[row] == 0)
                continue;
            PiecewiseLinear distance =
                new([double.NegativeInfinity, 0, double.PositiveInfinity], [penalties[row], -penalties[row]], [0, 0]);
            Program.Add(row < states.Length ? row : row + 1, 1, distance);
        }
    }

    internal sealed class Solver(InnerProgram owner) : StageSolver(owner.stage, owner.Program, owner.planes)
    {
        private readonly double[] residuals = new double[owner.stage.Rows.Length];

        /// <summary>After a read: the furthest that a row which gives no state is from holding, as a share of its unit.</summary>
        public double Imbalance { get; private set; }

        public override bool Solve()
        {
            int[] sources = owner.sources;
            Simplex.SetRightSide(Stage.States.Length, 1);
            for (int row = 0; row < sources.Length; row++)
            {
                if (sources[row] >= 0)
                    Simplex.SetRightSide(row, RightSides[sources[row]]);
            }
            if (Simplex.Solve() != LpStatus.Optimal)
                return false;

            Value = owner.offset + Simplex.Objective;
            Array.Clear(Prices);
            for (int row = 0; row < sources.Length; row++)
            {
                if (sources[row] >= 0)
                    Prices[sources[row]] += Simplex.Dual(row);
            }
            return true;
        }

        public override void Read(Span<double> columns, Span<double> nextState)
        {
            RightSides.CopyTo(residuals, 0);
            for (int j = 0; j < columns.Length; j++)
            {
                columns[j] = Simplex.Value(j);
                StageProblem.AddTo(residuals, Stage.Columns[j].Column, -columns[j]);
            }
            residuals.AsSpan(0, nextState.Length).CopyTo(nextState);
            Imbalance = 0;
            for (int row = nextState.Length; row < residuals.Length; row++)
                Imbalance = Math.Max(Imbalance, Math.Abs(residuals[row]) / Stage.Rows[row].Unit);
        }
    }
}
