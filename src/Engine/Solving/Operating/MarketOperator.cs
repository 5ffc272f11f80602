namespace Sluice.Engine.Solving;

/// <summary>Operates a real asset in an observed market, with the same simulator as the forward run.</summary>
internal abstract class MarketOperator(IPolicy policy) : IOperator
{
    public IReadOnlyList<string> Observables => new MarketWatch(policy.Market, Input.Series).Needed;

    /// <summary>Whether the terminal value reads a factor. Only then need a history reach the end.</summary>
    protected abstract bool ReadsMarketAtEnd { get; }

    /// <summary>How many of the first series only describe the market, and so are the same under perfect foresight.</summary>
    protected abstract int MarketSeries { get; }

    public abstract IReadOnlyList<Reading> Decide(Situation situation);

    public Backtest Backtest(IReadOnlyDictionary<string, double[]> history, CancellationToken cancellation)
    {
        Market market = policy.Market;
        var watch = new MarketWatch(market, Input.Series);
        SituationException.ThrowIfUnknown(Input.Series, history.Keys, [.. watch.Known]);
        int end = market.Time.Steps;
        if (ReadsMarketAtEnd && history.Keys.FirstOrDefault(name => history[name].Length <= end) is { } stopped)
        {
            throw new ProblemException(
                "history", $"'{stopped}' stops before the end, {market.Time.Describe(end)}, where the terminal value reads it.");
        }

        double[][] seen = [.. market.Names.Select(_ => new double[end + 1])];
        Func<int, Panel> watched = watch.Along(history);
        Panel FrameAt(int step)
        {
            Panel frame = watched(step);
            for (int factor = 0; factor < seen.Length; factor++)
                seen[factor][step] = frame[factor, 0];
            return frame;
        }
        var own = SinglePath.Along(policy, FrameAt, cancellation);

        // The policy's own schedule is open to foresight too.
        SinglePath? foreseen = Foresee(seen, cancellation);
        SinglePath best = foreseen?.Value > own.Value ? foreseen : own;
        Table steps = own.Schedule.Table("backtest", best.Schedule.Means("foresight_").Skip(MarketSeries));
        return new Backtest(own.Value, best.Value, steps) { Bound = foreseen?.Bound };
    }

    /// <summary>The schedule of perfect foresight on each factor's values; null if none within the limits is found.</summary>
    protected abstract SinglePath? Foresee(double[][] curves, CancellationToken cancellation);

    /// <summary>The frame that a situation describes. It may also name the asset's counters.</summary>
    protected Panel FrameIn(Situation situation, string[] counters)
    {
        var watch = new MarketWatch(policy.Market, Input.Observed);
        SituationException.ThrowIfUnknown(Input.Observed, situation.Observed.Keys, [.. watch.Known, .. counters]);
        return watch.At(situation.Step, situation.Observed);
    }
}
