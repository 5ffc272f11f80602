namespace Sluice.Engine.Storage;

/// <summary>
/// The penalty of an auction's <see cref="DualBound"/>. At a period's end, each state pays what it turns out to be worth less the mean
/// of that over inner paths, which start from the frame that the period knew. Hidden prices are replaced by their forecasts,
/// which is a penalty too: where cash is linear in them, it costs no real policy anything on average.
/// </summary>
/// <param name="innerPaths">For each path and period: a power of two, and at least a vector's worth.</param>
internal sealed class NestedPenalty(AuctionPolicy policy, PathSet paths, int innerPaths) : IPenalty
{
    private const int Tile = 64;

    private readonly Periods periods = policy.Periods;
    private readonly RandomStream innerStream = paths.Stream with { Purpose = Purpose.InnerBound };
    private readonly AuctionWorkspace outer = new(policy, paths.Count);
    private readonly AuctionWorkspace inner = new(policy, Tile);
    private readonly Curves forecasts = new(policy.Market, policy.Periods.Longest + 2, paths.Count);
    private readonly Panel known = policy.Market.NewFrame(paths.Count);
    private readonly Panel copies = policy.Market.NewFrame(Tile);
    private readonly Panel noise = new(policy.Space.MostRows, Tile);
    private readonly Panel penalties = new(policy.Space.MostRows, paths.Count);
    private int period = policy.Periods.Count;

    public (Panel Frame, Panel? Penalties) At(int step, BackwardPaths frames)
    {
        bool endsPeriod = step + 1 == periods.Start(period);
        if (endsPeriod)
            StepBack(frames);
        return (periods.AreHidden ? forecasts.At(step) : frames.At(step).Now, endsPeriod ? penalties : null);
    }

    public double[] AtStart(BackwardPaths frames)
    {
        if (period == 0)
            return [];
        StepBack(frames);
        return [.. Enumerable.Range(0, paths.Count).Select(path => policy.Space.AtOpening(penalties, path))];
    }

    private void StepBack(BackwardPaths frames)
    {
        period--;
        frames.At(periods.Known(period)).Now.CopyTo(known);
        if (periods.AreHidden)
            forecasts.Forecast(periods.Known(period), periods.End(period) - 1, known);
        outer.ValuesAfter(period, known, paths.Stream, paths.First).CopyTo(penalties);
        for (int first = 0; first < paths.Count * innerPaths; first += Tile)
            SubtractInner(first);
    }

    // A path's inner paths lie side by side, so they come in antithetic pairs.
    private void SubtractInner(int first)
    {
        int together = Math.Min(innerPaths, Tile);
        for (int row = 0; row < known.Rows; row++)
        {
            for (int column = 0; column < Tile; column += together)
                copies[row].Slice(column, together).Fill(known[row, (first + column) / innerPaths]);
        }

        int rows = policy.Space.Rows(periods.End(period));
        Panel values = inner.ValuesAfter(period, copies, innerStream, ((long)paths.First * innerPaths) + first);
        if (policy.Surprises.Count > 0)
            Simd.Run(MatrixProduct.OfTransposed(policy.SurpriseCoefficients(period), inner.Information.Surprises, noise.Slice(0, rows)));
        for (int row = 0; row < rows; row++)
        {
            Rows.AddScaled(noise[row], -1, values[row]);
            for (int column = 0; column < Tile; column += together)
                penalties[row, (first + column) / innerPaths] -= Rows.Sum(values[row].Slice(column, together)) / innerPaths;
        }
    }
}
