namespace Sluice.Engine.Storage;

/// <summary>
/// Operates a store along the real prices, each window by its own policy, and notes what that policy expected to earn. No policy
/// depends on what the store did before, so several are fitted at once. It serves one run.
/// </summary>
internal sealed class WalkingPolicy(Windows windows, Workers workers, IProgress<Progress>? progress) : IPolicy
{
    // Each day's prediction is then within a few percent, and a month's within one.
    private const int PredictingPaths = 256;

    // Enough to keep the threads busy, and few enough to keep in memory.
    private readonly int batchSize = 4 * workers.Threads;
    private readonly double[] predicted = new double[windows.Space.Model.Steps + 1];
    private readonly Queue<Window> ready = [];
    private readonly List<(Window Window, State Opening)> unpredicted = [];
    private int fitted;

    public Market Market => windows.Space.Model.Market;

    public Series[] Series => StorageSimulator.Series;

    public Type Lines => typeof(CashItem);

    public ISimulator NewSimulator(int paths)
    {
        Dictionary<string, double[]> prices = windows.History.Real(0, windows.Space.Model.Steps);
        int end = 0;
        StorageRule rule = null!;
        return new StorageSimulator(windows.Space, paths, (step, frame, dispatcher) =>
        {
            if (step == end)
            {
                Window window = Next();
                unpredicted.Add((window, dispatcher.States[0]));
                rule = window.RealRule(prices);
                end = window.End;
            }
            rule(step, frame, dispatcher);
        });
    }

    /// <summary>The expected cash at each step, as seen before its window began. It is asked for once the run is over.</summary>
    public double[] Predicted()
    {
        Predict();
        return predicted;
    }

    private Window Next()
    {
        if (ready.Count > 0)
            return ready.Dequeue();
        Predict();
        var batch = new Window[Math.Min(batchSize, windows.Count - fitted)];
        workers.Run(batch.Length, i => batch[i] = windows.Fit(fitted + i, workers.Cancellation));
        fitted += batch.Length;
        progress?.Report(new Progress("Walking forward", fitted, windows.Count));
        Array.ForEach(batch, ready.Enqueue);
        return ready.Dequeue();
    }

    private void Predict()
    {
        var paths = new PathSet(new RandomStream(windows.Settings.Seed, Purpose.Testing), PredictingPaths);
        workers.Run(unpredicted.Count, i => unpredicted[i].Window.Predict(unpredicted[i].Opening, paths, predicted));
        unpredicted.Clear();
    }
}
