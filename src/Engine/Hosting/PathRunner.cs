using Sluice.Engine.Valuation;

namespace Sluice.Engine.Hosting;

/// <summary>Runs the stages of a <see cref="PathPlan"/> on threads.</summary>
internal sealed class PathRunner(Workers workers, IProgress<Progress>? progress)
{
    public Result Run(PathPlan plan)
    {
        List<double[][]> done = [];
        while (plan.Next(done) is { } stage)
            done.Add(Run(stage));
        return plan.Conclude(done);
    }

    public double[][] Run(Stage stage) => stage is BackwardPass pass ? Fit(pass) : [Tally((Sweep)stage)];

    private double[][] Fit(BackwardPass pass)
    {
        var blocks = new IPathBlock?[pass.Blocks];
        var statistics = new double[]?[pass.Blocks];
        var fits = new double[pass.Steps][];
        for (int step = pass.Steps - 1; step >= 0; step--)
        {
            int length = pass.StatisticsLength(step);
            workers.Run(pass.Blocks, index =>
            {
                double[] own = statistics[index] is { } kept && kept.Length == length ? kept : statistics[index] = new double[length];
                (blocks[index] ??= pass.CreateBlock(index)).StepBack(step, fits, own);
            });
            var sum = new TreeSum(pass.Blocks);
            for (int index = 0; index < pass.Blocks; index++)
                sum.Add(index, statistics[index]!);
            fits[step] = pass.Solve(step, sum.Total);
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
                progress?.Report(new Progress(sweep.Title, ++done, sweep.Blocks));
            }
        });
        return sum.Total;
    }
}
