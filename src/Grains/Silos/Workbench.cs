using System.Collections.Concurrent;
using Microsoft.Extensions.Logging;
using Sluice.Engine.Valuation;
using Sluice.Grains.Interfaces.Running;

namespace Sluice.Grains.Silos;

/// <summary>The jobs that this silo is working on.</summary>
internal sealed class Workbench(
    SiloResources resources, Kernels kernels, MemoryBudget memory, Membership membership, ILogger<Workbench> log)
    : IDisposable
{
    private readonly ConcurrentDictionary<RunId, Replica> replicas = new();
    private long blocksRun, blocksReplayed, closed;

    /// <summary>Takes up a job, to be planned on first use. What an earlier attempt's blocks hold here is dropped.</summary>
    public Replica Open(RunId run, string tenant, string jobJson, bool leads)
    {
        foreach (Replica stale in replicas.Values.Where(other => other.Run.Job == run.Job && !other.Leads))
            stale.Dispose();
        var replica = new Replica(run, tenant, leads, () => resources.Planner(Job.FromJson(jobJson)), kernels, log);
        replicas[run] = replica;
        replica.Cancellation.Register(() =>
        {
            replicas.TryRemove(new(run, replica));
            TrimIfIdleAsync().Ignore();
        });
        return replica;
    }

    public Replica? Find(RunId run) => replicas.GetValueOrDefault(run);

    /// <summary>The replica that an order is for, brought up to date.</summary>
    public Replica Follow(Cue cue)
    {
        Replica replica = Find(cue.Run) ?? throw new InvalidOperationException($"This silo is not working on {cue.Run}.");
        replica.Rows.Merge(cue.First, cue.Rows);
        return replica;
    }

    public void CountBlocks(int run, int replayed = 0)
    {
        Interlocked.Add(ref blocksRun, run);
        Interlocked.Add(ref blocksReplayed, replayed);
        Telemetry.Replays.Add(replayed);
    }

    public SiloLoad Load()
    {
        Replica[] held = [.. replicas.Values];
        return new SiloLoad(
            membership.Self.ToParsableString(), resources.Cores, kernels.Busy,
            resources.MemoryBytes, memory.Reserved, GC.GetTotalMemory(forceFullCollection: false),
            held.Length, held.Count(replica => replica.Leads), held.Sum(replica => replica.Blocks),
            Interlocked.Read(ref blocksRun), Interlocked.Read(ref blocksReplayed), kernels.Seconds);
    }

    public void Dispose()
    {
        foreach (Replica replica in replicas.Values)
            replica.Dispose();
    }

    // An idle process allocates nothing, so the collector would never return a large job's memory to the system by itself.
    private async Task TrimIfIdleAsync()
    {
        long closing = Interlocked.Increment(ref closed);
        await Task.Delay(Patience.Call).ConfigureAwait(false);
        if (closing == Interlocked.Read(ref closed) && replicas.IsEmpty && Environment.WorkingSet > 256 << 20)
            GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
    }
}
