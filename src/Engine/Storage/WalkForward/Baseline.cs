namespace Sluice.Engine.Storage;

/// <summary>A simple rule that a policy should beat. It sees no price before it has acted at it.</summary>
internal sealed class Baseline(string name, StateSpace space, Func<int, StorageRule> newRule) : IPolicy
{
    public string Name => name;

    public Market Market => space.Model.Market;

    public Series[] Series => StorageSimulator.Series;

    public Type Lines => typeof(CashItem);

    /// <param name="intrinsic">The optimum on the prices that were expected at the start.</param>
    public static Baseline[] All(StateSpace space, MarketHistory history, StoragePolicy intrinsic) =>
    [
        new("yesterday", space, paths => OnMeanOfDays(1, space, history, intrinsic, paths)),
        new("seven_day_mean", space, paths => OnMeanOfDays(7, space, history, intrinsic, paths)),
        new("intrinsic", space, paths => OnFirstSchedule(intrinsic, paths)),
    ];

    public ISimulator NewSimulator(int paths) => new StorageSimulator(space, paths, newRule(paths));

    // Each day it plans two days on the mean prices of the last few, and keeps the first. What it carries beyond has its intrinsic value.
    private static StorageRule OnMeanOfDays(int days, StateSpace space, MarketHistory history, StoragePolicy intrinsic, int paths)
    {
        TimeGrid time = space.Model.Problem.Time;
        int NextDay(int step) => Enumerable.Range(step + 1, time.Steps - step).FirstOrDefault(time.StartsDay, time.Steps);

        // A day is an hour longer when the clocks go back.
        var planner = new Planner(space, paths, followed: (int)Math.Ceiling(25 / time.Length(0, TimeUnit.Hour)));
        Panel curve = space.Model.Market.NewFrame(paths);
        var closing = new Panel(space.MostRows, paths);
        var constant = new Panel(1, paths);
        constant[0].Fill(1);
        return (today, frame, dispatcher) =>
        {
            if (today == 0 || time.StartsDay(today))
            {
                int end = NextDay(NextDay(today));
                intrinsic.Apply(end - 1, constant, closing);
                planner.Plan(today, end, Curve, closing);
            }
            planner.Follow(today, frame, dispatcher);

            Panel Curve(int step)
            {
                history.MeanOfDays(days, today, step, curve);
                return curve;
            }
        };
    }

    private static StorageRule OnFirstSchedule(StoragePolicy intrinsic, int paths)
    {
        var expected = new ForwardPaths(intrinsic.Market, PathSet.KnownPair);
        var functions = new Panel(intrinsic.Basis.Size, paths);
        return (step, frame, dispatcher) =>
        {
            intrinsic.Basis.Evaluate(step, expected.At(step), functions);
            dispatcher.Choose(step, expected.At(step), new FittedValue(intrinsic.Coefficients(step), functions));
            dispatcher.Price(step, frame);
        };
    }
}
