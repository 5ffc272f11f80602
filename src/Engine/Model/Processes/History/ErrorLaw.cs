using MathNet.Numerics.Distributions;

namespace Sluice.Engine.Processes;

/// <summary>
/// The errors that were observed at one phase, as a step function of a standard normal shock. Each cell of the shock gives the mean of
/// the errors of the same ranks. Both parts have mean 0 exactly.
/// </summary>
/// <param name="Ordinary">The part within the threshold, which the volatility multiplies.</param>
/// <param name="Spikes">The rest, which keeps its size.</param>
internal sealed record ErrorLaw(double[] Ordinary, double[] Spikes)
{
    // A tenth of a deviation each. The outermost have a chance of 1 in 1,000, so a year's largest spike at each hour has one to itself.
    public const int Cells = 64;
    private const double CellsInDeviation = 10;

    /// <summary>The chance of a shock below each cell, and then 1.</summary>
    public static double[] Edges { get; } =
        [0, .. Enumerable.Range(1, Cells - 1).Select(cell => Normal.CDF(0, 1, (cell - (Cells / 2)) / CellsInDeviation)), 1];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int CellOf(double shock) => Native.Truncate(Native.Clamp((shock * CellsInDeviation) + (Cells / 2), 0, Cells - 1));

    public static ErrorLaw Of(List<WeightedError> errors)
    {
        errors.Sort((one, other) => (one.Ordinary + one.Spike).CompareTo(other.Ordinary + other.Spike));
        double total = 0;
        foreach (WeightedError error in errors)
            total += error.Weight;

        double[] ordinary = new double[Cells];
        double[] spikes = new double[Cells];
        double meanOrdinary = 0, meanSpike = 0, below = 0;
        int cell = 0;
        foreach (WeightedError error in errors)
        {
            double chance = error.Weight / total;
            meanOrdinary += chance * error.Ordinary;
            meanSpike += chance * error.Spike;
            for (; ; cell++)
            {
                double share = (Math.Min(below + chance, Edges[cell + 1]) - Math.Max(below, Edges[cell])) / (Edges[cell + 1] - Edges[cell]);
                ordinary[cell] += share * error.Ordinary;
                spikes[cell] += share * error.Spike;
                if (cell == Cells - 1 || Edges[cell + 1] >= below + chance)
                    break;
            }
            below += chance;
        }

        Rows.Affine(ordinary, 1, -meanOrdinary, ordinary);
        Rows.Affine(spikes, 1, -meanSpike, spikes);
        return new ErrorLaw(ordinary, spikes);
    }
}

/// <summary>An error of the history in its two parts, with the weight of its age.</summary>
internal readonly record struct WeightedError(double Ordinary, double Spike, double Weight);
