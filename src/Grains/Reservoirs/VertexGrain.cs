using Orleans.Concurrency;
using Sluice.Engine.Simplicial;
using Sluice.Engine.Simplicial.Rounds;
using Sluice.Grains.Interfaces.Running;
using Sluice.Grains.Silos;

namespace Sluice.Grains.Reservoirs;

[Pinned, Reentrant]
internal sealed class VertexGrain(Workbench workbench) : WorkerGrain(workbench), IVertexGrain
{
    private readonly Workbench workbench = workbench;

    /// <summary>A silo's copy of a job's vertices.</summary>
    public static Ledger LedgerOf(Replica replica, VertexPlan plan) => replica.State(_ => new Ledger(plan));

    public Task<UnitOutputs?> Perform(Cue cue, int rows, double[] order, int[] units) =>
        AnswerAsync(cue, (rows, string.Join(',', units)), replica => PerformAsync(replica, rows, order, units));

    private async Task<UnitOutputs> PerformAsync(Replica replica, int rows, double[] encoded, int[] units)
    {
        var plan = (VertexPlan)await replica.Plan;
        (Ledger ledger, Order order) = (LedgerOf(replica, plan), Order.FromRow(encoded, plan.System.Count));
        double[][] outputs = new double[units.Length][];
        await replica.RunAsync(units, lengthy: order is PathOrder, unit =>
        {
            ledger.CatchUp(rows, index => replica.Rows[index]);
            outputs[Array.IndexOf(units, unit)] = ledger.Perform(order, unit, replica.Cancellation);
        });
        workbench.CountBlocks(units.Length);
        Telemetry.LinearPrograms.Add(units.Length * ledger.Programs(order), Telemetry.Tenant(replica.Tenant));
        return new UnitOutputs(outputs);
    }
}
