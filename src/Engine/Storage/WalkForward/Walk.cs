namespace Sluice.Engine.Storage;

/// <summary>A store that is operated on its market's own history. The model and the policy are fitted again as the days pass.</summary>
internal sealed class Walk : StorageOperator
{
    private readonly StorageModel model;
    private readonly MarketHistory history;
    private readonly Windows windows;
    private readonly WalkingPolicy policy;
    private readonly Workers workers;

    private Walk(WalkingPolicy policy, Windows windows, Workers workers) : base(policy, windows.Space)
    {
        model = windows.Space.Model;
        history = windows.History;
        this.windows = windows;
        this.policy = policy;
        this.workers = workers;
    }

    /// <summary>The decision that the history leads up to. Under published prices, that is of the last period which it covers.</summary>
    public int DueStep
    {
        get
        {
            int end = Math.Min(history.End, model.Steps);
            if (model.Periods is not { } periods)
                return end;
            int whole = periods.Of(end);
            return periods.Start(periods.AreHidden ? whole + (periods.Start(whole) < end ? 1 : 0) : Math.Max(0, whole - 1));
        }
    }

    /// <exception cref="ProblemException">The job is impossible, or is not of a store on a history.</exception>
    public static Walk Of(Job job, Workers workers, IProgress<Progress>? progress = null)
    {
        if (job.Problem is not StorageProblem store)
            throw new ProblemException(job.Problem.Kind, $"only a 'storage' case can be fitted again as time passes. {MarketHistory.Cure}");
        if (job.Settings is not { Method: null or "grid", Iteration: null or Iteration.Value })
            throw new ProblemException("method", $"only 'grid', by value iteration, is fitted again as time passes. {MarketHistory.Cure}");
        var windows = new Windows(new StorageModel(store), job.Settings, workers.Cancellation);
        return new Walk(new WalkingPolicy(windows, workers, progress), windows, workers);
    }

    /// <summary>The action to take, on the history before it. The prices that it may know are by default the history's.</summary>
    public override IReadOnlyList<Reading> Decide(Situation situation)
    {
        int step = situation.Step;
        Periods? periods = model.Periods;
        int start = periods?.Start(periods.Of(step)) ?? step;
        int end = periods?.End(periods.Of(step)) ?? step + 1;
        if (periods is not { AreHidden: true } && history.End >= end)
        {
            Dictionary<string, double[]> known = history.Real(start, end);
            situation = periods is null
                ? situation with { Observed = Joined(situation.Observed, known.ToDictionary(one => one.Key, one => one.Value[0])) }
                : situation with { Curves = Joined(situation.Curves, known) };
        }

        Window window = windows.Fit(start, end, workers.Cancellation);
        List<Reading> readings = [.. window.Operator.Decide(situation)];
        if (history.End < start)
            readings.Add(new("note", Word: $"The history has no price from {model.Problem.Time.DateText(history.End)} on."));
        return readings;
    }

    /// <summary>What the store earns over the horizon, beside what was predicted, simple rules and perfect foresight.</summary>
    public Backtest Backtest()
    {
        Dictionary<string, double[]> prices = history.Real(0, model.Steps + 1);
        Backtest backtest = Backtest(prices, workers.Cancellation);

        Baseline[] rules = Baseline.All(windows.Space, history, windows.Intrinsic);
        var baselines = new CashByStep[rules.Length];
        workers.Run(rules.Length, i => baselines[i] = Follow(rules[i], prices));

        CashByStep predicted = new("predicted", policy.Predicted());
        IEnumerable<Column> columns = baselines.Prepend(predicted).Select(one => Columns.Of($"{one.Name}_cash", one.Cash));
        CashByStep[] all = [predicted, FromSteps("earned", "cash"), FromSteps("perfect_foresight", "foresight_cash"), .. baselines];
        return backtest with
        {
            Predicted = predicted.Cash.Sum(),
            Steps = backtest.Steps with { Columns = [.. backtest.Steps.Columns, .. columns] },
            Tables = [Compared(baselines, backtest), ByMonth(all)],
            IsInSample = history.IsInSample,
        };

        CashByStep FromSteps(string name, string column) =>
            new(name, [.. backtest.Steps.Columns.First(one => one.Name == column).Numbers!.Select(cash => cash ?? 0)]);
    }

    private static Dictionary<string, T> Joined<T>(IReadOnlyDictionary<string, T> given, Dictionary<string, T> otherwise) =>
        given.UnionBy(otherwise, entry => entry.Key).ToDictionary();

    private static Table Compared(CashByStep[] baselines, Backtest backtest) => new("baselines",
    [
        new Column("baseline", Labels: Array.ConvertAll(baselines, baseline => baseline.Name)),
        Columns.Of("earned", baselines.Select(baseline => baseline.Cash.Sum())),
        Columns.Of("share_captured", baselines.Select(baseline => backtest.Share(baseline.Cash.Sum()) ?? double.NaN)),
    ]);

    private CashByStep Follow(Baseline rule, Dictionary<string, double[]> prices)
    {
        Func<int, Panel> frameAt = new MarketWatch(model.Market, Input.Series).Along(prices);
        Schedule schedule = SinglePath.Along(rule, frameAt, workers.Cancellation).Schedule;
        return new(rule.Name, [.. Enumerable.Range(0, model.Steps + 1).Select(step => schedule.Mean(step, StorageSimulator.CashSeries))]);
    }

    // The terminal value goes with the last decision.
    private Table ByMonth(CashByStep[] series)
    {
        IGrouping<string, int>[] months =
            [.. Enumerable.Range(0, model.Steps + 1).GroupBy(step => model.Problem.Time.MonthText(Math.Min(step, model.Steps - 1)))];
        return new("months",
        [
            new Column("month", Labels: Array.ConvertAll(months, month => month.Key)),
            .. series.Select(one => Columns.Of(one.Name, months.Select(month => month.Sum(step => one.Cash[step])))),
        ]);
    }

    private sealed record CashByStep(string Name, double[] Cash);
}
