namespace Sluice.Engine.Storage;

/// <summary>Operates a real store a period at a time.</summary>
internal sealed class AuctionOperator(AuctionPolicy policy) : StorageOperator(policy, policy.Space)
{
    private readonly Periods periods = policy.Periods;
    private readonly TimeGrid time = policy.Market.Time;

    public override IReadOnlyList<Reading> Decide(Situation situation)
    {
        int period = periods.Of(situation.Step);
        if (situation.Step != periods.Start(period))
        {
            throw new SituationException(Input.Step,
                $"flows are chosen for a period at a time, and this one starts at {time.Describe(periods.Start(period))}.");
        }

        var watch = new MarketWatch(policy.Market, Input.Observed);
        SituationException.ThrowIfUnknown(Input.Observed, situation.ObservedAt(situation.Step).Keys, [.. watch.Known, .. Counters]);
        RequireCurves(situation, period);
        return Schedule(period, StateIn(situation), step => watch.At(step, situation.ObservedAt(step)));
    }

    /// <summary>A period's flows from a state, and where they lead.</summary>
    /// <param name="frameAt">Asked in order for the frames that the period knows, from the last before it.</param>
    public IReadOnlyList<Reading> Schedule(int period, State opening, Func<int, Panel> frameAt)
    {
        var work = new AuctionWorkspace(policy, 1, periods.Longest);
        work.Plan(period, frameAt);

        var store = new StorageSimulator(policy.Space, 1, work.Planner.Follow);
        Dispatcher dispatcher = store.Dispatcher;
        dispatcher.States[0] = opening;
        List<Row> rows = [];
        for (int step = periods.Start(period); step < periods.End(period); step++)
        {
            store.Decide(step, work.Information.Planned(step));
            rows.Add(new Row(step, dispatcher.Tariff.Price[0], dispatcher.Actions.Flow(0), dispatcher.NextStates[0], store.Cash[0]));
            store.Advance();
        }

        string expected = periods.AreHidden ? "expected_" : "";
        var table = new Table("schedule",
        [
            .. Columns.When(time, rows.Select(row => row.Step)),
            Columns.Of($"{expected}price", rows.Select(row => row.Price)),
            new Column("action", Labels: rows.ConvertAll(row => CashFlows.Name(row.Next.Mode))),
            Columns.Of("flow", rows.Select(row => row.Flow)),
            Columns.Of("next_inventory", rows.Select(row => row.Next.Inventory)),
            Columns.Of("discounted_cash", rows.Select(row => row.Cash)),
        ]);
        return
        [
            new("next_inventory", rows[^1].Next.Inventory),
            new("discounted_cash", rows.Sum(row => row.Cash)),
            .. CountersIn(rows[^1].Next),
            new(table),
        ];
    }

    // A lone number would be taken for a flat curve, so a published factor needs one for each step.
    private void RequireCurves(Situation situation, int period)
    {
        string[] factors = [.. policy.Market.Names];
        if (periods.AreHidden)
        {
            situation.RequireNoCurves("the period's own prices are hidden, so give only that of the step before it.");
            if (period == 0 && situation.Observed.Keys.Except(Counters).FirstOrDefault() is { } early)
                throw new SituationException(Input.Observed, $"the first period is planned on the case alone, so leave out '{early}'.");
            return;
        }

        int steps = periods.End(period) - periods.Start(period);
        IEnumerable<string> given = situation.Observed.Keys.Intersect(factors).Concat(situation.Curves.Keys);
        foreach (string name in given.Concat(Observables.Intersect(factors)))
        {
            int count = situation.Observed.ContainsKey(name) ? 1 : situation.Curves.GetValueOrDefault(name, []).Length;
            if (count != steps)
            {
                throw new SituationException(Input.Curve,
                    $"the period from {time.Describe(situation.Step)} is published, so '{name}' needs {steps} values, not {count}.", name);
            }
        }
    }

    private sealed record Row(int Step, double Price, double Flow, State Next, double Cash);
}
