namespace Sluice.Engine.Storage;

/// <summary>A store's policy as arrays. Its grids and knots are stored, so it outlives any change in how they are chosen.</summary>
internal static class StoredStoragePolicy
{
    public static StoredPolicy Of(StateSpace space, Basis basis, double[][] fits, Settings settings)
    {
        // Most steps share one grid, and so share its flags.
        Dictionary<bool[], double[]> flags = [];
        foreach (InventoryGrid grid in space.Grids.DistinctBy(grid => grid.Joined))
            flags[grid.Joined] = Array.ConvertAll(grid.Joined, flag => flag ? 1.0 : 0);
        return new StoredPolicy(new Job(space.Model.Problem, settings), new Dictionary<string, double[][]>
        {
            ["states"] = [[space.Modes, space.Levels?.Count ?? 0]],
            ["nodes"] = Array.ConvertAll(space.Grids, grid => grid.Nodes),
            ["joined"] = Array.ConvertAll(space.Grids, grid => flags[grid.Joined]),
            ["layouts"] = basis.Layouts,
            ["fits"] = fits,
        });
    }

    public static StoragePolicy Restore(StoredPolicy stored)
    {
        (StateSpace space, Basis basis) = SpaceAndBasis(stored);
        var policy = new StoragePolicy(space, basis, stored.Rows("fits", space.Model.Steps));
        policy.RequireWhole();
        return policy;
    }

    public static (StateSpace Space, Basis Basis) SpaceAndBasis(StoredPolicy stored)
    {
        var model = new StorageModel((StorageProblem)stored.Job.Problem);

        InventoryGrid Grid(double[] nodes, double[] joined) => nodes.Length > 0 && joined.Length == nodes.Length && joined[^1] == 0
            ? new InventoryGrid(nodes, Array.ConvertAll(joined, flag => flag != 0), model.Contract.Tolerance)
            : throw StoredPolicy.Damaged("nodes");

        InventoryGrid[] grids = [.. stored.Rows("nodes", model.Steps + 1).Zip(stored.Rows("joined", model.Steps + 1), Grid)];
        if (stored.Rows("states", 1)[0] is not [(1 or 3) and double modes, double levels]
            || (model.Feasible.Allowance is null ? levels != 0 : levels is not (>= 2 and <= 1000)))
            throw StoredPolicy.Damaged("states");
        AllowanceLevels? allowances = levels == 0 ? null : new AllowanceLevels(model, (int)levels);
        var space = new StateSpace(model, grids, allowances, isExact: false, byDecision: modes > 1);
        return (space, new Basis(Bases.Create(stored.Job.Settings, model.Market), stored.Rows("layouts", model.Steps + 1)));
    }
}
