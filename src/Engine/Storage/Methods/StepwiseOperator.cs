namespace Sluice.Engine.Storage;

/// <summary>Operates a real store a step at a time.</summary>
internal sealed class StepwiseOperator(StoragePolicy policy) : StorageOperator(policy, policy.Space)
{
    public override IReadOnlyList<Reading> Decide(Situation situation)
    {
        var simulator = (StorageSimulator)policy.NewSimulator(1);
        Dispatcher dispatcher = simulator.Dispatcher;
        Panel frame = FrameIn(situation, Counters);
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
