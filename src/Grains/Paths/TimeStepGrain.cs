using System.Diagnostics;
using Orleans.Concurrency;
using Sluice.Engine.Hosting;
using Sluice.Grains.Interfaces.Running;
using Sluice.Grains.Running;
using Sluice.Grains.Silos;

namespace Sluice.Grains.Paths;

// A stateless worker is activated beside its caller and never enters the grain directory, which makes one for each step cheap.
[StatelessWorker(1, removeIdleWorkers: false)]
internal sealed class TimeStepGrain(Workbench workbench) : Grain, ITimeStepGrain
{
    private readonly HashSet<int> gathered = [];
    private readonly List<PartialSum> parts = [];

    public async Task<SiloAddress[]> Fit(RunId run, int stage, int step, Share[] shares)
    {
        using Activity? span = SpanCarrier.Continue("step")?.SetTag("stage", stage).SetTag("step", step);
        bool again = false;
        try
        {
            Replica replica = workbench.Find(run) ?? throw new OperationCanceledException();
            SiloAddress[] lost = await shares.CollectAsync(share => GatherAsync(replica, stage, step, share));
            again = lost.Length > 0;
            if (!again)
            {
                (BackwardPass pass, _) = await PathCursor.Of(replica).ExpectAsync<BackwardPass>(stage);
                replica.Rows.Add(await replica.ComputeAsync(() => Solve(pass, step)));
            }
            return lost;
        }
        finally
        {
            if (!again)
                DeactivateOnIdle();
        }
    }

    private async Task GatherAsync(Replica replica, int stage, int step, Share share)
    {
        int[] blocks = gathered.Count == 0 ? share.Blocks : [.. share.Blocks.Except(gathered)];
        IPathBlockGrain holder = GrainFactory.On<IPathBlockGrain>(share.Silo, replica.Run.ToString());
        PartialSum part = await Patience.PollAsync(() => holder.StepBack(share.Cue, stage, step, blocks), replica.Cancellation);
        parts.Add(part);
        gathered.UnionWith(blocks);
    }

    private double[] Solve(BackwardPass pass, int step)
    {
        var sum = new TreeSum(pass.Blocks);
        parts.ForEach(sum.Add);
        return pass.Solve(step, sum.Total);
    }
}
