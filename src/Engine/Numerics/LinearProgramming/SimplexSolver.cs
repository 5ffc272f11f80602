namespace Sluice.Engine.Numerics;

internal enum LpStatus
{
    Optimal,
    Infeasible,
    Unbounded,
}

/// <summary>
/// Solves a <see cref="LinearProgram"/> again and again as its right side and slopes change, each time from the last basis.
/// The dual method restores feasibility and the primal method optimality. Both take long steps, past any number of breaks
/// in one pivot, so a finely cut curve costs little more than a coarse one. One thread uses it at a time.
/// </summary>
internal sealed partial class SimplexSolver
{
    // Tolerances are shares of the largest value or dual of the moment, but of no less than LeastSize units.
    private const double Tolerance = 1e-10, LeastSize = 1e-3;

    // A smaller share of a column's largest entry may be rounding, and is never a pivot.
    private const double PivotTolerance = 1e-9;

    // This many units of rounding are still well inside the tolerance. After more, the basis is inverted afresh.
    private const double ErrorGrowthLimit = 2e4;

    // After this many pivots without progress the problem is perturbed, which breaks the ties that a cycle needs.
    private const int StallLimit = 30;

    // Perturbations, in tolerances: large enough to break a tie, and larger after a singular basis has forced a restart.
    private const double Perturbation = 1e3, RestartPerturbation = 1e4;

    private readonly LinearProgram program;
    private readonly TiledMatrix matrix;
    private readonly int rows;
    private readonly double[] breaks, slopes;
    private readonly BasisInverse inverse;

    // By row of the basis. A basic column lies in the piece that ends at its slot's break; any other sits on that break.
    private readonly int[] basis;
    private readonly Panel vectors;

    // By column. The position of one that is not basic is -1.
    private readonly int[] slots, positions;
    private readonly double[] costShifts;
    private readonly ColumnState state;

    private bool pricesAreOptimal, valuesAreFeasible, isCold;
    private double valueTolerance, priceTolerance, relaxation;
    private long pivotsBefore;
    private ulong noise;

    public SimplexSolver(LinearProgram program)
    {
        this.program = program;
        matrix = program.Matrix;
        rows = program.Rows;
        breaks = program.Breaks;
        slopes = program.Slopes;
        inverse = new BasisInverse(rows);
        basis = new int[rows];
        slots = new int[program.Columns];
        positions = new int[program.Columns];
        costShifts = new double[program.Columns];
        vectors = Dense.Panel(9, rows);
        state = new ColumnState(matrix.Width);
        Restart();
    }

    /// <summary>Pivots made so far, over all solves.</summary>
    public long Pivots { get; private set; }

    public double Objective
    {
        get
        {
            double sum = 0;
            double[] intercepts = program.Intercepts;
            ReadOnlySpan<double> values = Values;
            for (int row = 0; row < rows; row++)
            {
                int slot = slots[basis[row]];
                sum += intercepts[slot] + (Slope(basis[row], slot) * values[row]);
            }
            for (int j = rows; j < program.Head; j++)
            {
                if (positions[j] >= 0)
                    continue;
                int piece = Math.Max(slots[j], program.Starts[j] + 1);
                sum += intercepts[piece] + (Slope(j, piece) * breaks[slots[j]]);
            }
            return sum / program.ObjectiveScale;
        }
    }

    private Span<double> RightSide => vectors[0];

    // The right side less the columns that are not basic.
    private Span<double> Residual => vectors[1];

    private Span<double> Values => vectors[2];

    private Span<double> Costs => vectors[3];

    private Span<double> Duals => vectors[4];

    // The entering column times the inverse.
    private Span<double> Solved => vectors[5];

    private Span<double> Scratch => vectors[6];

    // The ends of each basic variable's piece.
    private Span<double> Lows => vectors[7];

    private Span<double> Highs => vectors[8];

    public void SetRightSide(int row, double value)
    {
        RightSide[row] = value * program.RowScales[row];
        valuesAreFeasible = false;
    }

    /// <summary>Adds shift × x to a column's own objective, in place of any earlier shift.</summary>
    public void SetCostShift(int column, double shift)
    {
        int j = column + rows;
        costShifts[j] = shift * program.ColumnScales[j] * program.ObjectiveScale;
        if (positions[j] < 0)
            MakeNonbasic(j, slots[j]);
        pricesAreOptimal = false;
    }

    /// <summary>The objective's gain from one more unit on a row's right side.</summary>
    public double Dual(int row) => Duals[row] * program.RowScales[row] / program.ObjectiveScale;

    public double Value(int column)
    {
        int j = column + rows;
        return (positions[j] >= 0 ? Values[positions[j]] : breaks[slots[j]]) * program.ColumnScales[j];
    }

    /// <summary>The basic variable of a row. Its column is negative if it is artificial.</summary>
    public (int Column, double Value) Basic(int row) => (basis[row] - rows, Values[row] * program.ColumnScales[basis[row]]);

    public LpStatus Solve()
    {
        LpStatus status = default;
        Simd.Run(new SolveKernel(this, ref status));
        return status;
    }

