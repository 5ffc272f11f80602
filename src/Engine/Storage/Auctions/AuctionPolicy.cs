namespace Sluice.Engine.Storage;

/// <summary>
/// A way to operate a store under an auction: take the schedule with the most cash over the period plus continuation value. That value,
/// for each state at the period's end, is a combination of basis functions of the frame that the period knows.
/// </summary>
/// <param name="Basis">The basis, by step. Only the layouts of the steps that periods know are read.</param>
/// <param name="Fits">By period, as <see cref="LeastSquares.Solve"/> lays them out: the basis's coefficients, then the surprises'.</param>
internal sealed record AuctionPolicy(StateSpace Space, Basis Basis, Surprises Surprises, double[][] Fits) : IPolicy
{
    public Market Market => Space.Model.Market;

    public Periods Periods => Space.Model.Periods!;

    public Series[] Series => StorageSimulator.Series;

    public Type Lines => typeof(CashItem);

    public int TileWidth => SimulatedTogether(Periods, Space.MostRows);

    /// <summary>The paths of a simulator, which keeps every state's value at each step of a period.</summary>
    public static int SimulatedTogether(Periods periods, int rows) =>
        TileWorkspace.Width((int)Math.Clamp(Budgets.PlannedValues / periods.Longest / rows, 1, int.MaxValue / 2));

    public ISimulator NewSimulator(int paths) => new AuctionSimulator(this, new AuctionWorkspace(this, paths, Periods.Longest));

    /// <summary>A row for each basis function and a column for each state at the period's end.</summary>
    public Panel Coefficients(int period) => Regressors(period).Slice(0, Basis.Size);

    /// <summary>The same for each surprise.</summary>
    public Panel SurpriseCoefficients(int period) => Regressors(period).Slice(Basis.Size, Surprises.Count);

    /// <summary>What the fits say the opening state is worth. It is in sample, so only a diagnostic.</summary>
    public double OwnEstimate()
    {
        var work = new AuctionWorkspace(this, Simd.Widest);
        work.Information.Start(0, Market.FirstFrame(Simd.Widest));
        work.Plan();
        return Space.AtOpening(work.Planner.OpeningValues(), 0);
    }

    private Panel Regressors(int period) =>
        LeastSquares.Coefficients(Fits[period], Fits[period].Length / LeastSquares.FitStride(Space.Rows(Periods.End(period))));
}
