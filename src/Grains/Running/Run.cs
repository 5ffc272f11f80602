using System.Diagnostics;
using Microsoft.Extensions.Logging;
using Sluice.Engine.Reservoirs;
using Sluice.Engine.Solving;
using Sluice.Engine.Valuation;
using Sluice.Grains.Interfaces.Running;
using Sluice.Grains.Paths;
using Sluice.Grains.Reservoirs;
using Sluice.Grains.Silos;
using Sluice.Grains.Storage;

namespace Sluice.Grains.Running;

/// <summary>One attempt at a job, from its stored rows to its stored outcome. Used only on the coordinator's scheduler.</summary>
internal sealed class Run(
    RunOrder order, ReplicaTable replicas, SiloResources resources, MemoryBudget memory, Membership membership, Store store,
    IGrainFactory grains, ILogger<Run> log) : IProgress<Progress>
{
    private readonly Replica replica = replicas.Open(new RunId(order.Job, Guid.NewGuid()), order.Tenant, order.JobJson, leads: true);
    private Progress progress = new("Planning", 0, 1);
    private int width = order.Width;
    private int restoredRows;
    private Journal? journal;
    private WorkerPool? pool;
    private Headline? headline;
    private JobFault? fault;
    private bool handingOver;

    /// <summary>Whether the job has a result or a fault, rather than having been interrupted.</summary>
    public bool IsDecided => headline is not null || fault is not null;

    public RunReport Report()
    {
        var stage = new StageProgress(progress.Stage, progress.Done, progress.Total, pool?.Workers.Count ?? 1, journal?.StoredRows ?? 0);
        return new RunReport(stage, restoredRows, pool?.ProcessorSeconds ?? replica.ProcessorSeconds, headline, fault);
    }

    public void Report(Progress value) => progress = value;

    public void Renew(int allowed)
    {
        replica.Renew();
        width = allowed;
        pool?.Width = allowed;
    }

    /// <param name="handOver">Whether another coordinator will resume, so that the latest rows are worth storing.</param>
    public void Stop(bool handOver)
    {
        handingOver = handOver;
        replica.Dispose();
    }

    /// <summary>Runs until the job is decided or the attempt is interrupted. Never throws.</summary>
    public async Task CarryOutAsync()
    {
        Activity.Current = null;
        RequestContext.Clear();
        using Activity? span = Telemetry.Traces.StartActivity("job", ActivityKind.Internal, order.Trace)
            ?.SetTag("job", order.Job).SetTag("tenant", order.Tenant);
        journal = new Journal(store, order.Job, replica.Rows, log);
        try
        {
            Result? result = order.Resume ? await Archive.ReadAsync(grains, order.Job, withPolicy: false) : null;
            if (result is null)
            {
                result = await SolveAsync(journal);
                Report(new Progress("Storing the result", 0, 1));
                var packed = await replica.ComputeAsync(() => Archive.Pack(result));
                await RetryAsync(() => Archive.WriteAsync(store, order.Job, packed));
            }
            await RetryAsync(journal.DiscardAsync);
            headline = Headline.Of(result);
        }
        catch (JobFaultException exception)
        {
            span?.SetStatus(ActivityStatusCode.Error);
            fault = exception.Fault;
        }
        catch (Exception exception)
        {
            if (!replica.Cancellation.IsCancellationRequested)
                log.Retrying($"Job {order.Job}", exception.Message);
            if (resources.KeepsJournal && (handingOver || !membership.IsActive(membership.Self)))
            {
                using var deadline = new CancellationTokenSource(Waiting.LongestCall);
                await journal.FlushAsync(deadline.Token).Quietly();
            }
        }
        replica.Dispose();
    }

    /// <summary>How each kind of plan is carried out. It adds its rows to the replica, and begins after those that are there.</summary>
    private Task<Result> CoordinateAsync(Plan plan, WorkerPool pool) => plan switch
    {
        PathPlan => new PathCoordinator(pool, grains, this).RunAsync(),
        ReservoirPlan vertices => new VertexCoordinator(vertices, pool, grains, this).RunAsync(),
        _ => throw new JobFaultException(new JobFault(null, $"No coordinator for {plan.GetType().Name}.")),
    };

    private async Task<Result> SolveAsync(Journal journal)
    {
        Plan plan = await replica.Plan;
        if (plan.EstimatedBytes > resources.MemoryBytes)
            throw new JobFaultException(JobFault.Of(Admission.TooLarge(plan.EstimatedBytes, resources.MemoryBytes)));
        Report(new Progress("Waiting for memory", 0, 1));
        await memory.ReserveAsync(plan.EstimatedBytes, replica.Cancellation);

        Report(new Progress("Starting", 0, 1));
        if (order.Resume)
        {
            await journal.RestoreAsync(replica.Cancellation);
            restoredRows = journal.StoredRows;
            log.Resumed(order.Job, restoredRows);
        }

        var request = new JoinRequest(replica.Run, order.Tenant, order.JobJson, plan.EstimatedBytes, SiloResources.Build);
        pool = new WorkerPool(replica, request, resources.Cores, grains, membership, log) { Width = width };
        using var solving = CancellationTokenSource.CreateLinkedTokenSource(replica.Cancellation);
        Task keeping = resources.KeepsJournal ? journal.KeepAsync(solving.Token) : Task.Delay(Timeout.Infinite, solving.Token);
        try
        {
            _ = pool.KeepAsync(solving.Token);
            Task<Result> work = CoordinateAsync(plan, pool);
            await await Task.WhenAny(work, keeping);
            Result solved = await work;
            return await replica.ComputeAsync(() => plan.Finish(solved, replica.Cancellation));
        }
        finally
        {
            await solving.CancelAsync();
            await pool.DismissAsync();
            await keeping.Quietly();
        }
    }

    private Task RetryAsync(Func<Task> write) => RetryPolicy.RetryAsync(write, $"Storing {order.Job}", log, replica.Cancellation);
}
