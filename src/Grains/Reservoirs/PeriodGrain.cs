using System.Diagnostics;
using Orleans.Concurrency;
using Sluice.Engine.Reservoirs;
using Sluice.Grains.Interfaces.Running;
using Sluice.Grains.Running;
using Sluice.Grains.Silos;

namespace Sluice.Grains.Reservoirs;

// A stateless worker is activated beside its caller, which is where the job's rows are kept and journalled.
[GrainType("period"), StatelessWorker(1, removeIdleWorkers: false)]
internal sealed class PeriodGrain(ReplicaTable replicas) : Grain, IPeriodGrain
{
    private readonly SortedDictionary<int, double[]> gathered = [];
    private Replica? replica;

    public async Task<SiloAddress[]> Grow(RunId run, double[] order, double seconds, Share[] shares)
    {
        if (replica is null)
        {
            replica = replicas.Find(run) ?? throw new OperationCanceledException();
            replica.Cancellation.Register(() =>
                GrainContext.Deactivate(new(DeactivationReasonCode.ApplicationRequested, "The run has ended.")));
        }
        var plan = (ReservoirPlan)await replica.Plan;
        var vertices = (BackwardRound)ReservoirRound.FromRow(order, plan.System.Dimension);
        using Activity? span = SpanCarrier.Continue("period")?.SetTag("step", vertices.Step).SetTag("points", vertices.Points.Length);

        int rows = replica.Rows.Count;
        (UnitOutput[] outputs, SiloAddress[] lost) = await shares.Without(gathered.ContainsKey)
            .SendAsync(round => GrainFactory.First<IVertexGrain>(round).Evaluate(round, rows, order), replica.Cancellation);
        foreach ((int unit, double[] row) in outputs)
            gathered[unit] = row;
        if (lost.Length > 0)
            return lost;

        replica.Rows.Add(VertexGrain.StateOf(replica, plan).Close(vertices, [.. gathered.Values], seconds));
        gathered.Clear();
        return [];
    }

    public override Task OnDeactivateAsync(DeactivationReason reason, CancellationToken cancellationToken)
    {
        // Orleans' caches may keep a grain for a while after this.
        replica = null;
        return Task.CompletedTask;
    }
}
