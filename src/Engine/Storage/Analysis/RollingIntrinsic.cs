namespace Sluice.Engine.Storage;

/// <summary>Trades as a desk does with no model of volatility: it solves on each day's forward curve, and follows that.</summary>
internal sealed class RollingIntrinsic(StateSpace space) : IPolicy
{
    // A path costs as much as many solves, so there are few, in small blocks.
    public const int FewestPaths = 256, MostPaths = 16_384, BlockSize = 64;

    /// <summary>The steps from one solve to the next: 1 unless the horizon is long, since the work grows with its square.</summary>
    public int Interval => (int)Math.Clamp(Math.Ceiling(0.5 * Steps * Steps * space.MostRows / Budgets.RollingValues), 1, Steps);

    public Market Market => space.Model.Market;

    public Series[] Series => StorageSimulator.Series;

    public Type Lines => typeof(CashItem);

    private int Steps => space.Model.Steps;

    /// <summary>Why there is no rolling intrinsic value, as a clause; null if there is.</summary>
    public static string? Obstacle(StorageModel model)
    {
        if (model.Market.WhyNoShocks is { } reason)
            return reason;
        foreach ((int factor, string name) in model.Market.Names.Index())
        {
            if (Expectations.InClosedForm(model.Market, factor) is null)
                return $"'{name}' has no closed-form forward curve";
        }
        return model.Cash.Price.IsAffine ? null : "the price is not linear in the factors, so it has no closed-form forward curve";
    }

    /// <summary>What the first schedule earns on expected prices: the intrinsic value, but on the policy's grid.</summary>
    public double WithoutRolling(CancellationToken cancellation)
    {
        StateSpace known = space.In(PerfectForesight.OnExpectedPrices(space.Model, cancellation));
        return SinglePath.Known(PerfectForesight.Policy(known, cancellation), cancellation).Value;
    }

    /// <summary>Reports the intrinsic value plus what rolling gains over that, in which the grid's own loss cancels.</summary>
    public void Report(Estimate gain, Findings findings)
    {
        // Where cash is linear in the factors a new schedule is worth at least the old, so a small loss is sampling error.
        bool isLoss = gain.Value < -(3 * gain.Error) - (1e-9 * Math.Abs(findings.Intrinsic!.Value));
        findings.Figures["rolling_intrinsic"] = findings.Intrinsic.Value + (isLoss ? gain.Value : Math.Max(0, gain.Value));
        findings.Figures["rolling_intrinsic_standard_error"] = gain.Error;
        if (isLoss)
        {
            findings.Notes.Add("The rolling intrinsic value is below the intrinsic value. A schedule earns less on average than on "
                + "expected prices when a cost or the terminal value is not linear in the factors.");
        }
        if (Interval > 1)
            findings.Notes.Add($"The rolling intrinsic schedule is solved again every {Interval:N0} steps, and followed in between.");
    }

    public ISimulator NewSimulator(int paths)
    {
        int interval = Interval;
        var curves = new Curves(Market, Steps + 1, paths);
        var planner = new Planner(space, paths, interval);
        return new StorageSimulator(space, paths, (step, frame, dispatcher) =>
        {
            if (step % interval == 0)
            {
                curves.Forecast(step, Steps, frame);
                planner.Plan(step, Steps, curves.At, closing: null);
            }
            planner.Follow(step, frame, dispatcher);
        });
    }
}
