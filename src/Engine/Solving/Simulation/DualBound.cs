namespace Sluice.Engine.Solving;

/// <summary>
/// The information-relaxation bound (Brown, Smith and Sun, 2010): along each path, the best that perfect foresight can earn when every
/// move pays the martingale's increment at the state it leads to. The payment has mean 0 for any real policy, so the mean is an
/// upper bound.
/// </summary>
/// <param name="centre">Any figure near the value, about which squares are taken.</param>
internal sealed class DualBound(Market market, BoundDesign design, double centre)
    : Sweep("Bounding the optimum", design.Paths.Blocks, design.Paths.Count)
{
    // If dividing the cells removes at least a third of the error, what remains is at most twice the change.
    private const double Safety = 2;

    // The sign of the change is known only once all blocks are in, so the allowance is tallied both ways after the count of pairs.
    private const int Pairs = 0, Added = 1, Subtracted = 3;

    /// <summary>The bound, and the part of it that allows for the grid.</summary>
    public (Estimate Bound, double Allowance) Read(double[] tallies)
    {
        var added = Estimate.Of(tallies[Pairs], tallies[Added], tallies[Added + 1]);
        var subtracted = Estimate.Of(tallies[Pairs], tallies[Subtracted], tallies[Subtracted + 1]);
        Estimate higher = added.Value >= subtracted.Value ? added : subtracted;
        return (higher with { Value = centre + higher.Value }, Math.Abs(added.Value - subtracted.Value) / 2);
    }

    public override double[] Run(int block, CancellationToken cancellation)
    {
        PathSet own = design.Paths.Block(block);
        IPenalty penalty = design.Penalty(own);
        var frames = new BackwardPaths(market, own);
        IRelaxation[] grids = design.Begin(own.Count);
        foreach (IRelaxation grid in grids)
            grid.End(frames.At(market.Time.Steps - 1).Next);
        for (int step = market.Time.Steps - 1; step >= 0; step--)
        {
            cancellation.ThrowIfCancellationRequested();
            (Panel now, Panel? penalties) = penalty.At(step, frames);
            foreach (IRelaxation grid in grids)
                grid.StepBack(step, now, penalties);
        }

        double[] atStart = penalty.AtStart(frames);
        double[] tallies = [own.Count / 2, 0, 0, 0, 0];
        Estimate.AddPairs(Allowing(Safety), tallies.AsSpan(Added));
        Estimate.AddPairs(Allowing(-Safety), tallies.AsSpan(Subtracted));
        return tallies;

        double[] Allowing(double times)
        {
            double[] bounds = new double[own.Count];
            for (int path = 0; path < bounds.Length; path++)
            {
                double fine = grids[^1].Opening(path);
                bounds[path] = fine - centre - atStart.ElementAtOrDefault(path) + (times * (fine - grids[0].Opening(path)));
            }
            return bounds;
        }
    }
}

/// <summary>What an asset brings to a <see cref="DualBound"/>.</summary>
/// <param name="Penalty">For a block of paths, what foresight pays.</param>
/// <param name="Begin">For so many paths, the recursion on an exact grid; or on a grid and on the same with its cells divided.</param>
internal sealed record BoundDesign(PathSet Paths, Func<PathSet, IPenalty> Penalty, Func<int, IRelaxation[]> Begin);

/// <summary>Dynamic programming with perfect foresight along a block of paths, on one grid.</summary>
internal interface IRelaxation
{
    void End(Panel frame);

    /// <summary>Moves back to a step. The penalties, if any, have a row for each of the martingale's states at the next.</summary>
    void StepBack(int step, Panel frame, Panel? penalties);

    /// <summary>A path's optimum from the opening state, once it is back at step 0.</summary>
    double Opening(int path);
}
