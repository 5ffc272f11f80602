namespace Sluice.Engine.Storage;

/// <summary>One thread's scratch for planning periods by a policy, on a tile of paths.</summary>
/// <param name="followed">The steps of a plan that will be followed; 0 if it is only valued.</param>
internal sealed class AuctionWorkspace(AuctionPolicy policy, int paths, int followed = 0)
{
    private readonly Periods periods = policy.Periods;
    private readonly Panel functions = new(policy.Basis.Size, paths);
    private readonly Panel closing = new(policy.Space.MostRows, paths);
    private readonly Panel[] frames = [policy.Market.NewFrame(paths), policy.Market.NewFrame(paths)];

    public int Paths => paths;

    public InformationSet Information { get; } = new(policy.Market, policy.Periods, policy.Surprises, paths);

    public Planner Planner { get; } = new(policy.Space, paths, followed);

    /// <summary>Plans a period. It asks in order for the frames that the period knows, from the last before it.</summary>
    public void Plan(int period, Func<int, Panel> frameAt)
    {
        int known = periods.Known(period);
        for (int step = periods.Start(period); step < known; step++)
            Information.Record(step, frameAt(step));
        Information.Start(period, period == 0 ? policy.Market.FirstFrame(paths) : frameAt(known));
        Plan();
    }

    /// <summary>Plans the period that the information is of. At the end of the horizon that leaves only the terminal value.</summary>
    public void Plan()
    {
        int period = Information.Period;
        int start = periods.Start(period);
        if (period == periods.Count)
        {
            Planner.Plan(start, start, Information.Real, closing: null);
            return;
        }
        Panel continuation = closing.Slice(0, policy.Space.Rows(periods.End(period)));
        policy.Basis.Evaluate(periods.Known(period), Information.Frame, functions);
        Simd.Run(MatrixProduct.OfTransposed(policy.Coefficients(period), functions, continuation));
        Planner.Plan(start, periods.End(period), Information.Planned, continuation);
    }

    /// <summary>
    /// Simulates from the frame that a period knows to the one that the next knows, and gives what each state at the period's end is
    /// then worth. The information holds the surprises on the way.
    /// </summary>
    public Panel ValuesAfter(int period, Panel known, RandomStream stream, long firstPath)
    {
        Information.Start(period, known);
        Panel frame = known;
        for (int step = periods.Known(period); step < periods.Known(period + 1); step++)
        {
            policy.Market.Advance(step, frame, frames[step % 2], stream, firstPath);
            frame = frames[step % 2];
            Information.See(step + 1, frame);
        }
        Information.Turn();
        Plan();
        return Planner.OpeningValues();
    }
}
