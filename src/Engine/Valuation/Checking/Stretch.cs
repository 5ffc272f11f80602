namespace Sluice.Engine.Valuation;

/// <summary>The last part of a history, which a model is checked on.</summary>
/// <param name="Time">Its steps.</param>
/// <param name="Prices">The real price at each, or NaN. The first is known.</param>
/// <param name="First">Its first step on the history's calendar.</param>
internal sealed record Stretch(TimeGrid Time, double[] Prices, int First)
{
    public const int FewestPrices = 20;

    // Daily prices hold few swings in a year, so they get four. A year of five-minute steps is the most that is quick to simulate.
    private const int LongSteps = 1461, MostSteps = 366 * 288;

    /// <summary>The stretch that ends with the last price before a step; null if it would have too few.</summary>
    public static Stretch? Before(int end, TimeGrid time, Func<int, double> priceAt, int earliest)
    {
        while (end > earliest && double.IsNaN(priceAt(end - 1)))
            end--;
        int length = Math.Min(MostSteps, IsWithinDay(time) ? (int)Math.Round(1 / time.Length(0, TimeUnit.Year)) : LongSteps);
        int first = Math.Max(earliest, end - length);
        while (first < end && double.IsNaN(priceAt(first)))
            first++;
        double[] prices = [.. Enumerable.Range(first, Math.Max(0, end - first)).Select(priceAt)];
        return prices.Count(double.IsFinite) < FewestPrices ? null : new(new(time.Extended(first), time.Step!, end - first), prices, first);
    }

    public static bool IsWithinDay(TimeGrid time) => time.Length(0, TimeUnit.Day) < 1;

    /// <summary>The local date of a step.</summary>
    public string Day(int step) => $"{Time.DateAt(step).Date:uuuu-MM-dd}";

    /// <summary>
    /// A row for each step and the end, with a column for each simulated path and then one for the history.
    /// Where the history has no price, every column holds its last, so that the paths have no chances that the history lacked.
    /// </summary>
    public Panel Beside(Market market, int paths, CancellationToken cancellation)
    {
        var simulated = new ForwardPaths(market, new PathSet(new RandomStream(0, Purpose.Testing), paths));
        var prices = new Panel(Time.Steps + 1, paths + 1);
        for (int step = 0; step < Time.Steps; step++)
        {
            cancellation.ThrowIfCancellationRequested();
            if (double.IsNaN(Prices[step]))
            {
                prices[step - 1].CopyTo(prices[step]);
                continue;
            }
            simulated.At(step)[0][..paths].CopyTo(prices[step]);
            prices[step, paths] = Prices[step];
        }
        return prices;
    }
}
