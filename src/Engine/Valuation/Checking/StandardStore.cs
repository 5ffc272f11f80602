using Sluice.Engine.Storage;

namespace Sluice.Engine.Valuation;

/// <summary>The store that a model is checked with. It has losses but no costs, so no currency or unit changes what it does.</summary>
internal sealed class StandardStore
{
    // Whole rates keep every inventory on a few nodes, where the optimum is exact.
    private const int Nodes = 61;

    private readonly StorageModel model;

    public StandardStore(TimeGrid time, Factor price)
    {
        StorageProblem store = Stretch.IsWithinDay(time)
            ? new() { Time = time, Per = TimeUnit.Hour, Max = 2, Initial = 0, Inject = 1, Withdraw = 1 }
            : new() { Time = time, Per = TimeUnit.Day, Max = 30, Initial = 0, Inject = 1, Withdraw = 2 };
        double efficiency = Stretch.IsWithinDay(time) ? 0.9 : 0.99;
        model = new StorageModel(store with
        {
            Factors = [price with { Name = "price" }],
            Final = 0,
            InjectEfficiency = efficiency,
            WithdrawEfficiency = efficiency,
        });
    }

    public Market Market => model.Market;

    /// <summary>What it earns with perfect foresight of each of the first so many columns, given a row for each step and the end.</summary>
    public double[] Earnings(Panel prices, int columns)
    {
        var spaces = new StateSpaces(model);
        StateSpace space = spaces.Exact(2 * Nodes) ?? spaces.Even(Nodes);
        var planner = new Planner(space, columns, followed: 0);
        planner.Plan(0, model.Steps, step => prices.Slice(step, 1), closing: null);
        Panel values = planner.OpeningValues();
        return [.. Enumerable.Range(0, columns).Select(column => space.AtOpening(values, column))];
    }
}
