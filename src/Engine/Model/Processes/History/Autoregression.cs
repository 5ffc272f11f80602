namespace Sluice.Engine.Processes;

/// <summary>
/// A periodic autoregression on moving averages of several lengths, like Corsi's heterogeneous one: how the next ordinary departure from
/// the usual price follows from the <see cref="RecentPrices"/>.
/// </summary>
/// <param name="Rates">The share of the way that each average moves in a step.</param>
/// <param name="Weights">By phase, a weight for each state that moves the mean, and then a constant.</param>
/// <param name="Sizes">By phase, the mean size of an ordinary error, before the season's volatility.</param>
internal sealed record Autoregression(double[] Rates, double[][] Weights, double[] Sizes)
{
    public const int Terms = RecentPrices.Turbulence + 1;

    /// <summary>The same, damped if need be so that a departure dies away. A history that only rose gives one that would grow.</summary>
    public Autoregression Stable()
    {
        Autoregression damped = this;
        for (double loss = 1e-4; loss < 2 && !damped.DiesAway(); loss *= 2)
        {
            double kept = Math.Max(0, 1 - loss);
            damped = this with { Weights = [.. Weights.Select(weights => weights.Select(weight => weight * kept).ToArray())] };
        }
        return damped;
    }

    // Whether a lasting departure has fallen by a tenth, once the slowest average has had twice its length to follow.
    private bool DiesAway()
    {
        RecentPrices recent = default;
        for (int state = 0; state < RecentPrices.Count; state++)
            recent[state] = state is RecentPrices.Spike or RecentPrices.Amplitude ? Vector<double>.Zero : Vector<double>.One;
        for (int step = 0; step < 2 / Rates[^1]; step++)
        {
            var terms = new StepTerms(0, 0, 1, null, step % Weights.Length);
            recent.Add(this, terms, recent.Expected(this, terms) - new Vector<double>(Weights[terms.Phase][^1]), Vector<double>.Zero);
        }
        return Math.Abs(recent[RecentPrices.FirstAverage + RecentPrices.Averages - 1][0]) < 0.9;
    }
}
