namespace Sluice.Engine.Solving;

/// <summary>
/// The stages that follow every regression method's fit. They say what the policy earns on fresh paths, how much better any policy
/// could do, and how the earnings are spread. Each kind of asset fills in its own parts. It serves one run of a script.
/// </summary>
/// <param name="inSample">What its fits say the opening state is worth.</param>
/// <param name="settings">The settings. Unless they fix the test paths, a second round brings the error down to a target.</param>
internal abstract class Appraisal(IPolicy policy, double inSample, Settings settings)
{
    // The target for the standard error as a share of the value: a third of the gap of 0.1% that a good policy leaves.
    private const double TargetError = 0.0003;

    // A second round is whole blocks.
    private const int Lot = 1024;

    // Enough to put over 300 paths in the worst 1%.
    private const int QuantilePaths = 32_768;

    private readonly Schedule.Recorder means = new(policy);
    private double[] tallies = [];
    private Schedule? schedule;

    protected Settings Settings => settings;

    protected Findings Findings { get; } = new();

    protected Earnings Earnings { get; } = new(policy, inSample);

    /// <summary>The policy's value function: the control variate of the forward run and the penalty of the dual bound.</summary>
    protected RegressionFit? Martingale { get; set; }

    /// <summary>The paths that the policy has been valued on.</summary>
    protected PathSet TestPaths { get; private set; }

    /// <summary>The paths of the first round of the test.</summary>
    protected abstract PathSet FirstTestPaths { get; }

    /// <summary>The most paths in both rounds together.</summary>
    protected abstract double AffordablePaths { get; }

    /// <summary>What else the test tallies.</summary>
    protected virtual IRecorder[] Recorders => [];

    /// <summary>The series that a detailed valuation gives quantiles of; null for no distributions at all.</summary>
    protected abstract int[]? QuantileSeries { get; }

    /// <summary>Whether a market has noise that a martingale can follow.</summary>
    public static bool HasMartingale(Market market) => market.IsRandom && market.WhyNoShocks is null;

    public IEnumerable<Stage> Script(Replay replay)
    {
        List<Func<Replay, IEnumerable<Stage>>> parts = [Test, FindIntrinsic];
        if (HasMartingale(policy.Market))
            parts.Insert(0, FitMartingale);
        if (settings.Bound)
            parts.Add(Bound);
        if (settings.Detail)
            parts.AddRange([Distribute, Analyse]);
        foreach (Stage stage in parts.SelectMany(part => part(replay)))
            yield return stage;

        Settings used = settings with { TestPaths = TestPaths.Count };
        StoredPolicy stored = Store(used);
        stored = stored with { Job = stored.Job with { Problem = policy.Market.Fitted(stored.Job.Problem) } };
        replay.Result = Findings.Conclude(used, stored) with { Batches = Earnings.Batches(tallies) };
    }

    /// <summary>Sets <see cref="Martingale"/>.</summary>
    protected abstract IEnumerable<Stage> FitMartingale(Replay replay);

    /// <summary>The optimum on the expected factors; null if no schedule within the limits is found.</summary>
    protected abstract double? Intrinsic(CancellationToken cancellation);

    /// <summary>Sets the findings' bound, or notes why there is none.</summary>
    protected abstract IEnumerable<Stage> Bound(Replay replay);

    /// <summary>The asset's own analyses in a detailed valuation.</summary>
    protected virtual IEnumerable<Stage> Analyse(Replay replay) => [];

    /// <summary>The tables of the <see cref="Recorders"/>, given the way to each one's tallies.</summary>
    protected virtual IEnumerable<Table> RecordedTables(Func<IRecorder, double[]> talliesOf) => [];

    /// <summary>How the quantiles are shown, given a table for each series.</summary>
    protected virtual IEnumerable<Table> QuantileTables(IEnumerable<Table> bySeries) => bySeries;

    protected abstract StoredPolicy Store(Settings used);

    protected PathSet Paths(Purpose purpose, int count, int blockSize) =>
        PathSet.Of(policy.Market, settings.Seed, purpose, count, blockSize);

    /// <summary>The first of the test paths: at most so many, and about so many path-steps.</summary>
    protected PathSet FirstPaths(int most, double pathSteps)
    {
        int affordable = (int)(pathSteps / policy.Market.Time.Steps) / 256 * 256;
        return TestPaths with { Count = Math.Min(TestPaths.Count, Math.Min(affordable, most)) };
    }

    private IEnumerable<Stage> Test(Replay replay)
    {
        ForwardRun On(PathSet paths) => new(policy, paths, [means, .. Recorders]) { Earnings = Earnings, Martingale = Martingale };
        TestPaths = FirstTestPaths;
        ForwardRun run = On(TestPaths);
        yield return run;
        tallies = replay.Tallies;

        int more = settings.TestPaths is null ? MorePaths() : 0;
        if (more > 0)
        {
            yield return On(TestPaths with { First = TestPaths.Count, Count = more });
            tallies = [.. tallies.Zip(replay.Tallies, (earlier, later) => earlier + later)];
            TestPaths = TestPaths with { Count = TestPaths.Count + more };
        }

        Findings.Value = Earnings.Value(tallies);
        schedule = new Schedule(policy, run.Part(tallies, means));
        Findings.Tables.Add(Earnings.Statement(tallies));
        Findings.Tables.Add(schedule.Table("schedule"));
        Findings.Tables.AddRange(RecordedTables(recorder => run.Part(tallies, recorder)));
    }

    private int MorePaths()
    {
        // A requested gap must not be lost in the noise of its own measurement.
        double target = Math.Min(TargetError, (settings.Gap ?? 1) / 10);
        (double value, double error) = Earnings.Value(tallies);
        double wanted = error == 0 ? 0 : TestPaths.Count * Math.Pow(error / (target * value), 2);
        return (int)Math.Ceiling(Math.Max(0, Math.Min(wanted, AffordablePaths) - TestPaths.Count) / Lot) * Lot;
    }

    private IEnumerable<Stage> FindIntrinsic(Replay replay)
    {
        Findings.Intrinsic = Findings.Value.Value;
        if (policy.Market.IsRandom)
        {
            yield return new SerialStage("Finding the intrinsic value", Intrinsic);
            Findings.Intrinsic = replay.Number;
        }

        if (Findings.Intrinsic is { } intrinsic)
            Findings.Figures["extrinsic"] = Findings.Value.Value - intrinsic;
        else
            Findings.Notes.Add("There is no intrinsic value, because no schedule within the limits was found on the expected factors.");
        Findings.Figures["in_sample_value"] = inSample;
    }

    private IEnumerable<Stage> Distribute(Replay replay)
    {
        if (QuantileSeries is not { } chosen)
            yield break;
        var distributions = new Distributions(schedule!, chosen, Findings.Value.Value, Earnings.PathDeviation(tallies));
        PathSet paths = FirstPaths(QuantilePaths, Math.Max(Budgets.QuantilePathSteps, (double)Lot * policy.Market.Time.Steps));
        var run = new ForwardRun(policy, paths, distributions) { Title = "Finding quantiles" };
        yield return run;

        double[] bins = run.Part(replay.Tallies, distributions);
        distributions.ReportProfit(bins, Findings);
        Findings.Tables.AddRange(QuantileTables(distributions.Tables(bins)));
    }
}
