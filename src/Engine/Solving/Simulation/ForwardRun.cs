namespace Sluice.Engine.Solving;

/// <summary>Operates an asset along fresh paths, within every limit, and tallies what it earns.</summary>
internal sealed class ForwardRun(IPolicy policy, PathSet paths, params IRecorder[] recorders)
    : Sweep("Running the policy", paths.Blocks, paths.Count)
{
    private readonly Pool<ISimulator> wholeTiles = new();

    /// <summary>The first of the tallies. The recorders' follow.</summary>
    public Earnings Earnings { get; init; } = new(policy);

    /// <summary>The policy's value function, whose innovations are the control variate; null for none.</summary>
    public RegressionFit? Martingale { get; init; }

    /// <summary>A recorder's part of the tallies.</summary>
    public double[] Part(double[] tallies, IRecorder recorder) => Part(tallies, Array.IndexOf(recorders, recorder)).ToArray();

    public override double[] Run(int block, CancellationToken cancellation)
    {
        double[] tallies = new double[Offset(recorders.Length)];
        PathSet own = paths.Block(block) with { BlockSize = Math.Min(policy.TileWidth, paths.BlockSize) };
        for (int index = 0; index < own.Blocks; index++)
        {
            PathSet tile = own.Block(index);
            bool isWhole = tile.Count == tile.BlockSize;
            ISimulator simulator = (isWhole ? wholeTiles.Take() : null) ?? policy.NewSimulator(tile.Count);
            Operate(simulator, tile, tallies, cancellation);
            if (isWhole)
                wholeTiles.Return(simulator);
        }
        return tallies;
    }

    private void Operate(ISimulator simulator, PathSet tile, double[] tallies, CancellationToken cancellation)
    {
        var walk = new ForwardPaths(policy.Market, tile);
        var controls = new Panel(1, tile.Count);
        IControlVariate? controlVariate = ControlVariateFor(simulator, tile);
        Observer[] observers = Array.ConvertAll(recorders, recorder => recorder.Begin(simulator));
        simulator.Run(policy.Market.Time.Steps, FrameAt, Observe, cancellation);
        simulator.AddOwnControl(controls[0]);
        Earnings.Add(tile, simulator.Statement, controls[0], tallies);

        Panel FrameAt(int step)
        {
            Panel frame = walk.At(step);
            if (step > 0)
                controlVariate?.Add(step - 1, walk.Previous, frame, controls[0]);
            return frame;
        }

        void Observe(int step, Panel frame)
        {
            for (int recorder = 0; recorder < observers.Length; recorder++)
                observers[recorder](step, frame, Part(tallies, recorder));
        }
    }

    private IControlVariate? ControlVariateFor(ISimulator simulator, PathSet tile)
    {
        if (Martingale is null)
            return null;
        PathSet inner = tile with { Stream = tile.Stream with { Purpose = Purpose.InnerTesting } };
        return simulator.OwnControlVariate(Martingale)
            ?? new Increments(simulator, Martingale, new Innovations(policy.Market, Martingale.Basis, inner, rules: 1));
    }

    private Span<double> Part(double[] tallies, int recorder) => tallies.AsSpan(Offset(recorder), recorders[recorder].Length);

    private int Offset(int recorder)
    {
        int offset = Earnings.Length;
        for (int earlier = 0; earlier < recorder; earlier++)
            offset += recorders[earlier].Length;
        return offset;
    }

    private sealed class Increments(ISimulator simulator, RegressionFit martingale, Innovations innovations) : IControlVariate
    {
        public void Add(int step, Panel before, Panel after, Span<double> sums) =>
            simulator.AddAtArrival(step, martingale, innovations.Of(step, before, after), sums);
    }
}
