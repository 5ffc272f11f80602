namespace Sluice.Engine.Solving;

/// <summary>
/// A stage's rows, each solved for one of its columns: x_B = B⁻¹ r − M z, where r is the right sides and z the free variables. Those are
/// the next state and then the other columns. The dual of the stage has a row for each free variable and none for the stage's own rows.
/// </summary>
internal sealed class ReferenceBasis
{
    // As shares of a row's unit: an entry that is only what cancelling has left, and of the row's largest, one that may be its pivot.
    private const double Rounding = 1e-12, PivotThreshold = 0.1;

    public ReferenceBasis(StageRow[] rows, int states, MeritOrder[] columns)
    {
        // Gauss-Jordan elimination turns [A, I] into [B⁻¹ A, B⁻¹].
        int count = columns.Length;
        double[][] tableau = new double[rows.Length][];
        for (int row = 0; row < rows.Length; row++)
        {
            tableau[row] = new double[count + rows.Length];
            tableau[row][count + row] = 1;
        }
        for (int j = 0; j < count; j++)
        {
            foreach ((int row, double value) in columns[j].Column)
                tableau[row][j] = value;
        }
        Basic = new int[rows.Length];
        for (int row = 0; row < rows.Length; row++)
        {
            Basic[row] = ChoosePivot(tableau[row], rows[row].Unit, columns);
            if (Basic[row] >= 0)
                Eliminate(tableau, row, Basic[row]);
        }

        Free = [.. Enumerable.Range(0, count).Except(Basic)];
        Inverse = Array.ConvertAll(tableau, row => Sparse(row.AsSpan(count)));
        Dependence = Array.ConvertAll(tableau, row => Sparse([.. row.AsSpan(count, states), .. Array.ConvertAll(Free, j => row[j])]));
        Conjugates = Array.ConvertAll(columns, column => column.Term.Conjugate());
    }

    /// <summary>The column that each row is solved for; -1 where it has none left, and must come to 0.</summary>
    public int[] Basic { get; }

    /// <summary>The other columns.</summary>
    public int[] Free { get; }

    /// <summary>The rows of B⁻¹.</summary>
    public Coefficient[][] Inverse { get; }

    /// <summary>The rows of M.</summary>
    public Coefficient[][] Dependence { get; }

    /// <summary>Each column's term in the dual.</summary>
    public PiecewiseLinear[] Conjugates { get; }

    // The shortest column keeps M sparse.
    private static int ChoosePivot(double[] row, double unit, MeritOrder[] columns)
    {
        double Size(int j) => Math.Abs(row[j]) * columns[j].Unit / unit;
        double largest = Rounding / PivotThreshold;
        for (int j = 0; j < columns.Length; j++)
            largest = Math.Max(largest, Size(j));
        int best = -1;
        for (int j = 0; j < columns.Length; j++)
        {
            if (Size(j) > PivotThreshold * largest && (best < 0 || columns[j].Column.Length < columns[best].Column.Length))
                best = j;
        }
        return best;
    }

    private static void Eliminate(double[][] tableau, int pivotRow, int pivotColumn)
    {
        double[] source = tableau[pivotRow];
        double pivot = source[pivotColumn];
        for (int j = 0; j < source.Length; j++)
            source[j] /= pivot;
        foreach (double[] target in tableau)
        {
            double factor = target[pivotColumn];
            for (int j = 0; j < source.Length && factor != 0 && target != source; j++)
            {
                double left = target[j] - (factor * source[j]);
                target[j] = Math.Abs(left) > Rounding * Math.Abs(target[j]) ? left : 0;
            }
        }
    }

    private static Coefficient[] Sparse(ReadOnlySpan<double> dense)
    {
        List<Coefficient> entries = [];
        for (int k = 0; k < dense.Length; k++)
        {
            if (dense[k] != 0)
                entries.Add(new Coefficient(k, dense[k]));
        }
        return [.. entries];
    }
}
