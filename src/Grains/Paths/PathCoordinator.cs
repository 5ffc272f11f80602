using System.Numerics;
using Sluice.Engine.Hosting;
using Sluice.Engine.Valuation;
using Sluice.Grains.Interfaces.Running;
using Sluice.Grains.Running;

namespace Sluice.Grains.Paths;

/// <summary>Walks the stages of a <see cref="PathPlan"/> on a crew of silos, as <see cref="PathRunner"/> does on threads.</summary>
internal sealed class PathCoordinator(Crew crew, IGrainFactory grains, IProgress<Progress> progress)
{
    public async Task<Result> RunAsync()
    {
        var cursor = PathCursor.Of(crew.Replica);
        while (await cursor.CatchUpAsync() is { Stage: { } stage } at)
        {
            if (stage is BackwardPass pass)
                await FitAsync(pass, at.Index, at.Step);
            else
                crew.Replica.Rows.Add(await TallyAsync((Sweep)stage, at.Index));
        }
        return await cursor.ConcludeAsync();
    }

    private async Task FitAsync(BackwardPass pass, int stage, int first)
    {
        var shares = new Shares<Hand>(pass.Blocks);
        RunId run = crew.Replica.Run;
        for (int step = first; step >= 0;)
        {
            progress.Report(new Progress(pass.Title, pass.Steps - 1 - step, pass.Steps));
            // Past half way, replaying a newcomer's blocks would take longer than the newcomer saves.
            IReadOnlyDictionary<Hand, int[]> dealt = shares.Deal(crew.Hands, newcomers: 2 * step >= pass.Steps);
            ITimeStepGrain grain = grains.GetGrain<ITimeStepGrain>($"{run}/{stage}/{step}");
            if (await crew.TryRoundAsync(dealt, orders => grain.Fit(run, stage, step, orders)))
                step--;
        }
    }

    private async Task<double[]> TallyAsync(Sweep sweep, int stage)
    {
        // An order is a whole subtree, so that one sum comes back, and each core gets several, so that all finish together.
        int size = 1 << BitOperations.Log2((uint)(sweep.Blocks / (8 * crew.Hands.Sum(hand => hand.Cores))));
        int Count(int order) => Math.Min(size, sweep.Blocks - (order * size));
        var sum = new TreeSum(sweep.Blocks);
        int done = 0;
        progress.Report(new Progress(sweep.Title, 0, sweep.Blocks));
        await crew.MapAsync(
            (sweep.Blocks + size - 1) / size,
            (hand, cue, order) => crew.Grain<IPathBlockGrain>(hand).Sweep(cue, stage, order * size, Count(order)),
            (order, part) =>
            {
                sum.Add(part);
                progress.Report(new Progress(sweep.Title, done += Count(order), sweep.Blocks));
            });
        return sum.Total;
    }
}
