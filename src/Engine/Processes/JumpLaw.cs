using MathNet.Numerics.Distributions;
using Sluice.Engine.Randomness;

namespace Sluice.Engine.Processes;

/// <summary>One step's jumps. The count and the reversion are per step, and a shock up to the threshold brings none.</summary>
internal readonly record struct JumpLaw(double Count, double Mean, double Volatility, double Reversion, double Threshold)
{
    public double Sum(double shock)
    {
        double tail = Normal.CDF(0, 1, -shock), chance = Count * Math.Exp(-Count), more = GaussianState.Decayed(Count) - chance;
        int jumps = 1;
        while (tail <= more && chance > 1e-30)
            more -= chance *= Count / ++jumps;

        (double weights, double squares) = Left(shock, jumps);
        double size = -Normal.InvCDF(0, 1, Math.Clamp((tail - more) / chance, 1e-12, 1 - 1e-12));
        return (Mean * weights) + (Volatility * Math.Sqrt(squares) * size);
    }

    // Gauss and Hermite's sizes for each number of jumps that matters.
    public ShockRule Rule()
    {
        double chance = Math.Exp(-Count), more = GaussianState.Decayed(Count), negligible = 1e-4 * more;
        List<(double Shock, double Weight)> points = [(Math.Min(0, Threshold), chance)];
        for (int jumps = 1; more > negligible; jumps++)
        {
            more -= chance *= Count / jumps;
            ShockRule sizes = ShockRule.GaussHermite(jumps == 1 ? 5 : 2);
            for (int i = 0; chance > negligible && i < sizes.Points.Length; i++)
                points.Add((AtTypicalTimes(-Normal.InvCDF(0, 1, more + (chance * Normal.CDF(0, 1, sizes.Points[i]))), jumps), chance * sizes.Weights[i]));
        }
        double total = points.Sum(point => point.Weight);
        return new ShockRule([.. points.Select(point => point.Shock)], [.. points.Select(point => point.Weight / total)]);
    }

    public void Cumulants(Span<double> overFactorials)
    {
        (double earlier, double moment) = (0, 1);
        for (int k = 1; k <= overFactorials.Length; k++)
        {
            (earlier, moment) = (moment, ((Mean * moment) + (Volatility * Volatility * earlier)) / k);
            overFactorials[k - 1] = Count * moment * GaussianState.DecayedLength(k * Reversion, 1);
        }
    }

    // The sum of the shares of the jumps that are left at the step's end, and of their squares.
    private (double Sum, double Squares) Left(double shock, int jumps)
    {
        var times = new RandomStream(BitConverter.DoubleToInt64Bits(shock), Purpose.JumpTimes);
        (double sum, double squares) = (0, 0);
        for (int jump = 0; jump < jumps; jump++)
        {
            double left = Math.Exp(-Reversion * times.Uniform(jump, 0));
            (sum, squares) = (sum + left, squares + (left * left));
        }
        return (sum, squares);
    }

    // Neighbouring shocks have the same size and unrelated times, so one of them decays by about the mean.
    private double AtTypicalTimes(double shock, int jumps)
    {
        (JumpLaw law, double mean) = (this, jumps * GaussianState.DecayedLength(Reversion, 1));
        return Enumerable.Range(0, 128).Select(nudge => shock + (nudge * 1e-13)).MinBy(near => Math.Abs(law.Left(near, jumps).Sum - mean));
    }
}
