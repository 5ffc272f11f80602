using Orleans.Concurrency;

namespace Sluice.Grains.Interfaces.Service;

/// <summary>A tenant's queue, history and use. Keyed by the tenant's name.</summary>
internal interface ITenantGrain : IGrainWithStringKey
{
    /// <summary>Once this returns <see cref="Verdict.Accepted"/> or <see cref="Verdict.Repeated"/>, the job will finish.</summary>
    Task<Verdict> Submit(Submission submission, Quota quota);

    /// <summary>Jobs from the newest back, starting below a sequence number.</summary>
    [AlwaysInterleave]
    Task<JobPage> List(long before, int limit);

    [AlwaysInterleave]
    Task Cancel(string id);

    /// <summary>Deletes a job, if it has finished.</summary>
    Task<bool> Delete(string id);

    /// <summary>The ids that have work or tidying left, oldest first.</summary>
    Task<string[]> Open();

    /// <summary>Takes a job off the queue and adds it to the tenant's use, once. False if it still has work or tidying left.</summary>
    Task<bool> Close(string id);

    [AlwaysInterleave]
    Task<Usage> Usage();
}

internal enum Verdict { Accepted, Repeated, KeyReused, QueueFull }

[GenerateSerializer, Immutable]
internal sealed record JobPage(JobStatus[] Jobs, long? Next);

/// <summary>The valuations of a tenant's finished jobs, deleted ones included, and their time in kernels.</summary>
[GenerateSerializer, Immutable]
internal sealed record Usage(long Succeeded = 0, long Failed = 0, long Cancelled = 0, double ProcessorSeconds = 0);
