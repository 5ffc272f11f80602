namespace Sluice.Engine.Solving;

/// <summary>The rows of a fan chart's table. Each holds the mean and then the usual percentiles of one quantity at one step.</summary>
internal static class Fan
{
    private static readonly int[] Percentiles = [5, 25, 50, 75, 95];

    public static int Length => 1 + Percentiles.Length;

    /// <summary>A row from bins in rising order.</summary>
    public static double[] Row(double mean, ReadOnlySpan<Bin> bins)
    {
        double[] row = new double[Length];
        row[0] = mean;
        for (int i = 0; i < Percentiles.Length; i++)
            row[1 + i] = Tail.Of(bins, Percentiles[i] / 100.0).Quantile;
        return row;
    }

    /// <summary>A row from the values themselves, which it sorts. The quantiles are those that a bin for each would give.</summary>
    public static double[] Exact(double[] values)
    {
        if (values.AsSpan().ContainsAnyExcept(values[0]))
            Array.Sort(values);
        double[] row = new double[Length];
        row[0] = Math.Clamp(values.Average(), values[0], values[^1]);
        for (int i = 0; i < Percentiles.Length; i++)
            row[1 + i] = values[((Percentiles[i] * values.Length) - 1) / 100];
        return row;
    }

    public static IEnumerable<Column> ToColumns(double[][] rows) => Enumerable.Range(0, Length).Select(column =>
        Columns.Of(column == 0 ? "mean" : $"p{Percentiles[column - 1]:00}", rows.Select(row => row[column])));
}
