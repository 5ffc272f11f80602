namespace Sluice.Engine.Processes;

/// <summary>
/// One factor's model, as a function of its states and of standard normal shocks. It works on the frames that
/// <see cref="Market"/> describes, a row of paths at a time, and keeps nothing between calls.
/// </summary>
internal abstract class FactorProcess
{
    /// <summary>The states at step 0.</summary>
    public IReadOnlyList<double> Initial { get; init; } = [];

    public IReadOnlyList<Shock> Shocks { get; init; } = [];

    /// <summary>Whether it has a value at the end of the horizon.</summary>
    public bool CoversEnd { get; init; } = true;

    /// <summary>Whether paths can differ.</summary>
    public bool IsRandom { get; init; } = true;

    /// <summary>Whether a change in its forward curve scales its paths, as for a log-normal price, or shifts them.</summary>
    public bool IsProportional { get; init; }

    /// <summary>
    /// Whether each next state is normal given this step's frame, on a shock of its own, and the value is linear in the states or,
    /// where <see cref="IsProportional"/>, in their exponential.
    /// </summary>
    public bool IsGaussian { get; init; }

    /// <summary>Whether it is Gaussian, or certain, once the shocks that only pick an outcome are known.</summary>
    public virtual bool IsGaussianMixture => IsGaussian;

    /// <summary>Whether its value is a formula of earlier factors, and so needs no observing.</summary>
    public bool IsDerived { get; init; }

    /// <summary>Whether its states sum up its own past values, so that it is observed by <see cref="Follow"/> at every step.</summary>
    public virtual bool FollowsItsValues => false;

    /// <summary>Where its one state is a whole number from 0, how many there are; otherwise 0.</summary>
    public int DiscreteStates { get; init; }

    /// <summary>Its rows in a frame, which the market assigns.</summary>
    public int ValueRow { get; set; }

    public int FirstState { get; set; }

    public int FirstShock { get; set; }

    /// <summary>The rows of the states that are worth regressing on, over so many steps from a known start.</summary>
    public virtual IEnumerable<int> StatesThatMove(int steps) => Enumerable.Range(FirstState, Initial.Count);

    /// <summary>Writes its states in <paramref name="to"/>, whose shocks are drawn, from the frame at <paramref name="step"/>.</summary>
    public virtual void Advance(int step, Panel from, Panel to)
    {
    }

    /// <summary>The factor's values before its shape, from its states. Earlier factors' values are in the frame already.</summary>
    public abstract void Observe(int step, Panel frame, Span<double> values);

    /// <summary>Sets every path's states from a real value before the shape, and from the frame of the step before.</summary>
    public virtual void Follow(int step, Panel before, Panel frame, double value) => throw new NotSupportedException();

    /// <summary>Fills row k with the mean, before the shape, k steps after the frame's; false if that has no closed form.</summary>
    public virtual bool Forecast(int from, Panel frame, Panel means) => false;

    /// <summary>How to integrate over one of its shocks on about so many points; null where its next states are smooth in it.</summary>
    public virtual ShockRule? Rule(int step, int shock, int points) => null;

    /// <summary>For a shock that only picks an outcome, the cumulative probabilities at which that changes; otherwise null.</summary>
    public virtual double[]? Cuts(int step, int shock) => null;
}

/// <summary>A standard normal draw that a process needs at each step.</summary>
/// <param name="Name">The Brownian motion that it comes from, or null if it cannot be correlated.</param>
/// <param name="Reversion">By step, how fast that motion's effect decays, which shapes its correlations over a step.</param>
internal sealed record Shock(string? Name, double[]? Reversion = null);
