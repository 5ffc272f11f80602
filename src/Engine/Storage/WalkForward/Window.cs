namespace Sluice.Engine.Storage;

/// <summary>A policy that is fitted on what was known before a step, and is used from there until the next is fitted.</summary>
/// <param name="space">The store's states, in the market as it then stood.</param>
internal abstract class Window(StateSpace space, int start, int end)
{
    public int Start => start;

    public int End => end;

    public Market Market => space.Model.Market;

    public abstract IOperator Operator { get; }

    /// <summary>The rule on the real prices, by factor and step from 0.</summary>
    public StorageRule RealRule(IReadOnlyDictionary<string, double[]> prices) =>
        Rule(1, Frames(1, end - 1, new MarketWatch(Market, Input.Series).Along(prices)));

    /// <summary>Writes the cash that its own model expects at each of its steps from a state, and at the end if it reaches that.</summary>
    public void Predict(State opening, PathSet paths, Span<double> cash)
    {
        bool isLast = end == space.Model.Steps;
        Func<int, Panel> frameAt = Frames(paths.Count, isLast ? end : end - 1, new ForwardPaths(Market, paths).At);
        var store = new StorageSimulator(space, paths.Count, Rule(paths.Count, frameAt));
        store.Dispatcher.States.Fill(opening);
        for (int step = start; step < end; step++)
        {
            store.Decide(step, frameAt(step));
            cash[step] = Rows.Sum(store.Cash) / paths.Count;
            store.Advance();
        }

        if (!isLast)
            return;
        store.End(frameAt(end));
        cash[end] = Rows.Sum(store.Cash) / paths.Count;
    }

    /// <summary>The rule for some paths, which reads only those of their frames that each decision may know.</summary>
    protected abstract StorageRule Rule(int paths, Func<int, Panel> frameAt);

    private Func<int, Panel> Frames(int paths, int last, Func<int, Panel> inOrder)
    {
        var frames = new Panel[last + 1 - Market.First];
        for (int i = 0; i < frames.Length; i++)
        {
            frames[i] = Market.NewFrame(paths);
            inOrder(Market.First + i).CopyTo(frames[i]);
        }
        return step => frames[step - Market.First];
    }
}

internal sealed class StepwiseWindow(StoragePolicy policy, int start, int end) : Window(policy.Space, start, end)
{
    public override IOperator Operator => new StepwiseOperator(policy);

    protected override StorageRule Rule(int paths, Func<int, Panel> frameAt)
    {
        var functions = new Panel(policy.Basis.Size, paths);
        return (step, _, dispatcher) => dispatcher.Choose(step, frameAt(step), policy, functions);
    }
}

internal sealed class AuctionWindow(AuctionPolicy policy, int start, int end) : Window(policy.Space, start, end)
{
    public override IOperator Operator => new AuctionOperator(policy);

    protected override StorageRule Rule(int paths, Func<int, Panel> frameAt)
    {
        var work = new AuctionWorkspace(policy, paths, policy.Periods.Longest);
        int period = policy.Periods.Of(Start);
        return (step, frame, dispatcher) =>
        {
            if (step == policy.Periods.Start(period))
                work.Plan(period++, frameAt);
            work.Planner.Follow(step, frame, dispatcher);
        };
    }
}
