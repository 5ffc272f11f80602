using System.Diagnostics;

namespace Sluice.Grains.Silos;

/// <summary>
/// The threads that do a silo's mathematics, one for each core and apart from the thread pool, so that a busy silo still
/// answers its probes. The next piece comes from the tenant that holds the fewest threads.
/// </summary>
/// <remarks>
/// A piece cannot be interrupted, and a lengthy one may last minutes. So while lengthy pieces hold every core, one spare thread
/// takes brief ones; otherwise each step of a small job would wait for a large job's block.
/// </remarks>
internal sealed class Kernels : IDisposable
{
    private readonly object gate = new();
    private readonly List<Batch> waiting = [];
    private readonly Dictionary<string, Lane> lanes = [];
    private readonly int cores;
    private int running, runningBrief;
    private long turns, ticks;
    private bool stopped;

    public Kernels(SiloResources resources)
    {
        cores = resources.Cores;
        for (int i = 0; i <= cores; i++)
            new Thread(Work) { IsBackground = true, Name = "Sluice kernel" }.UnsafeStart();
    }

    public int Busy => Math.Min(Volatile.Read(ref running), cores);

    public double Seconds => Stopwatch.GetElapsedTime(0, Interlocked.Read(ref ticks)).TotalSeconds;

    /// <summary>
    /// Does pieces 0 to count − 1, started in order. If some fail, the lowest one's exception is thrown, as on one thread.
    /// </summary>
    public Task RunAsync(string tenant, int count, bool lengthy, Action<int> piece)
    {
        if (count == 0)
            return Task.CompletedTask;
        lock (gate)
        {
            ObjectDisposedException.ThrowIf(stopped, this);
            if (!lanes.TryGetValue(tenant, out Lane? lane))
                lanes[tenant] = lane = new Lane();
            var batch = new Batch(lane, count, lengthy, piece);
            waiting.Add(batch);
            for (int i = 0; i < Math.Min(count, cores); i++)
                Monitor.Pulse(gate);
            return batch.Done.Task;
        }
    }

    public void Dispose()
    {
        lock (gate)
        {
            stopped = true;
            waiting.ForEach(batch => batch.Done.TrySetCanceled());
            Monitor.PulseAll(gate);
        }
    }

    private void Work()
    {
        BatchScheduling.Adopt();
        while (RunOne())
        {
        }
    }

    // A method of its own, so that an idle thread's stack does not keep the last job's blocks alive.
    private bool RunOne()
    {
        if (Take(out int index) is not { } batch)
            return false;
        long started = Stopwatch.GetTimestamp();
        Exception? failure = null;
        try
        {
            batch.Piece(index);
        }
        catch (Exception exception)
        {
            failure = exception;
        }
        Interlocked.Add(ref ticks, Stopwatch.GetTimestamp() - started);
        Finish(batch, index, failure);
        return true;
    }

    private Batch? Take(out int index)
    {
        lock (gate)
        {
            Batch? batch = null;
            while (!stopped && (batch = Next()) is null)
                Monitor.Wait(gate);
            index = 0;
            if (batch is null)
                return null;
            index = batch.Started++;
            if (batch.Started == batch.Count)
                waiting.Remove(batch);
            batch.Lane.Turn = ++turns;
            Count(batch, +1);
            if (Next() is not null)
                Monitor.Pulse(gate);
            return batch;
        }
    }

    private Batch? Next()
    {
        Batch? best = null;
        foreach (Batch batch in waiting)
        {
            bool fits = running < cores || (!batch.Lengthy && runningBrief == 0);
            if (fits && (best is null || (batch.Lane.Running, batch.Lane.Turn).CompareTo((best.Lane.Running, best.Lane.Turn)) < 0))
                best = batch;
        }
        return best;
    }

    private void Finish(Batch batch, int index, Exception? failure)
    {
        lock (gate)
        {
            Count(batch, -1);
            if (failure is not null && (batch.Failure is null || index < batch.FailedAt))
            {
                (batch.Failure, batch.FailedAt) = (failure, index);
                waiting.Remove(batch);
            }
            if (batch.Running == 0 && batch.Failure is not null)
                batch.Done.TrySetException(batch.Failure);
            else if (batch.Running == 0 && batch.Started == batch.Count)
                batch.Done.TrySetResult();
        }
    }

    private void Count(Batch batch, int change)
    {
        running += change;
        runningBrief += batch.Lengthy ? 0 : change;
        batch.Running += change;
        batch.Lane.Running += change;
    }

    private sealed class Lane
    {
        public int Running { get; set; }

        public long Turn { get; set; }
    }

    private sealed class Batch(Lane lane, int count, bool lengthy, Action<int> piece)
    {
        public Lane Lane => lane;

        public int Count => count;

        public bool Lengthy => lengthy;

        public Action<int> Piece => piece;

        public TaskCompletionSource Done { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

        public int Started { get; set; }

        public int Running { get; set; }

        public Exception? Failure { get; set; }

        public int FailedAt { get; set; }
    }
}
