namespace Sluice.Engine.Storage;

/// <summary>
/// Finds the best schedule over some steps on a curve of the factors' values, for each of some paths, and then follows it whatever
/// the market does. One thread uses it at a time.
/// </summary>
/// <param name="followed">How many of a plan's first steps may be followed. Each takes a panel of values.</param>
internal sealed class Planner(StateSpace space, int paths, int followed)
{
    private readonly Bellman bellman = new(space, paths);
    private readonly Panel[] kept = Array.ConvertAll(new int[followed], _ => new Panel(space.MostRows, paths));
    private readonly Panel[] spare = [new(space.MostRows, paths), new(space.MostRows, paths)];
    private readonly Panel plannedCash = new(1, paths);
    private Func<int, Panel> curve = null!;
    private int first;
    private int end;

    /// <summary>The cash of the step that was followed last, as it would have been on the curve.</summary>
    public ReadOnlySpan<double> PlannedCash => plannedCash[0];

    /// <summary>Plans the steps from one up to another.</summary>
    /// <param name="factorsAt">A row for each factor at a step. It is read again as the plan is followed.</param>
    /// <param name="closing">What each state is worth at <paramref name="to"/>; null for the terminal value on the curve.</param>
    public void Plan(int from, int to, Func<int, Panel> factorsAt, Panel? closing)
    {
        Debug.Assert(closing is not null || to == space.Model.Steps, "Only the end has a terminal value.");
        (first, end, curve) = (from, to, factorsAt);
        if (closing is { } given)
            given.Slice(0, space.Rows(to)).CopyTo(Values(to));
        else
            bellman.Terminal(curve(to), Values(to));
        for (int step = to - 1; step > from; step--)
            bellman.Step(step, curve(step), Values(step + 1), Values(step));
    }

    /// <summary>What the plan makes each state worth at its first step. It holds until the next plan.</summary>
    public Panel OpeningValues()
    {
        if (first < end)
            bellman.Step(first, curve(first), Values(first + 1), Values(first));
        return Values(first);
    }

    /// <summary>A <see cref="StorageRule"/>. It chooses on the curve, as its values are the curve's. The cash is the frame's.</summary>
    public void Follow(int step, Panel frame, Dispatcher dispatcher)
    {
        Debug.Assert(step >= first && step < Math.Min(end, first + followed), "The step's values were not kept.");
        dispatcher.Choose(step, curve(step), new TabulatedValue(Values(step + 1)));
        dispatcher.Tariff.Total(dispatcher.Actions, plannedCash);
        dispatcher.Price(step, frame);
    }

    private Panel Values(int step) => step > first && step - first <= followed ? kept[step - first - 1] : spare[step % 2];
}
