namespace Sluice.Engine.Control;

/// <summary>A control problem's parts of an <see cref="Appraisal"/>.</summary>
internal sealed class ControlAppraisal(Recipe recipe, ControlPolicy policy) : Appraisal(policy, policy.OwnEstimate(), recipe.Settings)
{
    // A path costs far more than a store's, so there are half as many, in smaller blocks.
    private const int DefaultTestPaths = 4096, BlockSize = 512;
    private const double MostTestPaths = 1e6;

    private readonly ControlModel model = recipe.Model;

    protected override PathSet FirstTestPaths => Paths(Purpose.Testing, Settings.TestPaths ?? DefaultTestPaths, BlockSize);

    // Beside its search, a path-step costs about as much as 50 candidates.
    protected override double AffordablePaths => Math.Min(
        MostTestPaths, Budget / (model.Steps * ((model.Switching.Modes * DecisionSearch.Effort(model, policy.Rounds)) + 50)));

    protected override int[] QuantileSeries => ControlSimulator.MainSeries(model);

    // It grows with each round toward a gap.
    private double Budget => Budgets.ControlCandidates * (Settings.Gap is null ? 1 : Math.Max(1, Settings.Paths!.Value / 2048.0));

    protected override IEnumerable<Stage> FitMartingale(Replay replay)
    {
        // A policy that regresses values later is its own value function.
        Martingale = policy.Fit;
        if (policy.Fit.IsLater && Settings.Iteration == Iteration.Value)
            yield break;
        var basis = Basis.LayOut(Bases.ForValueFunction(Settings, model.Market), model.Market, Settings.Seed);
        yield return recipe.ValuePass(policy.Fit, basis);
        Martingale = policy.Fit with { Basis = basis, IsLater = true, Fits = replay.Output };
    }

    protected override double? Intrinsic(CancellationToken cancellation) =>
        PerfectForesight.Schedule(model, Expectations.OfFactors(model.Market, cancellation), Budgets.ControlCandidates / 10, cancellation)
            ?.Value;

    protected override IEnumerable<Stage> Bound(Replay replay)
    {
        var nodes = BoundNodes.For(recipe, Budget);
        if (nodes.Obstacle is { } obstacle)
        {
            Findings.NoteNoBound(obstacle);
            yield break;
        }

        // Any finite loss at a dead end keeps this a bound, but between nodes it would spread to states that are sound.
        double deadEnd = nodes.Grids.Length == 1 ? NodePass.Penalty(recipe.Boxes) : 0;

        // There are few paths, so each can afford enough cubature rules for their noise not to loosen the bound.
        Func<PathSet, IPenalty> penalty = MartingalePenalty.Of(model.Market, Martingale, rules: 8);
        var design = new BoundDesign(Paths(Purpose.Bound, nodes.Paths, NodeValues.PathsFor(recipe.Boxes)), penalty, _ =>
        {
            var solver = new NodeValues(recipe.Boxes, rounds: 0, deadEnd);
            return Array.ConvertAll(nodes.Grids, grid => new ControlRelaxation(policy.Fit, solver, grid));
        });
        var dual = new DualBound(model.Market, design, Findings.Value.Value);
        yield return dual;

        (Estimate bound, double allowance) = dual.Read(replay.Tallies);
        Findings.Figures["grid_allowance"] = allowance;
        Findings.SetBound(bound);
    }

    // The series have the user's own names, so they share one table.
    protected override IEnumerable<Table> QuantileTables(IEnumerable<Table> bySeries) =>
        [Columns.Stack("quantiles", "series", [.. bySeries])];

    protected override StoredPolicy Store(Settings used) => StoredControlPolicy.Of(policy.Fit, used);
}
