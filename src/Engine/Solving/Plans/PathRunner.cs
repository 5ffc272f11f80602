namespace Sluice.Engine.Solving;

/// <summary>Runs the stages of a <see cref="PathPlan"/> on threads.</summary>
internal sealed class PathRunner(Workers workers, IProgress<Progress>? progress)
{
    /// <summary>Runs a stage on the calling thread, from within another's work.</summary>
    public static double[][] Serially(Stage stage, CancellationToken cancellation) =>
        new PathRunner(new Workers(1, cancellation), null).Run(stage);

    /// <summary>The same for some steps of a backward pass. It fills in their fits, given those after them.</summary>
    public static void Serially(BackwardPass pass, double[][] fits, Range steps, CancellationToken cancellation) =>
        new PathRunner(new Workers(1, cancellation), null).Fit(pass, fits, steps);

    public Result Run(PathPlan plan)
    {
        List<double[][]> done = [];
        while (plan.Next(done) is { } stage)
            done.Add(Run(stage));
        return plan.Conclude(done);
    }

    public double[][] Run(Stage stage) =>
        stage is BackwardPass pass ? Fit(pass, new double[pass.Steps][], 0..pass.Steps) : [Tally((Sweep)stage)];

    private double[][] Fit(BackwardPass pass, double[][] fits, Range steps)
    {
        var blocks = new PathBlock?[pass.Blocks];
        var spare = new Pool<double[]>();

        // A piece is a whole subtree of blocks, so the threads share the summing too, and it is small enough for them to end together.
        int level = BitOperations.Log2((uint)Math.Max(1, pass.Blocks / (32 * workers.Threads)));
        var subtrees = new double[((pass.Blocks - 1) >> level) + 1][];
        for (int step = steps.End.Value - 1; step >= steps.Start.Value; step--)
        {
            int length = pass.StatisticsLength(step);
            workers.Run(subtrees.Length, piece =>
            {
                int first = piece << level;
                int count = Math.Min(1 << level, pass.Blocks - first);
                var subtree = new TreeSum(count, spare.Return);
                for (int index = first; index < first + count; index++)
                {
                    double[] own = spare.Take() is { } used && used.Length == length ? used : new double[length];
                    PathBlock block = blocks[index] ??= pass.CreateBlock(index);
                    block(step, fits, own);
                    subtree.Add(index - first, own);
                }
                subtrees[piece] = subtree.Total;
            });
            var sum = new TreeSum(pass.Blocks, spare.Return);
            for (int piece = 0; piece < subtrees.Length; piece++)
                sum.Add(level, piece, subtrees[piece]);
            fits[step] = pass.Solve(step, sum.Total);
            spare.Return(sum.Total);
            progress?.Report(new Progress(pass.Title, pass.Steps - step, pass.Steps));
        }
        return fits;
    }

    private double[] Tally(Sweep sweep)
    {
        var sum = new TreeSum(sweep.Blocks);
        int done = 0;
        workers.Run(sweep.Blocks, index =>
        {
            double[] tallies = sweep.Run(index, workers.Cancellation);
            lock (sum)
            {
                sum.Add(index, tallies);
                done++;
                progress?.Report(new Progress(sweep.Title, done, sweep.Blocks));
            }
        });
        return sum.Total;
    }
}
