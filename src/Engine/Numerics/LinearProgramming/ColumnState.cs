namespace Sluice.Engine.Numerics;

/// <summary>
/// What the simplex method keeps for each column. One that is not basic stays put while its price
/// is from <see cref="Up"/> to <see cref="Down"/>.
/// </summary>
internal readonly struct ColumnState(int width)
{
    public const int UpRow = 1, DownRow = 2, RateRow = 3, KeyRow = 4;

    private readonly Panel rows = Dense.Panel(5, width);

    /// <summary>The duals times the column.</summary>
    public Span<double> Prices => rows[0];

    /// <summary>The slope of its objective just above where it is; −∞ if it is basic or cannot rise.</summary>
    public Span<double> Up => rows[UpRow];

    /// <summary>The slope just below; +∞ if it is basic or cannot fall.</summary>
    public Span<double> Down => rows[DownRow];

    /// <summary>How fast its price moves in a step of the dual method.</summary>
    public Span<double> Rates => rows[RateRow];

    /// <summary>Its margin or ratio in the last pass, of which the least wins.</summary>
    public Span<double> Keys => rows[KeyRow];

    public void SetSlopes(int column, double up, double down) => (rows[UpRow, column], rows[DownRow, column]) = (up, down);

    /// <summary>The first price, for kernels that expect the other rows to follow <paramref name="expected"/> apart.</summary>
    public ref double Origin(int expected)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(rows.Stride, expected);
        return ref rows.Origin;
    }
}
