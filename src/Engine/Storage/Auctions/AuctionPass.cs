namespace Sluice.Engine.Storage;

/// <summary>
/// Least-squares Monte Carlo by node, with a step for each period: regresses what each state at a period's end turns out to be worth
/// on a basis of the frame that the period knows, and on its surprises. Within a period nothing is learned, so nothing is regressed.
/// </summary>
internal sealed class AuctionPass(StateSpace space, Basis basis, PathSet paths) : BackwardPass(paths, space.Model.Periods!.Count)
{
    /// <summary>A path costs a solve of the whole horizon, so there are few, in small blocks.</summary>
    public const int BlockSize = 128;

    private readonly Periods periods = space.Model.Periods!;
    private readonly int width = TileWorkspace.Width(paths.Count);
    private readonly Pool<Scratch> scratches = new();

    private readonly Surprises surprises =
        new(space.Model.Market, space.Model.Periods!, (paths.Count / NoiseControls.PathsForEachFunction) - basis.Size);

    private int Regressors => basis.Size + surprises.Count;

    public AuctionPolicy Policy(double[][] fits) => new(space, basis, surprises, fits);

    public override PathBlock CreateBlock(int index)
    {
        PathSet own = TrainingPaths.Block(index);
        BackwardPaths frames = Frames(space.Model.Market, own, width);
        return (period, fits, statistics) =>
        {
            Array.Clear(statistics);
            Panel frame = frames.At(periods.Known(period)).Now;
            Scratch scratch = scratches.Take() is { } used && used.Fits == fits ? used : NewScratch(fits);
            for (int first = 0; first < own.Count; first += width)
            {
                Panel known = frame.Columns(first, width);
                Panel values = scratch.Work.ValuesAfter(period, known, own.Stream, own.First + first);
                basis.Evaluate(periods.Known(period), known, scratch.Design);
                scratch.Work.Information.Surprises.CopyTo(scratch.Design.Slice(basis.Size, surprises.Count));
                Regression(period).Accumulate(scratch.Design, values, Math.Min(width, own.Count - first), scratch.ByPath, statistics);
            }
            scratches.Return(scratch);
        };
    }

    public override int StatisticsLength(int step) => Regression(step).StatisticsLength;

    public override double[] Solve(int step, double[] statistics) => Regression(step).Solve(statistics, Regressors);

    private LeastSquares Regression(int period) => new(Regressors, space.Rows(periods.End(period)));

    private Scratch NewScratch(double[][] fits) =>
        new(fits, new AuctionWorkspace(Policy(fits), width), new Panel(Regressors, width), new Panel(width, Regressors));

    private sealed record Scratch(double[][] Fits, AuctionWorkspace Work, Panel Design, Panel ByPath);
}
