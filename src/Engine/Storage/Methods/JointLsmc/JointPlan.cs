namespace Sluice.Engine.Storage;

/// <summary>Fits a store's policy by one <see cref="JointPass"/>.</summary>
internal sealed class JointPlan : StoragePlan
{
    // With nothing random the paths are all alike, and differ only in their inventories.
    private const int PointsWhenKnown = 2048;

    private readonly bool isLater;
    private readonly Func<JointDesign, JointPass> createPass;
    private readonly PathSet paths;

    public JointPlan(StorageModel model, Settings settings, bool isLater, Func<JointDesign, JointPass> createPass)
        : base(model, WithDefaults(model, settings, isLater))
    {
        this.isLater = isLater;
        this.createPass = createPass;
        paths = model.Market.IsRandom ? TrainingPaths : TrainingPaths with { Count = PointsWhenKnown };

        double regressors = Bases.Create(Settings, model.Market).Size + (5 * model.Market.Shocks);
        double layers = Math.Max(3, Space.Layers);
        double points = 2 * paths.Count * (regressors + layers);
        double sums = layers * regressors * (regressors + 8) * ((3 * Settings.InventoryCells) ?? ((2 * Settings.Degree!.Value) + 1));
        double atNodes = model.Steps * regressors * layers * Space.MostNodes;
        EstimatedBytes = base.EstimatedBytes + (long)(sizeof(double) * (points + ((paths.Blocks + 4) * sums) + atNodes));
    }

    public override long EstimatedBytes { get; }

    protected override (BackwardPass, Func<double[][], Appraisal>) Fit(Basis basis)
    {
        Market market = Space.Model.Market;
        var regressors = new Regressors(market, basis, isLater ? null : NoiseControls.SecondOrder(market));
        JointPass pass = createPass(new JointDesign(Space, regressors, paths, Settings));
        return (pass, fits => Appraise(pass.Policy(fits)));
    }

    private static Settings WithDefaults(StorageModel model, Settings settings, bool isLater)
    {
        settings.ValidateForRegression();

        // About what share of the points is simulated to the end at each step.
        double resimulated = settings.Iteration == Iteration.Performance ? 1
            : settings.Iteration == Iteration.BackwardPaths && isLater ? 0.25
            : 0;

        // A cap's allowance has about a dozen levels on a default grid.
        double layers = model.Modes * ((model.MaxSwitches ?? 0) + 1.0) * (model.Feasible.Allowance is null ? 1 : 12);
        double perPath = model.Steps * layers * (1 + (resimulated * model.Steps / 8));
        int affordable = 1024 * (int)Math.Clamp(Budgets.JointPoints / perPath / 1024, resimulated > 0 ? 2 : 4, 32);
        int paths = model.Market.Supplied?.Limit(settings).Paths ?? settings.Paths ?? affordable;

        // A user who asks for polynomials gets them in the inventory too. Regressing now is noisy, and affords fewer cells of both kinds.
        bool polynomial = settings is { Basis: BasisFamily.Polynomial } or { Basis: null, Degree: not null };
        int inventoryCells = !model.Market.IsRandom ? 64
            : isLater ? Root(paths / 4.0, 2, 48)
            : Root(paths / 16.0, 2, 24);
        bool sizesMarketCells = !isLater && !polynomial && Bases.Dimensions(model.Market) == 1;
        return settings with
        {
            Paths = paths,
            Cells = settings.Cells ?? (sizesMarketCells ? Root(paths / 200.0, 1, 8) : null),
            InventoryCells = settings.InventoryCells ?? (polynomial ? null : inventoryCells),
        };
    }

    private static int Root(double number, int least, int most) => Math.Clamp((int)Math.Sqrt(number), least, most);
}
