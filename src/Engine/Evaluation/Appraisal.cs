using Sluice.Engine.Hosting;
using Sluice.Engine.Policies;
using Sluice.Engine.Processes;
using Sluice.Engine.Randomness;
using Sluice.Engine.Regression;
using Sluice.Engine.Storage;
using Sluice.Engine.Valuation;

namespace Sluice.Engine.Evaluation;

/// <summary>Says what a policy earns, how much better any policy could do, and why: the stages that follow every method's training.</summary>
internal sealed class Appraisal
{
    private const int FirstTestPaths = 8192;
    private const double TargetError = 0.0003;
    private readonly StorageModel model;
    private readonly Settings settings;
    private readonly IBasisFunctions valueFunctions;
    private readonly Lazy<Basis> valueBasis;
    private readonly Lazy<StateSpace[]> boundSpaces;

    public Appraisal(StorageModel model, StateSpaces spaces, Settings settings)
    {
        (this.model, this.settings) = (model, settings);
        valueFunctions = Bases.ForValueFunction(settings, model.Market);
        valueBasis = new(() => Basis.LayOut(valueFunctions, model.Market, settings.Seed));
        int nodes = settings.Nodes!.Value;
        boundSpaces = new(() => spaces.Exact(Math.Max(2 * nodes, spaces.Affordable(3e6))) is { } exact ? [exact] : [spaces.Even(nodes, IsRandom ? 2 : 1), spaces.Even(nodes, IsRandom ? 2 * 2 : 2)]);
    }

    public int BasisSize => IsRandom ? valueFunctions.Size : 0;

    private bool IsRandom => model.Market.IsRandom;

    public double EstimatedBytes(StateSpace space) => 64e6 + (16e3 * space.MostRows) + (model.Steps * (settings.Detail ? 12e3 : 1e3));

    public IEnumerable<Stage> Script(StoragePolicy policy, Replay replay)
    {
        Martingale? martingale = null;
        if (IsRandom)
        {
            yield return new ValueFit(policy, valueBasis.Value, Paths(Purpose.ValueFit, 2048, 256));
            martingale = new Martingale(policy.Space, valueBasis.Value, replay.Output);
        }

        var run = new ForwardRun(policy, martingale, Paths(Purpose.Testing, settings.TestPaths ?? FirstTestPaths, ForwardRun.BlockSize));
        yield return run;
        double[] tallies = replay.Tallies;
        if (settings.TestPaths is null && MorePaths(run.Earnings.Value(tallies)) is > 0 and int more)
        {
            yield return new ForwardRun(policy, martingale, Paths(Purpose.Testing, more, ForwardRun.BlockSize) with { First = FirstTestPaths });
            tallies = [.. tallies.Zip(replay.Tallies, (first, second) => first + second)];
        }
        Estimate value = run.Earnings.Value(tallies);
        var result = new Result
        {
            Method = settings.Method!,
            Value = value.Value,
            StandardError = value.Error,
            Intrinsic = value.Value,
            Settings = settings with { TestPaths = Earnings.Paths(tallies) },
            Batches = run.Earnings.Batches(tallies),
        };
        Dictionary<string, double> figures = new() { ["in_sample_value"] = policy.OwnEstimate };

        if (IsRandom)
        {
            yield return new Errand("Finding the intrinsic value", cancellation =>
                Foresight.Solve(Foresight.OnExpectedPrices(model, cancellation), 1e7, cancellation) is var (known, sums) ? [known.Earnings.Value(sums).Value] : []);
            result = result with { Intrinsic = replay.Tallies[0] };
        }

        if (settings.Bound)
        {
            var dual = new DualBound(boundSpaces, martingale, Paths(Purpose.Bound, 1024, DualBound.BlockSize), 8, value.Value);
            yield return dual;
            (Estimate bound, figures["grid_allowance"]) = dual.Read(replay.Tallies);
            result = result with { UpperBound = bound.Value, UpperBoundStandardError = bound.Error };
        }
        replay.Result = result with { Figures = figures };
    }

    private PathSet Paths(Purpose purpose, int count, int blockSize) => new(new RandomStream(settings.Seed, purpose), IsRandom ? count : 2, 0, blockSize);

    // As many more as would bring the error down to the target, within a budget of path-steps.
    private int MorePaths(Estimate first)
    {
        double wanted = first.Error == 0 ? 0 : FirstTestPaths * Math.Pow(first.Error / (TargetError * first.Value), 2);
        double affordable = Math.Min(1e8 / model.Steps, 2e6);
        return (int)Math.Ceiling(Math.Max(0, Math.Min(wanted, affordable) - FirstTestPaths) / 1024) * 1024;
    }
}
