using System.Collections.Concurrent;
using System.Text.Json;
using Sluice.Engine.Explanation;
using Sluice.Engine.Grid;
using Sluice.Engine.Hosting;
using Sluice.Engine.Operating;
using Sluice.Engine.Policies;
using Sluice.Engine.Processes;
using Sluice.Engine.Randomness;
using Sluice.Engine.Regression;
using Sluice.Engine.Storage;
using Sluice.Engine.Valuation;

namespace Sluice.Engine.Evaluation;

/// <summary>
/// Says what a policy earns, how much better any policy could do, and why: the stages that follow every method's training.
/// </summary>
internal sealed class Appraisal
{
    private const int FirstTestPaths = 8192;
    private readonly StorageModel model;
    private readonly Settings settings;
    private readonly IBasisFunctions valueFunctions;
    private readonly Lazy<Basis> valueBasis;
    private readonly Lazy<BoundDesign> boundDesign;
    private readonly Lazy<IRecorder[]> recorders;
    private readonly ConcurrentDictionary<(string Key, double Times), ScriptedPlan> bumps = [];

    public Appraisal(StorageModel model, Lazy<StateSpace> space, StateSpaces spaces, Settings settings)
    {
        (this.model, this.settings) = (model, settings);
        valueFunctions = Bases.ForValueFunction(settings, model.Market);
        valueBasis = new(() => Basis.LayOut(valueFunctions, model.Market, settings.Seed));
        boundDesign = new(() => BoundDesign.For(space.Value, spaces, settings, valueFunctions.Size));
        recorders = new(() => [new Schedule(model), .. Deltas.For(model)]);
    }

    public int BasisSize => HasMartingale ? valueFunctions.Size : 0;

    private bool HasMartingale => model.Market.IsRandom && model.Market.WhyNoShocks is null;

    // A requested gap must not be lost in the noise of its own measurement.
    private double TargetError => Math.Min(0.0003, (settings.Gap ?? 1) / 10);

    public double EstimatedBytes(StateSpace space) => 64e6 + (16e3 * space.MostRows) + (model.Steps * (settings.Detail ? 12e3 : 1e3));

    public IEnumerable<Stage> Script(StoragePolicy policy, Replay replay)
    {
        Martingale? martingale = null;
        if (HasMartingale)
        {
            int paths = 256 * Math.Max(Math.Max(4, valueFunctions.Size / 6), settings.Paths!.Value / 8192);
            yield return new ValueFit(policy, valueBasis.Value, Paths(Purpose.ValueFit, paths, 256));
            martingale = new Martingale(policy.Space, valueBasis.Value, replay.Output);
        }

        PathSet testPaths = Paths(Purpose.Testing, settings.TestPaths ?? FirstTestPaths, ForwardRun.BlockSize);
        var run = new ForwardRun(policy, martingale, testPaths, recorders.Value);
        yield return run;
        double[] tallies = replay.Tallies;
        if (settings.TestPaths is null && MorePaths(run.Earnings.Value(tallies)) is > 0 and int more)
        {
            yield return new ForwardRun(policy, martingale, testPaths with { First = FirstTestPaths, Count = more }, recorders.Value);
            (tallies, testPaths) = ([.. tallies.Zip(replay.Tallies, (first, second) => first + second)],
                testPaths with { Count = FirstTestPaths + more });
        }
        Estimate value = run.Earnings.Value(tallies);

        double intrinsic = value.Value;
        if (model.Market.IsRandom)
        {
            yield return Foresight.Intrinsic(model);
            intrinsic = replay.Tallies[0];
        }
        var findings = new Findings { Figures = { ["extrinsic"] = value.Value - intrinsic, ["in_sample_value"] = policy.OwnEstimate } };

        Estimate? bound = null;
        if (settings.Bound && !model.Market.IsRandom && model.Feasible.Allowance is not null)
        {
            yield return new Errand("Bounding the optimum", cancellation => [CapRelaxation.Bound(model, cancellation)]);
            bound = double.IsNaN(replay.Tallies[0]) ? null : new Estimate(Math.Max(replay.Tallies[0], value.Value), 0);
        }
        if (settings.Bound && model.Market.WhyNoShocks is { } obstacle)
        {
            findings.Notes.Add($"There is no upper bound, because {obstacle}.");
        }
        else if (settings.Bound && bound is null)
        {
            var dual = new DualBound(boundDesign.Value.Spaces, martingale,
                Paths(Purpose.Bound, boundDesign.Value.Paths, DualBound.BlockSize), BoundDesign.Rules(settings), value);
            yield return dual;
            (bound, findings.Figures["grid_allowance"]) = dual.Read(replay.Tallies);
        }

        if (settings.Detail)
        {
            var analysis = new DetailedAnalysis(policy, martingale, testPaths, Bumped, findings);
            foreach (Stage stage in analysis.Script(replay, run.Part(tallies, recorders.Value[0]),
                value.Value, Earnings.PathDeviation(tallies)))
                yield return stage;
        }

        Settings used = settings with { TestPaths = testPaths.Count };
        replay.Result = new Result
        {
            Method = settings.Method!,
            Value = value.Value,
            StandardError = value.Error,
            UpperBound = bound?.Value,
            UpperBoundStandardError = bound?.Error,
            Intrinsic = intrinsic,
            Settings = used,
            Figures = findings.Figures,
            Tables = [.. Tables(run, tallies), .. findings.Tables],
            Notes = findings.Notes,
            Batches = run.Earnings.Batches(tallies),
            Policy = StoredStoragePolicy.Of(policy, used),
        };
    }

    private ScriptedPlan Bumped(Sensitivity sensitivity, double times) => bumps.GetOrAdd((sensitivity.Key, times), _ =>
    {
        int paths = Math.Min(settings.Paths!.Value, 4096);
        var small = new Settings { Seed = settings.Seed, Paths = paths, TestPaths = Math.Max(512, paths / 2), Nodes = Math.Min(settings.Nodes!.Value, 97), Bound = false };
        return new GridPlan(model.In(sensitivity.Scaled(times)), small);
    });

    private Table[] Tables(ForwardRun run, double[] tallies) =>
    [
        new("statement",
        [
            new Column("item", Labels: [.. Enum.GetNames<CashItem>().Select(JsonNamingPolicy.SnakeCaseLower.ConvertName)]),
            Columns.Of("value", run.Earnings.Lines(tallies)),
        ]),
        ((Schedule)recorders.Value[0]).Table(run.Part(tallies, recorders.Value[0])),
        .. Deltas.Tables([.. recorders.Value.OfType<Deltas>().Select(deltas => (deltas, run.Part(tallies, deltas)))]),
    ];

    private PathSet Paths(Purpose purpose, int count, int blockSize) =>
        new(new RandomStream(settings.Seed, purpose), model.Market.IsRandom ? count : 2, 0, blockSize);

    // As many more as would bring the error down to the target, within a budget of path-steps.
    private int MorePaths(Estimate first)
    {
        double wanted = first.Error == 0 ? 0 : FirstTestPaths * Math.Pow(first.Error / (TargetError * first.Value), 2);
        double affordable = Math.Min(1e8 / model.Steps, 2e6) * Math.Max(1, settings.Gap is null ? 1 : settings.Paths!.Value / 20_000.0);
        return (int)Math.Ceiling(Math.Max(0, Math.Min(wanted, affordable) - FirstTestPaths) / ForwardRun.BlockSize) * ForwardRun.BlockSize;
    }
}
