using Microsoft.Extensions.Logging;

namespace Sluice.Grains;

/// <summary>Ways to wait that keep every grain call short and outlast any outage.</summary>
internal static class Patience
{
    /// <summary>The longest that a grain keeps its caller waiting: a tenth of the response time-out.</summary>
    public static TimeSpan Call { get; } = TimeSpan.FromSeconds(3);

    /// <summary>Whether a task ends, in any way, within a time.</summary>
    public static async Task<bool> EndsWithin(this Task task, TimeSpan time)
    {
        if (!task.IsCompleted)
            await task.WaitAsync(time).Quietly();
        return task.IsCompleted;
    }

    /// <summary>Awaits a task, on the caller's scheduler, and ignores how it ends.</summary>
    public static System.Runtime.CompilerServices.ConfiguredTaskAwaitable Quietly(this Task task) =>
        task.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing | ConfigureAwaitOptions.ContinueOnCapturedContext);

    /// <summary>Repeats a call that returns null while its work goes on.</summary>
    public static async Task<T> PollAsync<T>(Func<Task<T?>> call, CancellationToken cancellation) where T : class
    {
        while (true)
        {
            if (await call().WaitAsync(cancellation) is { } answer)
                return answer;
        }
    }

    /// <summary>Repeats work that is safe to repeat until it succeeds.</summary>
    public static async Task InsistAsync(Func<Task> work, string what, ILogger log, CancellationToken cancellation)
    {
        for (int pause = 100; ; pause = Math.Min(2 * pause, 2000))
        {
            cancellation.ThrowIfCancellationRequested();
            try
            {
                await work();
                return;
            }
            catch (Exception exception) when (!cancellation.IsCancellationRequested)
            {
                log.Retrying(what, exception.Message);
            }
            await Task.Delay(pause, cancellation);
        }
    }
}
