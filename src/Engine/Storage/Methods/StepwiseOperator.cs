namespace Sluice.Engine.Storage;

/// <summary>Operates a real store a step at a time.</summary>
internal sealed class StepwiseOperator(StoragePolicy policy) : StorageOperator(policy, policy.Space)
{
    /// <summary>The decision at the observed price, if there is one, and the bid curve, if one factor sets the price.</summary>
    public override IReadOnlyList<Reading> Decide(Situation situation)
    {
        if (BidCurve.FactorOf(policy.Space.Model) is not { } factor)
            return Decision(situation, FrameIn(situation, Counters));

        string name = policy.Market.Names[factor];
        try
        {
            Panel frame = FrameIn(situation, Counters);
            return [.. Decision(situation, frame), Bids(situation, factor, frame[factor, 0])];
        }
        catch (SituationException lack) when (lack.Input == Input.Observed && lack.Wanted == name)
        {
            return [Bids(situation, factor, seen: null)];
        }
    }

    private Reading Bids(Situation situation, int factor, double? seen)
    {
        var watch = new MarketWatch(policy.Market, Input.Observed);
        Dictionary<string, double> observed = new(situation.Observed);
        Panel FrameAt(double value)
        {
            observed[policy.Market.Names[factor]] = value;
            return watch.At(situation.Step, observed);
        }
        return new(new BidCurve(policy, situation.Step, StateIn(situation), FrameAt).Table(factor, seen));
    }

    private Reading[] Decision(Situation situation, Panel frame)
    {
        var simulator = (StorageSimulator)policy.NewSimulator(1);
        Dispatcher dispatcher = simulator.Dispatcher;
        dispatcher.States[0] = StateIn(situation);
        simulator.Decide(situation.Step, frame);
        State next = dispatcher.NextStates[0];
        double marginal = policy.MarginalValue(situation.Step, next, frame, new Panel(policy.Basis.Size, frame.Width));
        return
        [
            new("action", Word: CashFlows.Name(next.Mode)),
            new("flow", dispatcher.Actions.Flow(0)),
            new("next_inventory", next.Inventory),
            new("price", dispatcher.Tariff.Price[0]),
            new("marginal_value", double.IsNaN(marginal) ? null : marginal),
            new("discounted_cash", simulator.Cash[0]),
            .. CountersIn(next),
        ];
    }
}
