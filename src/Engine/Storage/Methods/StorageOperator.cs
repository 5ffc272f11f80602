namespace Sluice.Engine.Storage;

/// <summary>Operates a real store by a policy, whether that decides a step or a period at a time.</summary>
internal abstract class StorageOperator(IPolicy policy, StateSpace space) : MarketOperator(policy)
{
    private const string AllowanceLeft = "throughput_left";
    private readonly StorageModel model = space.Model;

    protected override bool ReadsMarketAtEnd => Enumerable.Range(0, model.Cash.PriceRow + 1).Any(model.Cash.Terminal.Reads);

    protected override int MarketSeries => 1;

    /// <summary>The names of what the store counts down.</summary>
    protected string[] Counters => [.. CountersIn(space.Opening).Select(counter => counter.Name)];

    protected IEnumerable<Reading> CountersIn(State state)
    {
        if (model.MaxSwitches is not null)
            yield return new(Situation.SwitchesLeft, state.SwitchesLeft);
        if (model.Feasible.Allowance is not null)
            yield return new(AllowanceLeft, state.Allowance);
    }

    protected override SinglePath Foresee(double[][] curves, CancellationToken cancellation)
    {
        StorageModel known = model.In(PerfectForesight.WithCurves(model, curves));
        StoragePolicy best = PerfectForesight.Policy(known, Budgets.ForesightMoves, cancellation);
        double? bound = best.Space.IsExact ? best.OwnEstimate() + best.Space.Slack
            : known.Feasible.Allowance is not null ? CapRelaxation.Bound(known, cancellation)
            : null;
        return SinglePath.Known(best, cancellation) with { Bound = bound };
    }

    protected State StateIn(Situation situation)
    {
        State opening = space.Opening;
        return new State(
            InventoryIn(situation),
            (Mode)situation.ModeAmong(Array.ConvertAll(CashFlows.Modes, CashFlows.Name), (int)opening.Mode, matters: model.Modes > 1),
            situation.Switches(opening.SwitchesLeft),
            situation.Counter(AllowanceLeft, opening.Allowance, isFull: model.Feasible.Allowance?.Renews(situation.Step) ?? true));
    }

    private double InventoryIn(Situation situation)
    {
        int step = situation.Step;
        if (situation.Inventories.Keys.Any(name => name is not ("" or "inventory")) || (situation.Inventories.Count != 1 && step > 0))
            throw new SituationException(Input.Inventory, "the store's one opening inventory is needed.", wanted: "");

        double inventory = situation.Inventories.Values.FirstOrDefault(model.Contract.Initial);
        string when = model.Problem.Time.Describe(step);
        IntervalSet feasible = model.Feasible[step];
        if (!feasible.Meets(inventory - model.Contract.Tolerance, inventory + model.Contract.Tolerance))
        {
            throw new SituationException(Input.Inventory,
                $"from {inventory} at {when} the store's bounds and 'final' cannot be met. They can from "
                + (feasible.Pieces.Length == 1 ? "" : "certain inventories from ") + $"{feasible.Low:G10} to {feasible.High:G10}.");
        }

        InventoryGrid grid = space.Grids[step];
        if (double.IsInfinity(grid.Locate(inventory).Weight))
        {
            throw new SituationException(Input.Inventory,
                $"the policy covers only the inventories that its opening one can lead to, and at {when} the nearest is "
                + $"{grid.Nodes.MinBy(node => Math.Abs(node - inventory)):G12}. Value the case again from {inventory}.");
        }
        return inventory;
    }
}
