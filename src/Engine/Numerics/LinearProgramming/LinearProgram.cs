namespace Sluice.Engine.Numerics;

/// <summary>
/// Maximise Σ fⱼ(xⱼ) subject to A x = b, where each column of A is dense over a run of rows, and each fⱼ is concave and piecewise
/// linear; a bounded variable is the case of one piece. Once its columns are added it is only read, so threads share it.
/// The right side belongs to a <see cref="SimplexSolver"/>.
/// </summary>
/// <remarks>
/// Everything is stored scaled by powers of two: each row and the objective by its unit, then each column to a largest entry near 1.
/// Columns 0 to <see cref="Rows"/> − 1 are artificial, fixed at 0; the caller's column j is stored at j + Rows.
/// </remarks>
internal sealed class LinearProgram
{
    // Columns are stored end to end in chunks of this many numbers, which are too small for the large object heap.
    private const int Chunk = 2048;

    private readonly StoredColumn[] columns;
    private readonly Lazy<TiledMatrix> matrix;
    private double[] breaks, slopes, intercepts, store = [];
    private int stored;

    /// <param name="rowUnits">The usual size of each row's terms.</param>
    /// <param name="objectiveUnit">The usual size of the objective's terms.</param>
    /// <param name="capacity">The most columns that will be added. Add those that are not simply x ≥ 0 first: the solver scans them
    /// more.</param>
    public LinearProgram(ReadOnlySpan<double> rowUnits, double objectiveUnit, int capacity)
    {
        Rows = rowUnits.Length;
        capacity += Rows;
        RowScales = Array.ConvertAll(rowUnits.ToArray(), Reciprocal);
        ObjectiveScale = Reciprocal(objectiveUnit);
        columns = new StoredColumn[capacity];
        matrix = new(() => new TiledMatrix(columns.AsSpan(0, Columns), first: Rows));
        ColumnScales = new double[capacity];
        Starts = new int[capacity + 1];
        breaks = new double[(3 * capacity) + (8 * Rows)];
        slopes = new double[(3 * capacity) + (8 * Rows)];
        intercepts = new double[(3 * capacity) + (8 * Rows)];
        FirstBasis = new int[Rows];
        for (int row = 0; row < Rows; row++)
        {
            FirstBasis[row] = row;
            Add(row, [1 / RowScales[row]], [0, 0], [0], [0]);
        }
    }

    public int Rows { get; }

    /// <summary>The stored columns, the artificial ones included.</summary>
    public int Columns { get; private set; }

    /// <summary>From this stored column on, every column is x ≥ 0 at a constant slope.</summary>
    public int Head { get; private set; }

    /// <summary>The matrix as the passes over all columns read it. No column may be added once it has been asked for.</summary>
    public TiledMatrix Matrix => matrix.Value;

    /// <summary>For each row, its slack if it has one, or else its artificial column.</summary>
    public int[] FirstBasis { get; }

    public double[] RowScales { get; }

    public double[] ColumnScales { get; }

    public double ObjectiveScale { get; }

    /// <summary>Column j's slots in <see cref="Breaks"/> begin at Starts[j]: one for each break, and a last for what lies beyond.</summary>
    public int[] Starts { get; }

    public double[] Breaks => breaks;

    /// <summary>The slope of the piece that ends at each slot's break: +∞ below a column's first break, and −∞ above its last.</summary>
    public double[] Slopes => slopes;

    public double[] Intercepts => intercepts;

    public ref readonly StoredColumn this[int column] => ref columns[column];

    /// <summary>Adds a variable x ≥ 0 that earns <paramref name="slope"/> x. Rows past the column's end have no entry.</summary>
    public void Add(ReadOnlySpan<double> column, double slope) => Add(0, column, [0, double.PositiveInfinity], [slope], [0]);

    public void Add(ReadOnlySpan<double> column, PiecewiseLinear objective) =>
        Add(0, column, objective.Breaks, objective.Slopes, objective.Intercepts);

    /// <summary>Adds a variable with one entry.</summary>
    public void Add(int row, double entry, PiecewiseLinear objective) =>
        Add(row, [entry], objective.Breaks, objective.Slopes, objective.Intercepts);

    /// <summary>The same for one that is likely to be basic, and so starts there.</summary>
    public void AddSlack(int row, PiecewiseLinear objective)
    {
        FirstBasis[row] = Columns;
        Add(row, 1, objective);
    }

    private void Add(int firstRow, ReadOnlySpan<double> entries, ReadOnlySpan<double> ownBreaks, ReadOnlySpan<double> ownSlopes,
        ReadOnlySpan<double> ownIntercepts)
    {
        Debug.Assert(!matrix.IsValueCreated, "A solver would not see the column.");
        int j = Columns++;
        int slot = Starts[j];
        double scale = ColumnScales[j] = Store(j, firstRow, entries);
        Starts[j + 1] = slot + ownBreaks.Length + 1;
        if (Starts[j + 1] > breaks.Length)
        {
            int length = Starts[j + 1] + breaks.Length;
            Array.Resize(ref breaks, length);
            Array.Resize(ref slopes, length);
            Array.Resize(ref intercepts, length);
        }
        for (int i = 0; i < ownBreaks.Length; i++)
        {
            breaks[slot + i] = ownBreaks[i] / scale;
            slopes[slot + i] = i == 0 ? double.PositiveInfinity : ownSlopes[i - 1] * scale * ObjectiveScale;
            intercepts[slot + i] = i == 0 ? 0 : ownIntercepts[i - 1] * ObjectiveScale;
        }
        slopes[slot + ownBreaks.Length] = double.NegativeInfinity;
        if (ownBreaks is not [0, double.PositiveInfinity] || ownIntercepts[0] != 0)
            Head = Columns;
    }

    // Returns the column's scale.
    private double Store(int j, int firstRow, ReadOnlySpan<double> entries)
    {
        int from = 0;
        int to = entries.Length;
        while (to > 0 && entries[to - 1] == 0)
            to--;
        while (from < to && entries[from] == 0)
            from++;
        double largest = 0;
        for (int i = from; i < to; i++)
            largest = Native.Max(largest, Math.Abs(entries[i] * RowScales[firstRow + i]));
        double scale = Reciprocal(largest);

        var column = new StoredColumn(store, stored, firstRow + from, firstRow + to);
        if (stored + column.Length > store.Length)
        {
            store = new double[Math.Max(column.Length, Math.Min(Chunk, (columns.Length - j) * Simd.Pad(Rows)))];
            column = column with { Store = store, Start = 0 };
        }
        Span<double> scaled = column.Entries;
        for (int i = from; i < to; i++)
            scaled[firstRow + i - column.Offset] = entries[i] * RowScales[firstRow + i] * scale;
        stored = column.Start + column.Length;
        columns[j] = column;
        return scale;
    }

    // The power of two that brings a size into [1, 2), so that scaling rounds nothing. A size near 0 is left alone, lest it overflow.
    private static double Reciprocal(double size)
    {
        const long ExponentMask = 2047L << 52, TwiceTheBias = 2046L << 52;
        long exponent = BitConverter.DoubleToInt64Bits(size) & ExponentMask;
        return size > 1e-200 ? BitConverter.Int64BitsToDouble(TwiceTheBias - exponent) : 1;
    }
}
