namespace Sluice.Engine.Numerics;

/// <summary>A scaled column of a <see cref="LinearProgram"/>. Only the whole vectors from its first entry to its last are stored.</summary>
/// <param name="FirstRow">The row of its first entry.</param>
/// <param name="EndRow">The row after its last entry.</param>
internal readonly record struct StoredColumn(double[] Store, int Start, int FirstRow, int EndRow)
{
    /// <summary>The row that <see cref="Entries"/> begin at.</summary>
    public int Offset => FirstRow & -Simd.Widest;

    public int Length => ((EndRow + Simd.Widest - 1) & -Simd.Widest) - Offset;

    public Span<double> Entries => Store.AsSpan(Start, Length);

    /// <summary>The row of a singleton's entry; -1 for any other column.</summary>
    public int OnlyRow => EndRow - FirstRow == 1 ? FirstRow : -1;

    public double OnlyEntry => this[FirstRow];

    public double this[int row] => row >= FirstRow && row < EndRow ? Store[Start + row - Offset] : 0;

    /// <summary>target += factor × the column.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddTo<T>(Span<double> target, double factor) where T : struct, ILanes<T> =>
        Dense.AddScaled<T>(target.Slice(Offset, Length), factor, Entries);
}
