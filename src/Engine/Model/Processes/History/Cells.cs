using MathNet.Numerics.Distributions;

namespace Sluice.Engine.Processes;

/// <summary>
/// An observed distribution as a step function of a standard normal shock. Each cell of the shock gives the mean of the observations of
/// the same ranks, so the mean is kept exactly.
/// </summary>
internal static class Cells
{
    // A tenth of a deviation each. The outermost have a chance of 1 in 1,000, so a year's largest spike at each hour has one to itself.
    public const int Count = 64;
    private const double InDeviation = 10;

    /// <summary>The chance of a shock below each cell, and then 1.</summary>
    public static double[] Edges { get; } =
        [0, .. Enumerable.Range(1, Count - 1).Select(cell => Normal.CDF(0, 1, (cell - (Count / 2)) / InDeviation)), 1];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Of(double shock) => Native.Truncate(Native.Clamp((shock * InDeviation) + (Count / 2), 0, Count - 1));

    /// <summary>A value for each cell, from observations in order of rank. With none, all are 0.</summary>
    public static double[] From(ReadOnlySpan<double> values, ReadOnlySpan<double> weights)
    {
        double total = 0;
        foreach (double weight in weights)
            total += weight;

        double[] cells = new double[Count];
        double below = 0;
        for (int i = 0, cell = 0; i < values.Length; i++)
        {
            double above = below + (weights[i] / total);
            for (; ; cell++)
            {
                cells[cell] += values[i] * (Math.Min(above, Edges[cell + 1]) - Math.Max(below, Edges[cell])) / Chance(cell);
                if (cell == Count - 1 || Edges[cell + 1] >= above)
                    break;
            }
            below = above;
        }
        return cells;
    }

    public static double Mean(double[] cells)
    {
        double mean = 0;
        for (int cell = 0; cell < Count; cell++)
            mean += Chance(cell) * cells[cell];
        return mean;
    }

    private static double Chance(int cell) => Edges[cell + 1] - Edges[cell];
}
