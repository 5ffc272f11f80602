namespace Sluice.Engine.Processes;

/// <summary>Walks some paths forward from the first step, keeping the present frame and the one before.</summary>
internal sealed class ForwardPaths(Market market, PathSet paths)
{
    public int Step { get; private set; } = market.First;

    public Panel Frame { get; private set; } = market.FirstFrame(paths.Count);

    public Panel Previous { get; private set; } = market.NewFrame(paths.Count);

    /// <summary>The frame at a step, no earlier than the present one.</summary>
    public Panel At(int step)
    {
        while (Step < step)
            Advance();
        return Frame;
    }

    public void Advance()
    {
        (Previous, Frame) = (Frame, Previous);
        market.Advance(Step++, Previous, Frame, paths.Stream, paths.First);
    }
}
