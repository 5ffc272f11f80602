using System.Runtime.ExceptionServices;

namespace Sluice.Engine.Hosting;

/// <summary>Shares numbered pieces of work among a fixed number of threads.</summary>
internal sealed class Workers(int threads, CancellationToken cancellation)
{
    public CancellationToken Cancellation => cancellation;

    /// <summary>
    /// Does pieces 0 to count − 1, started in order. If some fail, the lowest one's exception is thrown, as on one thread.
    /// </summary>
    public void Run(int count, Action<int> piece)
    {
        int next = -1;
        var failures = new ExceptionDispatchInfo?[count];
        Parallel.For(0, Math.Min(threads, count), new ParallelOptions { MaxDegreeOfParallelism = threads }, _ =>
        {
            for (int index; (index = Interlocked.Increment(ref next)) < count;)
            {
                try
                {
                    cancellation.ThrowIfCancellationRequested();
                    piece(index);
                }
                catch (Exception exception)
                {
                    failures[index] = ExceptionDispatchInfo.Capture(exception);
                    Volatile.Write(ref next, count);
                }
            }
        });
        Array.Find(failures, failure => failure is not null)?.Throw();
    }
}
