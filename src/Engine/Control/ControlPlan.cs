using System.Text.Json;
using Sluice.Engine.Control.Deciding;
using Sluice.Engine.Control.Evaluation;
using Sluice.Engine.Control.Fitting;
using Sluice.Engine.Control.Model;
using Sluice.Engine.Evaluation;
using Sluice.Engine.Explanation;
using Sluice.Engine.Hosting;
using Sluice.Engine.Processes;
using Sluice.Engine.Randomness;
using Sluice.Engine.Regression;
using Sluice.Engine.Valuation;

namespace Sluice.Engine.Control;

/// <summary>Fits a policy for a control problem, then says what it earns on fresh paths and how much better any policy could do.</summary>
internal sealed class ControlPlan : ScriptedPlan
{
    private const int FirstTestPaths = 4096, MostForQuantiles = 32_768, ProfitBins = 4096;
    private readonly Recipe recipe;
    private readonly ControlModel model;
    private readonly Lazy<Basis> valueBasis;
    private readonly Lazy<BoundLayout> boundDesign;

    public ControlPlan(Recipe recipe)
    {
        (this.recipe, model) = (recipe, recipe.Model);
        valueBasis = new(() => Basis.LayOut(Bases.ForValueFunction(Settings, model.Market), model.Market, Settings.Seed));
        boundDesign = new(() => BoundLayout.For(recipe, Budget));
    }

    public override Settings Settings => recipe.Settings;

    public override long EstimatedBytes =>
        (64L << 20) + recipe.EstimatedBytes + (model.Steps * (Settings.Detail ? 2048L : 256) * model.Variables.Names.Count);

    private bool IsRandom => model.Market.IsRandom;

    // A requested gap must not be lost in the noise of its own measurement, so effort grows with each round's paths.
    private double TargetError => Math.Min(0.0003, (Settings.Gap ?? 1) / 10);

    private double Budget => Recipe.Budget * (Settings.Gap is null ? 1 : Math.Max(1, Settings.Paths!.Value / 2048.0));

    public override IEnumerable<Stage> Script(Replay replay)
    {
        yield return recipe.PolicyPass();
        Surface policy = recipe.Shape with { Fits = replay.Output };
        double inSample = OwnEstimate(policy);

        // A policy that regresses values later is its own value function.
        Surface? martingale = IsRandom && model.Market.WhyNoShocks is null ? policy : null;
        if (martingale is not null && !(policy.IsLater && Settings.Iteration == Iteration.Value))
        {
            yield return recipe.ValuePass(policy, valueBasis.Value);
            martingale = policy with { Basis = valueBasis.Value, IsLater = true, Fits = replay.Output };
        }

        (Earnings earnings, Profile profile) = (new(Fleet.Lines, inSample), new(model));
        PathSet testPaths = Paths(Purpose.Testing, Settings.TestPaths ?? FirstTestPaths, ControlRun.BlockSize);
        ControlRun Run(PathSet paths) =>
            new(policy, recipe.OperatingRounds, paths, profile) { Martingale = martingale, Earnings = earnings };
        yield return Run(testPaths);
        double[] tallies = replay.Tallies;
        if (Settings.TestPaths is null && MorePaths(earnings.Value(tallies)) is > 0 and int more)
        {
            yield return Run(testPaths with { First = FirstTestPaths, Count = more });
            (tallies, testPaths) =
                ([.. tallies.Zip(replay.Tallies, (first, second) => first + second)], testPaths with { Count = FirstTestPaths + more });
        }
        (Estimate value, double[] means) = (earnings.Value(tallies), tallies[earnings.Length..]);

        var findings = new Findings();
        double? intrinsic = value.Value;
        if (IsRandom)
        {
            yield return new Errand("Finding the intrinsic value", Intrinsic);
            intrinsic = replay.Tallies is [double found] ? found : null;
        }
        if (intrinsic is null)
            findings.Notes.Add("There is no intrinsic value, because no schedule within the limits was found on the expected factors.");
        else
            findings.Figures["extrinsic"] = value.Value - intrinsic.Value;
        findings.Figures["in_sample_value"] = inSample;

        Estimate? bound = null;
        if (Settings.Bound && boundDesign.Value.Obstacle is { } obstacle)
        {
            findings.Notes.Add($"There is no upper bound, because {obstacle}.");
        }
        else if (Settings.Bound)
        {
            PathSet paths = Paths(Purpose.Bound, boundDesign.Value.Paths, NodeValues.PathsFor(recipe.Corridor));
            yield return new ControlBound(recipe.Corridor, boundDesign.Value.Grids, martingale, paths, value.Value);
            (Estimate found, findings.Figures["grid_allowance"]) = BoundTallies.Read(replay.Tallies, value.Value);

            // What a policy earns is itself below the optimum, so a bound that sampling has put under it is raised to it.
            bound = found.AtLeast(value);
        }

        if (Settings.Detail)
        {
            var quantiles = new Quantiles(model, means, new Histogram(value.Value, Earnings.PathDeviation(tallies), ProfitBins));
            var run = new ControlRun(policy, recipe.OperatingRounds,
                testPaths with { Count = Math.Min(testPaths.Count, MostForQuantiles) }, quantiles);
            yield return run;
            quantiles.Report(run.Witnessed(replay.Tallies), value.Value, findings);
        }

        Settings used = Settings with { TestPaths = testPaths.Count };
        Column items = new("item", Labels: [.. Enum.GetNames<CashLine>().Select(JsonNamingPolicy.SnakeCaseLower.ConvertName)]);
        replay.Result = new Result
        {
            Method = Settings.Method!,
            Value = value.Value,
            StandardError = value.Error,
            UpperBound = bound?.Value,
            UpperBoundStandardError = bound?.Error,
            Intrinsic = intrinsic,
            Settings = used,
            Figures = findings.Figures,
            Tables =
            [
                new("statement", [items, Columns.Of("value", earnings.Lines(tallies))]),
                profile.Table("schedule", profile.Means(means)),
                .. findings.Tables,
            ],
            Notes = findings.Notes,
            Batches = earnings.Batches(tallies),
            Policy = StoredSurface.Of(policy, used),
        };
    }

    private PathSet Paths(Purpose purpose, int count, int blockSize) =>
        new(new RandomStream(Settings.Seed, purpose), IsRandom ? count : 2, 0, blockSize);

    // What the fits say the opening state is worth. It is in sample, so only a diagnostic.
    private double OwnEstimate(Surface policy)
    {
        var fleet = new Fleet(policy, 2, recipe.OperatingRounds);
        fleet.Start();
        fleet.Decide(0, new ForwardPaths(model.Market, Paths(Purpose.Testing, 2, 2)).Frame);
        return fleet.Expected[0];
    }

    private double[] Intrinsic(CancellationToken cancellation)
    {
        double[][] curves = [.. model.Market.Names.Select((_, factor) => Expectations.Of(model.Market, factor, cancellation))];
        return KnownOptimum.On(model, curves, Recipe.Budget / 10, cancellation) is { } best ? [best.Value] : [];
    }

    // As many more as would bring the error down to the target, within the budget.
    private int MorePaths(Estimate first)
    {
        double wanted = first.Error == 0 ? 0 : FirstTestPaths * Math.Pow(first.Error / (TargetError * first.Value), 2);
        double affordable = Budget / (model.Steps * ((model.Switching.Modes * Search.Effort(model, recipe.OperatingRounds)) + 50));
        return (int)Math.Ceiling(Math.Max(0, Math.Min(wanted, Math.Min(affordable, 1e6)) - FirstTestPaths) / 1024) * 1024;
    }
}
