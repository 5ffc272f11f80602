using Sluice.Engine.Evaluation;
using Sluice.Engine.Hosting;
using Sluice.Engine.Policies;
using Sluice.Engine.Processes;
using Sluice.Engine.Regression;
using Sluice.Engine.Storage;
using Sluice.Engine.Valuation;

namespace Sluice.Engine.Joint;

/// <summary>Trains a store's policy by one <see cref="JointPass"/>.</summary>
internal sealed class JointPlan : StoragePlan
{
    // With nothing random the paths are all alike, and differ only in their inventories.
    private const int PointsWhenKnown = 2048;
    private readonly Lazy<JointPass> pass;

    /// <param name="model">The store.</param>
    /// <param name="settings">The settings, with the method and its iteration.</param>
    /// <param name="later">Whether to regress on the market at the end of each step, or at its start.</param>
    /// <param name="resimulated">About what share of the points is simulated to the end at each step.</param>
    /// <param name="create">Makes the method's pass.</param>
    public JointPlan(StorageModel model, Settings settings, bool later, double resimulated, Func<JointDesign, JointPass> create)
        : base(model, WithDefaults(model, settings, later, resimulated))
    {
        PathSet paths = model.Market.IsRandom ? TrainingPaths : TrainingPaths with { Count = PointsWhenKnown };
        pass = new(() => create(new JointDesign(Space, later
            ? new RegressLater(model.Market, Basis)
            : new RegressNow(model.Market, Basis), paths, Settings)));

        double regressors = Bases.Create(Settings, model.Market).Size + (5 * model.Market.Shocks), layers = Math.Max(3, Space.Layers);
        double sums = layers * regressors * (regressors + 8) * ((3 * Settings.InventoryCells) ?? ((2 * Settings.Degree!.Value) + 1));
        double surfaces = model.Steps * regressors * layers * Space.MostNodes;
        EstimatedBytes = base.EstimatedBytes
            + (long)(sizeof(double) * ((2 * paths.Count * (regressors + layers)) + ((paths.Blocks + 4) * sums) + surfaces));
    }

    public override long EstimatedBytes { get; }

    protected override IEnumerable<Stage> Train(Replay replay) => [pass.Value];

    protected override StoragePolicy PolicyFrom(double[][] fits) => pass.Value.Policy(fits);

    private static Settings WithDefaults(StorageModel model, Settings settings, bool later, double resimulated)
    {
        settings.Validate();
        double layers = (model.Cash.RememberMode || model.MaxSwitches is not null
            ? 3
            : 1) * ((model.MaxSwitches ?? 0) + 1.0) * (model.Feasible.Allowance is null ? 1 : 12);
        double perPath = model.Steps * layers * (1 + (resimulated * model.Steps / 8));
        int paths = model.Market.Supplied?.Limit(settings).Paths ?? settings.Paths
            ?? (1024 * (int)Math.Clamp(6e6 / perPath / 1024, resimulated > 0 ? 2 : 4, 32));

        // A user who asks for polynomials gets them in the inventory too. Regressing now is noisy, and affords fewer cells of both kinds.
        bool polynomial = settings.Basis == BasisFamily.Polynomial || settings.Degree is not null;
        int even = !model.Market.IsRandom ? 64
            : later ? Math.Clamp((int)Math.Sqrt(paths / 4.0), 2, 48) : Math.Clamp((int)Math.Sqrt(paths / 16.0), 2, 24);
        int? cells = later || polynomial || Bases.Dimensions(model.Market) != 1 ? null : Math.Clamp((int)Math.Sqrt(paths / 200.0), 1, 8);
        return settings with { Paths = paths, Cells = settings.Cells ?? cells, InventoryCells = settings.InventoryCells ?? (polynomial ? null : even) };
    }
}
