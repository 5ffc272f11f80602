using System.Runtime.CompilerServices;

namespace Sluice.Engine.Vectors;

/// <summary>
/// A view of rows of doubles, usually one row for each quantity and one column for each path.
/// Rows of a new panel start on a cache line and are padded to whole vectors.
/// </summary>
internal readonly struct Panel
{
    private readonly double[] data;
    private readonly int start;

    public unsafe Panel(int rows, int columns)
    {
        // Rows a large power of two apart would fight over the same few cache sets.
        (Rows, Width) = (rows, Simd.Pad(columns));
        Stride = Width % 128 == 0 ? Width + Simd.Widest : Width;
        data = GC.AllocateArray<double>(checked((rows * Stride) + Simd.Widest), pinned: true);
        start = (int)((-(nint)Unsafe.AsPointer(ref data[0]) & 63) / sizeof(double));
    }

    /// <summary>Views part of an array as rows that begin <paramref name="stride"/> apart.</summary>
    public Panel(double[] data, int start, int rows, int width, int stride)
    {
        // Kernels trust a panel's shape, so this is their bounds check.
        if ((start | rows | width | (stride - width)) < 0 || (rows > 0 && start + ((rows - 1L) * stride) + width > data.Length))
            throw new ArgumentOutOfRangeException(nameof(rows), "The panel does not fit its array.");
        (this.data, this.start, Rows, Width, Stride) = (data, start, rows, width, stride);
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

    public Panel Columns(int first, int count) => new(data, start + first, Rows, count, Stride);

    public void Clear()
    {
        for (int row = 0; row < Rows; row++)
            this[row].Clear();
    }

    public void CopyTo(Panel destination)
    {
        for (int row = 0; row < Rows; row++)
            this[row].CopyTo(destination[row]);
    }
}
