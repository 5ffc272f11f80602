using Sluice.Engine.Simplicial;
using Sluice.Engine.Simplicial.Rounds;
using Sluice.Engine.Valuation;

namespace Sluice.Engine.Hosting;

/// <summary>Carries out plans on this machine's threads.</summary>
internal sealed class ThreadHost(int threads) : IHost
{
    public Task<Result> ValueAsync(Job job, IProgress<Progress>? progress, CancellationToken cancellation) =>
        Task.Factory.StartNew(() => Value(job, progress, cancellation), cancellation,
            TaskCreationOptions.LongRunning, TaskScheduler.Default);

    public Result Value(Job job, IProgress<Progress>? progress, CancellationToken cancellation) =>
        Methods.Plan(job).WithinThisProcess() switch
        {
            PathPlan plan => new PathRunner(new Workers(threads, cancellation), progress).Run(plan),
            VertexPlan plan => new VertexRunner(new Workers(threads, cancellation), progress).Run(plan, []),
            Plan plan => throw new NotSupportedException($"No runner for {plan.GetType().Name}."),
        };
}
