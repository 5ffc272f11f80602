namespace Sluice.Engine.Solving;

/// <summary>What foresight pays in a <see cref="DualBound"/>, along a block of paths. Steps are asked for from the last.</summary>
internal interface IPenalty
{
    /// <summary>The factors that a step's cash is counted at, and what is due, if anything, in each state that it may lead to.</summary>
    (Panel Frame, Panel? Penalties) At(int step, BackwardPaths frames);

    /// <summary>What each path owes for all that it learns before its first decision; empty if nothing.</summary>
    double[] AtStart(BackwardPaths frames) => [];
}

/// <summary>Where nothing is random, foresight is free.</summary>
internal sealed class NoPenalty : IPenalty
{
    public (Panel Frame, Panel? Penalties) At(int step, BackwardPaths frames) => (frames.At(step).Now, null);
}

/// <summary>A fitted value function's increment over each step.</summary>
internal sealed class MartingalePenalty(Market market, RegressionFit martingale, PathSet paths, int rules) : IPenalty
{
    private readonly Panel penalties = new(martingale.MostRows, paths.Count);

    private readonly Innovations innovations =
        new(market, martingale.Basis, paths with { Stream = paths.Stream with { Purpose = Purpose.InnerBound } }, rules);

    /// <summary>The penalty for each block of paths.</summary>
    /// <param name="martingale">Null where nothing is random.</param>
    /// <param name="rules">The cubature rules in each conditional mean, whose noise loosens the bound.</param>
    public static Func<PathSet, IPenalty> Of(Market market, RegressionFit? martingale, int rules) =>
        paths => martingale is null ? new NoPenalty() : new MartingalePenalty(market, martingale, paths, rules);

    public (Panel Frame, Panel? Penalties) At(int step, BackwardPaths frames)
    {
        (Panel now, Panel next) = frames.At(step);
        martingale.Apply(step, innovations.Of(step, now, next), penalties);
        return (now, penalties);
    }
}
