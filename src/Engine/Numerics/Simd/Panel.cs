namespace Sluice.Engine.Numerics;

/// <summary>
/// A view of rows of doubles, usually one row for each quantity and one column for each path.
/// Rows of a new panel start on a cache line and are padded to whole vectors.
/// </summary>
internal readonly struct Panel
{
    private const int CacheLine = Simd.Widest * sizeof(double);
    private readonly double[] data;
    private readonly int start;

    public unsafe Panel(int rows, int columns)
    {
        Rows = rows;
        Width = Simd.Pad(columns);

        // Rows a large power of two apart would fight over the same few cache sets.
        Stride = Width % 128 == 0 ? Width + Simd.Widest : Width;

        // The array is pinned, so its address holds, and has one cache line to spare, within which the first row starts.
        data = GC.AllocateArray<double>(checked((rows * Stride) + Simd.Widest), pinned: true);
        start = (int)((-(nint)Unsafe.AsPointer(ref data[0]) & (CacheLine - 1)) / sizeof(double));
    }

    /// <summary>Views part of an array as rows that begin <paramref name="stride"/> apart.</summary>
    public Panel(double[] data, int start, int rows, int width, int stride)
    {
        // Kernels trust a panel's shape, so this is their bounds check.
        if ((start | rows | width | (stride - width)) < 0 || (rows > 0 && start + ((rows - 1L) * stride) + width > data.Length))
            throw new ArgumentOutOfRangeException(nameof(rows), "The panel does not fit its array.");
        this.data = data;
        this.start = start;
        Rows = rows;
        Width = width;
        Stride = stride;
    }

    public int Rows { get; }

    public int Width { get; }

    public int Stride { get; }

    /// <summary>The first element, for kernels.</summary>
    public ref double Origin => ref data[start];

    /// <summary>Every row end to end, <see cref="Stride"/> apart.</summary>
    public Span<double> Cells => data.AsSpan(start, Rows == 0 ? 0 : ((Rows - 1) * Stride) + Width);

    public Span<double> this[int row] => data.AsSpan(start + (row * Stride), Width);

    public ref double this[int row, int column] => ref data[start + (row * Stride) + column];

    public Panel Slice(int firstRow, int rows) => new(data, start + (firstRow * Stride), rows, Width, Stride);

    /// <summary>One row from each run of so many.</summary>
    public Panel Every(int rows, int offset) => new(data, start + (offset * Stride), Rows / rows, Width, rows * Stride);

    public Panel Columns(int first, int count) => new(data, start + first, Rows, count, Stride);

    /// <summary>Each so many rows end to end as one. The rows must have no gaps between them.</summary>
    public Panel Joined(int rows) => Stride == Width
        ? new(data, start, Rows / rows, rows * Width, rows * Width)
        : throw new InvalidOperationException("The rows have gaps between them.");

    /// <summary>Whether the stretches of memory from each one's first cell to its last meet.</summary>
    public bool Overlaps(Panel other) => Cells.Overlaps(other.Cells);

    public double ColumnSum(int column)
    {
        double sum = 0;
        for (int row = 0; row < Rows; row++)
            sum += this[row, column];
        return sum;
    }

    public void Clear()
    {
        for (int row = 0; row < Rows; row++)
            this[row].Clear();
    }

    public void TransposeTo(Panel destination)
    {
        if (destination.Rows < Width || destination.Width < Rows)
            throw new ArgumentException("The shapes do not match.");
        Debug.Assert(!Overlaps(destination), "A transpose cannot be done in place.");
        nint along = Stride, down = destination.Stride;
        nint width = Width;
        for (nint row = 0; row < Rows; row += 2)
        {
            // Two rows at a time, of which the second repeats the first if it is the last. Whole numbers are quicker to store.
            nint second = Math.Min(1, Rows - 1 - row);
            nint below = second * along;
            ref long from = ref Unsafe.As<double, long>(ref Unsafe.Add(ref Origin, row * along));
            ref long to = ref Unsafe.As<double, long>(ref Unsafe.Add(ref destination.Origin, row));
            ref long fromSecond = ref Unsafe.Add(ref from, below), toSecond = ref Unsafe.Add(ref to, second);
            for (nint column = 0, at = 0; column < width; column++, at += down)
                (Unsafe.Add(ref to, at), Unsafe.Add(ref toSecond, at)) = (Unsafe.Add(ref from, column), Unsafe.Add(ref fromSecond, column));
        }
    }

    public void CopyTo(Panel destination)
    {
        for (int row = 0; row < Rows; row++)
            this[row].CopyTo(destination[row]);
    }
}
