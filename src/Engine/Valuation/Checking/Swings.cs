using MathNet.Numerics.Statistics;
using NodaTime;

namespace Sluice.Engine.Valuation;

/// <summary>How one path's prices move within each day: or within each month for daily steps, and each year for longer ones.</summary>
/// <param name="Spread">The mean of each period's highest price less its lowest.</param>
/// <param name="Distances">How far each price lies from its period's median.</param>
internal sealed record Swings(double Spread, double[] Distances)
{
    /// <summary>The steps of each period that have a real price, and the word for a figure of such periods.</summary>
    public static (string Name, int[][] Steps) Periods(Stretch stretch)
    {
        (string name, Func<LocalDate, LocalDate> startOf) = stretch.Time.Length(0, TimeUnit.Day) switch
        {
            < 1 => ("daily", date => date),
            < 7 => ("monthly", DateAdjusters.StartOfMonth),
            _ => ("yearly", new Func<LocalDate, LocalDate>(date => new LocalDate(date.Year, 1, 1))),
        };
        return (name, [.. Enumerable.Range(0, stretch.Time.Steps)
            .Where(step => !double.IsNaN(stretch.Prices[step]))
            .GroupBy(step => startOf(stretch.Time.DateAt(step).Date))
            .Select(period => period.ToArray())]);
    }

    public static Swings Of(Panel prices, int column, int[][] periods)
    {
        double[] distances = new double[periods.Sum(period => period.Length)];
        Span<double> rest = distances;
        double spreads = 0;
        foreach (int[] steps in periods)
        {
            Span<double> own = rest[..steps.Length];
            for (int i = 0; i < own.Length; i++)
                own[i] = prices[steps[i], column];
            own.Sort();
            spreads += own[^1] - own[0];
            double median = (own[(own.Length - 1) / 2] + own[own.Length / 2]) / 2;
            foreach (ref double price in own)
                price = Math.Abs(price - median);
            rest = rest[steps.Length..];
        }
        return new Swings(spreads / periods.Length, distances);
    }

    /// <summary>How many distances pass a threshold, and their mean, which is NaN if none does.</summary>
    public (double Count, double Size) Spikes(double threshold)
    {
        double[] spikes = Array.FindAll(Distances, distance => distance > threshold);
        return (spikes.Length, ArrayStatistics.Mean(spikes));
    }
}
