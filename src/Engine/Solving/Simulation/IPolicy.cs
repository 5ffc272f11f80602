namespace Sluice.Engine.Solving;

/// <summary>A way to operate an asset, which can be simulated along the paths of its market.</summary>
internal interface IPolicy
{
    Market Market { get; }

    /// <summary>What its simulators can report at each step.</summary>
    Series[] Series { get; }

    /// <summary>An enum of the lines of its statement of cash.</summary>
    Type Lines { get; }

    /// <summary>The most paths that one simulator should carry.</summary>
    int TileWidth => int.MaxValue;

    ISimulator NewSimulator(int paths);
}

/// <summary>A quantity that has a value on each path at each step.</summary>
/// <param name="LastsToEnd">Whether it has one after the last decision too, as an inventory has.</param>
internal sealed record Series(string Name, bool LastsToEnd = false);

/// <summary>A copy of the asset on each of some paths, operated by one policy. One thread uses it at a time.</summary>
internal interface ISimulator
{
    /// <summary>The paths that count. Rows may be padded beyond them.</summary>
    int Paths { get; }

    /// <summary>The latest step's cash, in money at the start.</summary>
    ReadOnlySpan<double> Cash { get; }

    /// <summary>All the cash so far, with a row for each of the policy's lines.</summary>
    Panel Statement { get; }

    /// <summary>Puts every path in the opening state, with no cash.</summary>
    void Start();

    /// <summary>Makes each path's choice and books its cash.</summary>
    void Decide(int step, Panel frame);

    /// <summary>Carries the choices out.</summary>
    void Advance();

    /// <summary>Books the terminal value as the latest cash.</summary>
    void End(Panel frame);

    /// <summary>One of the policy's series, after a decision or the end. It holds until the next call.</summary>
    ReadOnlySpan<double> Read(int series);

    /// <summary>Adds to each path's sum a fit applied to some functions, at the state that its choice at the step led to.</summary>
    void AddAtArrival(int step, RegressionFit fit, Panel functions, Span<double> sums);

    /// <summary>A quicker control variate than the general one, where the asset has one for this martingale.</summary>
    IControlVariate? OwnControlVariate(RegressionFit martingale) => null;

    /// <summary>Adds each path's term of a control variate that needs no martingale, once the run is over.</summary>
    void AddOwnControl(Span<double> sums)
    {
    }

    /// <summary>A step's frame, or at least its factors' values. It also reads, in order, later frames that are known by now.</summary>
    Panel Look(int step, Func<int, Panel> frameAt) => frameAt(step);

    /// <summary>Operates from the start to the end. Each step is looked at once the choices before it are carried out.</summary>
    sealed void Run(int steps, Func<int, Panel> frameAt, Action<int, Panel> observe, CancellationToken cancellation)
    {
        Start();
        for (int step = 0; step <= steps; step++)
        {
            cancellation.ThrowIfCancellationRequested();
            if (step > 0)
                Advance();
            Panel frame = Look(step, frameAt);
            if (step < steps)
                Decide(step, frame);
            else
                End(frame);
            observe(step, frame);
        }
    }
}

/// <summary>A term with mean 0 that follows the noise in what a simulator's paths earn.</summary>
internal interface IControlVariate
{
    /// <summary>Adds each path's term over a step, once the simulator has advanced.</summary>
    void Add(int step, Panel before, Panel after, Span<double> sums);
}
