using Sluice.Engine.Reservoirs;

namespace Sluice.Engine.Valuation;

/// <summary>Carries out plans on this machine's threads.</summary>
internal sealed class ThreadHost(int threads) : IHost
{
    /// <summary>The caller is one of the threads, so the task is complete when it is returned.</summary>
    public Task<Result> ValueAsync(Job job, IProgress<Progress>? progress, CancellationToken cancellation) =>
        Task.FromResult(Value(job, progress, cancellation));

    public Result Value(Job job, IProgress<Progress>? progress, CancellationToken cancellation)
    {
        Plan plan = Methods.Plan(job);
        MemoryLimit.RequireHere(plan.EstimatedBytes);
        var workers = new Workers(threads, cancellation);
        Result result = plan is ReservoirPlan rounds
            ? rounds.Run(workers, progress, [])
            : new PathRunner(workers, progress).Run((PathPlan)plan);
        return plan.Finish(result, cancellation);
    }
}
