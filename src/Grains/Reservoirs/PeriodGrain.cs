using System.Diagnostics;
using Orleans.Concurrency;
using Sluice.Engine.Simplicial;
using Sluice.Engine.Simplicial.Rounds;
using Sluice.Grains.Interfaces.Running;
using Sluice.Grains.Running;
using Sluice.Grains.Silos;

namespace Sluice.Grains.Reservoirs;

// A stateless worker is activated beside its caller, which is where the job's rows are kept and journalled.
[StatelessWorker(1, removeIdleWorkers: false)]
internal sealed class PeriodGrain(Workbench workbench) : Grain, IPeriodGrain
{
    private readonly SortedDictionary<int, double[]> gathered = [];
    private Replica? replica;

    public async Task<SiloAddress[]> Grow(RunId run, double[] order, double seconds, Share[] shares)
    {
        if (replica is null)
        {
            replica = workbench.Find(run) ?? throw new OperationCanceledException();
            replica.Cancellation.Register(() =>
                GrainContext.Deactivate(new(DeactivationReasonCode.ApplicationRequested, "The run has ended.")));
        }
        var plan = (VertexPlan)await replica.Plan;
        var round = (VertexOrder)Order.FromRow(order, plan.System.Count);
        using Activity? span = SpanCarrier.Continue("period")?.SetTag("step", round.Period).SetTag("points", round.Points.Length);

        if (await shares.CollectAsync(share => GatherAsync(replica, order, share)) is [_, ..] lost)
            return lost;

        replica.Rows.Add(VertexGrain.LedgerOf(replica, plan).Close(round, [.. gathered.Values], seconds));
        gathered.Clear();
        return [];
    }

    public override Task OnDeactivateAsync(DeactivationReason reason, CancellationToken cancellationToken)
    {
        // Orleans' caches may keep a grain for a while after this.
        replica = null;
        return Task.CompletedTask;
    }

    private async Task GatherAsync(Replica job, double[] order, Share share)
    {
        int[] units = [.. share.Blocks.Where(unit => !gathered.ContainsKey(unit))];
        IVertexGrain worker = GrainFactory.On<IVertexGrain>(share.Silo, job.Run.ToString());
        UnitOutputs outputs = await Patience.PollAsync(() => worker.Perform(share.Cue, job.Rows.Count, order, units), job.Cancellation);
        for (int i = 0; i < units.Length; i++)
            gathered[units[i]] = outputs.Rows[i];
    }
}
