namespace Sluice.Engine.Processes;

/// <summary>
/// The states of the <c>history</c> model on a vector of paths: a summary of how prices have departed from the usual. It is linear in
/// the prices and their spikes, which makes every conditional mean exact, and nothing in it is hidden from someone who sees the prices.
/// </summary>
[InlineArray(Count)]
internal struct RecentPrices
{
    public const int Averages = 5, Count = Turbulence + 1;

    /// <summary>The last departure less its spike; that spike; and how far recent days have exaggerated their shape.</summary>
    public const int Ordinary = 0, Spike = 1, Amplitude = 2;

    /// <summary>Exponential moving averages of the ordinary departure follow, from the quickest to the slowest.</summary>
    public const int FirstAverage = 3;

    /// <summary>The last state: how far recent errors have exceeded their usual size. It scales the next, and moves no mean.</summary>
    public const int Turbulence = FirstAverage + Averages;

    // Errors follow this share of it, at the pace of the second average. With more or none, day-ahead paths swing too widely.
    private const double Clustering = 0.5;

    // An error is a spike beyond this many mean errors, as 1 in 60 normal ones would be.
    private const double SpikeThreshold = 3;

    // No error counts as more than twice the band, so turbulence cannot feed on itself without end.
    private const double MostExcess = 2 * SpikeThreshold;

    // The amplitude is measured about the middle average, and at its pace: two or three days, in hourly steps.
    private const int Middle = Averages / 2, Second = 1;

    private Vector<double> first;

    /// <summary>The same states on every path.</summary>
    public static RecentPrices Of(IReadOnlyList<double> states)
    {
        RecentPrices recent = default;
        for (int state = 0; state < Count; state++)
            recent[state] = new Vector<double>(states[state]);
        return recent;
    }

    /// <summary>The share of the way that a state moves in a step.</summary>
    public static double Rate(int state, Autoregression dynamics) => state switch
    {
        Ordinary or Spike => 1,
        Amplitude => dynamics.Rates[Middle],
        Turbulence => dynamics.Rates[Second],
        _ => dynamics.Rates[state - FirstAverage],
    };

    /// <summary>A vector of paths from the rows of a frame.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static RecentPrices Load(Panel rows, int column)
    {
        Unsafe.SkipInit(out RecentPrices recent);
        for (int state = 0; state < Count; state++)
            recent[state] = Vector.LoadUnsafe(in rows[state, column]);
        return recent;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly void Store(Panel rows, int column)
    {
        for (int state = 0; state < Count; state++)
            this[state].StoreUnsafe(ref rows[state, column]);
    }

    /// <summary>The first path's states.</summary>
    public readonly double[] ToArray()
    {
        double[] states = new double[Count];
        for (int state = 0; state < Count; state++)
            states[state] = this[state][0];
        return states;
    }

    /// <summary>The mean of a step's ordinary departure from the usual price, given the steps before.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly Vector<double> Expected(Autoregression dynamics, in StepTerms step)
    {
        double[] weights = dynamics.Weights[step.Phase];
        var sum = new Vector<double>(weights[^1]);
        for (int state = 0; state < Turbulence; state++)
            sum += this[state] * (state == Amplitude ? weights[state] * step.Swing : weights[state]);
        return sum;
    }

    /// <summary>The size of a step's ordinary errors against the year's.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly Vector<double> Volatility(in StepTerms step) =>
        (Vector<double>.One + (this[Turbulence] * Clustering)) * step.Volatility;

    /// <summary>Takes in the ordinary part of a step's error, in the step's unit.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddError(Autoregression dynamics, in StepTerms step, Vector<double> ordinary)
    {
        double usual = dynamics.Sizes[step.Phase] * step.Volatility;
        if (usual == 0)
            return;
        Vector<double> excess = Native.Min(Vector.Abs(ordinary) / usual, new Vector<double>(MostExcess)) - Vector<double>.One;
        this[Turbulence] += (excess - this[Turbulence]) * dynamics.Rates[Second];
    }

    /// <summary>Takes in the two parts of a step's departure.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(Autoregression dynamics, in StepTerms step, Vector<double> ordinary, Vector<double> spike)
    {
        double[] rates = dynamics.Rates;
        this[Spike] = spike;
        this[Ordinary] = ordinary;
        Vector<double> alongShape = (ordinary - this[FirstAverage + Middle]) * step.Swing;
        this[Amplitude] += (alongShape - this[Amplitude]) * rates[Middle];
        for (int average = 0; average < Averages; average++)
            this[FirstAverage + average] += (ordinary - this[FirstAverage + average]) * rates[average];
    }

    /// <summary>Takes in a real departure. Whatever lies beyond a band about the ordinary forecast is a spike.</summary>
    public ObservedError Follow(Autoregression dynamics, in StepTerms step, double departure)
    {
        Vector<double> expected = Expected(dynamics, step);
        double unit = step.Unit(expected)[0];
        double volatility = Volatility(step)[0];
        double error = (departure - expected[0]) / unit;
        double band = SpikeThreshold * dynamics.Sizes[step.Phase] * volatility;

        // A price that stays above 0 falls by a share of itself, never by a spike.
        double ordinary = band > 0 ? Native.Clamp(error, step.Floor is null ? -band : double.MinValue, band) : error;
        double spike = (error - ordinary) * unit;

        // The ordinary part stays among the prices seen. Otherwise a poor fit could run away from them, with a spike to make up the gap.
        double last = this[Ordinary][0];
        spike = Native.Clamp(spike, departure - Math.Max(departure, Math.Max(last, 0)), departure - Math.Min(departure, Math.Min(last, 0)));
        ordinary = error - (spike / unit);
        Add(dynamics, step, new Vector<double>(departure - spike), new Vector<double>(spike));
        AddError(dynamics, step, new Vector<double>(ordinary));
        return new ObservedError(ordinary, spike, volatility, unit);
    }
}

/// <summary>The error of a step's ordinary forecast, in two parts.</summary>
/// <param name="Ordinary">The part within the band, in the step's unit.</param>
/// <param name="Spike">The rest, as a price.</param>
/// <param name="Volatility">What the model expected of the ordinary part's size, against the year's.</param>
internal readonly record struct ObservedError(double Ordinary, double Spike, double Volatility, double Unit);
