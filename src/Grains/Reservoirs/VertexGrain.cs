using Orleans.Concurrency;
using Sluice.Engine.Reservoirs;
using Sluice.Grains.Interfaces.Running;
using Sluice.Grains.Running;
using Sluice.Grains.Silos;

namespace Sluice.Grains.Reservoirs;

[GrainType("vertex"), Pinned, Reentrant]
internal sealed class VertexGrain(ReplicaTable replicas) : WorkerGrain(replicas), IVertexGrain
{
    private readonly ReplicaTable replicas = replicas;

    /// <summary>A silo's copy of a job's vertices.</summary>
    public static AlgorithmState StateOf(Replica replica, ReservoirPlan plan) => replica.State(_ => new AlgorithmState(plan));

    public Task<RoundResults<UnitOutput>?> Evaluate(Round round, int rows, double[] order) =>
        AnswerAsync(round.Shares[0].Update, round.Id, replica => round.SpreadAsync(
            units => PerformAsync(replica, rows, order, units),
            branch => GrainFactory.First<IVertexGrain>(branch).Evaluate(branch, rows, order),
            replica.Cancellation));

    public Task<UnitOutput[]?> Simulate(RowUpdate update, int rows, double[] order, int first, int count) =>
        AnswerAsync(update, (rows, first, count), replica => PerformAsync(replica, rows, order, [.. Enumerable.Range(first, count)]));

    private async Task<UnitOutput[]> PerformAsync(Replica replica, int rows, double[] encoded, int[] units)
    {
        var plan = (ReservoirPlan)await replica.Plan;
        AlgorithmState state = StateOf(replica, plan);
        var order = ReservoirRound.FromRow(encoded, plan.System.Dimension);
        var outputs = new UnitOutput[units.Length];
        await replica.RunAsync(units, lengthy: order is ForwardRound, unit =>
        {
            state.CatchUp(rows, index => replica.Rows[index]);
            outputs[Array.IndexOf(units, unit)] = new UnitOutput(unit, state.Perform(order, unit, replica.Cancellation));
        });
        replicas.CountBlocks(units.Length);
        Telemetry.LinearPrograms.Add(units.Length * state.Programs(order), Telemetry.Tenant(replica.Tenant));
        return outputs;
    }
}
