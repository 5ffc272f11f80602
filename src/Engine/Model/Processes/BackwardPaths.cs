namespace Sluice.Engine.Processes;

/// <summary>Gives some paths' frames from the last step to the first in √steps memory, by simulating again from checkpoints.</summary>
internal sealed class BackwardPaths
{
    private readonly Market market;
    private readonly PathSet paths;
    private readonly int stride;
    private readonly Panel checkpoints;
    private readonly Panel stretch;
    private int loaded;

    public BackwardPaths(Market market, PathSet paths)
    {
        this.market = market;
        this.paths = paths;
        stride = Stride(market);
        int last = (market.Last - market.First - 1) / stride;
        checkpoints = new Panel((last + 1) * market.FrameRows, paths.Count);
        stretch = new Panel((stride + 1) * market.FrameRows, paths.Count);
        market.Start(Frame(checkpoints, 0));
        Load(0);
        for (int checkpoint = 1; checkpoint <= last; checkpoint++)
        {
            Frame(stretch, stride).CopyTo(Frame(checkpoints, checkpoint));
            Load(checkpoint);
        }
    }

    public static long BytesPerPath(Market market) => ((2L * Stride(market)) + 2) * market.FrameRows * sizeof(double);

    /// <summary>The frames at a decision's step and at the one after. They hold until the next call.</summary>
    public (Panel Now, Panel Next) At(int step)
    {
        (int checkpoint, int within) = Math.DivRem(step - market.First, stride);
        if (checkpoint != loaded)
            Load(checkpoint);
        return (Frame(stretch, within), Frame(stretch, within + 1));
    }

    private static int Stride(Market market) => (int)Math.Ceiling(Math.Sqrt(market.Last - market.First));

    private void Load(int checkpoint)
    {
        loaded = checkpoint;
        Frame(checkpoints, checkpoint).CopyTo(Frame(stretch, 0));
        for (int i = 0, step = market.First + (checkpoint * stride); i < stride && step < market.Last; i++, step++)
            market.Advance(step, Frame(stretch, i), Frame(stretch, i + 1), paths.Stream, paths.First);
    }

    private Panel Frame(Panel frames, int index) => frames.Slice(index * market.FrameRows, market.FrameRows);
}