    public LpStatus Solve<T>() where T : struct, ILanes<T>
    {
        pivotsBefore = Pivots;
        relaxation = 1;
        int failures = 0;
        for (int round = 1; ; round++)
        {
            // An ordinary solve ends within three turns of the two methods.
            if (round > 3)
                RelaxTolerances();
            if (inverse.ErrorGrowth > ErrorGrowthLimit)
                Reinvert<T>();
            int leaving = -1;
            if (!valuesAreFeasible)
            {
                FindResidual<T>();
                leaving = FindLeavingRow<T>();
            }
            valuesAreFeasible = leaving < 0 && pricesAreOptimal;
            if (valuesAreFeasible)
                return LpStatus.Optimal;

            LpStatus status = leaving < 0 ? LpStatus.Optimal : RestoreFeasibility<T>(leaving);
            long before = Pivots;
            if (status == LpStatus.Optimal)
                status = RestoreOptimality<T>();

            if (status == LpStatus.Optimal)
            {
                // Values that the primal method has moved are computed again.
                valuesAreFeasible = Pivots == before && inverse.ErrorGrowth <= ErrorGrowthLimit;
                if (valuesAreFeasible)
                    return status;
                continue;
            }

            // A failure is believed from a fresh inverse, or when it comes too often to be an accident of rounding.
            failures++;
            if (inverse.ErrorGrowth == 0 || failures == 3)
                return status;
            Reinvert<T>();
        }
    }

    // Back to the first basis, with every other column where its own objective peaks, or as near as it can be.
    private void Restart()
    {
        state.Up.Fill(double.NegativeInfinity);
        state.Down.Fill(double.PositiveInfinity);
        for (int j = rows; j < program.Columns; j++)
        {
            int slot = program.Starts[j] + (double.IsInfinity(breaks[program.Starts[j]]) ? 1 : 0);
            while (j < program.Head && Slope(j, slot + 1) > 0 && double.IsFinite(breaks[slot + 1]))
                slot++;
            MakeNonbasic(j, slot);
        }
        inverse.SetIdentity();
        for (int row = 0; row < rows; row++)
        {
            int j = program.FirstBasis[row];
            Place(row, j, Math.Max(slots[j], program.Starts[j] + 1));
            state.SetSlopes(j, double.NegativeInfinity, double.PositiveInfinity);
            inverse.SetSingleton(program[j]);
            isCold |= j != row;
        }
        pricesAreOptimal = false;
    }

    // False if the basis has become singular, and the solver has had to start again.
    private bool Reinvert<T>() where T : struct, ILanes<T>
    {
        pricesAreOptimal = valuesAreFeasible = false;
        if (!inverse.Invert<T>(program, basis))
        {
            RelaxTolerances();
            Restart();
            return false;
        }

        // The basis is in a new order, which the values follow. They keep any perturbation.
        Values.CopyTo(Scratch);
        for (int row = 0; row < rows; row++)
        {
            int j = basis[row];
            Values[row] = Scratch[positions[j]];
            Place(row, j, slots[j]);
        }
        return true;
    }

    private void FindResidual<T>() where T : struct, ILanes<T>
    {
        Dense.Scale<T>(Residual, 1, RightSide);
        for (int j = rows; j < program.Head; j++)
        {
            if (positions[j] < 0 && breaks[slots[j]] != 0)
                program[j].AddTo<T>(Residual, -breaks[slots[j]]);
        }
    }

    // Returns the least margin.
    private double FindPrices<T>() where T : struct, ILanes<T>
    {
        for (int row = 0; row < rows; row++)
            Costs[row] = Slope(basis[row], slots[basis[row]]);
        inverse.SolveTransposed<T>(Costs, Duals);
        priceTolerance = Tolerance * relaxation * Math.Max(LeastSize, Dense.Largest<T>(Duals));
        return matrix.Price<T>(Duals, state);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Slope(int j, int slot) => slopes[slot] + costShifts[j];

    // Puts a column on a break, out of the basis. An artificial one never returns.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void MakeNonbasic(int j, int slot)
    {
        slots[j] = slot;
        positions[j] = -1;
        if (j >= rows)
            state.SetSlopes(j, Slope(j, slot + 1), Slope(j, slot));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Place(int row, int j, int piece)
    {
        basis[row] = j;
        positions[j] = row;
        slots[j] = piece;
        Lows[row] = breaks[piece - 1];
        Highs[row] = breaks[piece];
    }

    private void Enter<T>(int j, int piece, int row) where T : struct, ILanes<T>
    {
        Place(row, j, piece);
        state.SetSlopes(j, double.NegativeInfinity, double.PositiveInfinity);
        inverse.Replace<T>(row, program[j], Solved);
    }

    private void CountPivot()
    {
        Pivots++;
        long made = Pivots - pivotsBefore;

        // No ordinary solve comes near one allowance.
        long allowance = 500 + (100 * rows);
        if (made < allowance || made % allowance != 0)
            return;
        RelaxTolerances();
        if (made > 100 * allowance)
            throw new InvalidOperationException(
                $"The simplex method did not converge on a program of {rows} rows and {program.Columns} columns.");
    }

    // In a nearly singular basis rounding exceeds the tolerances. A solve that meets the signs of that widens them, up to a limit.
    private void RelaxTolerances() => relaxation = Math.Min(4 * relaxation, 4096);

    // From 1 to 2, in a fixed sequence: Knuth's 64-bit linear congruential generator.
    private double Jitter()
    {
        noise = (noise * 6364136223846793005) + 1442695040888963407;
        return 1 + ((noise >> 11) / (double)(1L << 53));
    }

    private readonly ref struct SolveKernel(SimplexSolver simplex, ref LpStatus status) : IKernel
    {
        private readonly ref LpStatus status = ref status;

        public void Run<TLanes>() where TLanes : struct, ILanes<TLanes> => status = simplex.Solve<TLanes>();
    }
}
