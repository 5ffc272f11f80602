namespace Sluice.Engine.Storage;

/// <summary>
/// A store that plans each period on what is known by then, and follows the plan. It reads no frame before the periods allow.
/// Its control variate is the cash less that of the plan, plus each period's surprises at their fitted worth in the state it ends in.
/// </summary>
internal sealed class AuctionSimulator(AuctionPolicy policy, AuctionWorkspace work)
    : StorageSimulator(policy.Space, work.Paths, work.Planner.Follow), ISimulator
{
    private readonly Periods periods = policy.Periods;
    private readonly InformationSet information = work.Information;
    private readonly Panel firstFrame = policy.Market.FirstFrame(work.Paths);
    private readonly Panel controls = new(1, work.Paths);
    private int seen;

    public Panel Look(int step, Func<int, Panel> frameAt)
    {
        if (step == 0)
        {
            // Not the frame handed in, since a real price at step 0 may still be hidden.
            information.Start(0, firstFrame);
            work.Plan();
            controls.Clear();
            seen = -1;
        }
        else if (policy.Space.Model.Cash.AreLinear)
        {
            Rows.AddScaled(Cash, 1, controls[0]);
            Rows.AddScaled(work.Planner.PlannedCash, -1, controls[0]);
        }

        if (step == periods.End(information.Period))
        {
            SeeUpTo(periods.Known(information.Period + 1), frameAt);
            information.Turn();
            AddSurprises(information.Period - 1);
            work.Plan();
        }
        SeeUpTo(step, frameAt);
        return information.Real(step);
    }

    public void AddOwnControl(Span<double> sums) => Rows.AddScaled(controls[0], 1, sums);

    private void SeeUpTo(int step, Func<int, Panel> frameAt)
    {
        for (; seen < step; seen++)
            information.See(seen + 1, frameAt(seen + 1));
    }

    private void AddSurprises(int period)
    {
        if (policy.Surprises.Count == 0)
            return;
        int end = periods.End(period);
        var worth = new FittedValue(policy.SurpriseCoefficients(period), information.Surprises);
        for (int path = 0; path < Paths; path++)
            controls[0, path] += worth.At(path, policy.Space.Locate(end, Dispatcher.States[path]), policy.Space.LevelStride(end));
    }
}
