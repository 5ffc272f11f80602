namespace Sluice.Engine.Storage;

/// <summary>A store's parts of an <see cref="Appraisal"/>, whether it decides a step or a period at a time.</summary>
internal abstract class StorageAppraisal(IPolicy policy, double inSample, StorageModel model, Settings settings)
    : Appraisal(policy, inSample, settings)
{
    /// <summary>Enough for the control variate's weight and the error to be well known. Most cases need no second round.</summary>
    protected const int DefaultTestPaths = 8192;

    /// <summary>A short horizon gains nothing that matters from more.</summary>
    protected const double MostTestPaths = 2e6;

    private readonly Deltas[] deltas = Deltas.For(model);

    protected StorageModel Model => model;

    protected override IRecorder[] Recorders => deltas;

    protected override int[]? QuantileSeries => model.Market.IsRandom ? [.. Enumerable.Range(0, StorageSimulator.Series.Length)] : null;

    /// <summary>Why there can be no upper bound, as a clause; null if there can.</summary>
    protected virtual string? WhyNoBound => model.Market.WhyNoShocks;

    protected override double? Intrinsic(CancellationToken cancellation) => PerfectForesight.Intrinsic(model, cancellation);

    /// <summary>The grids and paths of the bound, the states that its penalties are given at, and the penalty for a block.</summary>
    protected abstract (BoundGrids Grids, StateSpace PenaltySpace, Func<PathSet, IPenalty> Penalty) DesignBound();

    protected override IEnumerable<Stage> Bound(Replay replay)
    {
        if (WhyNoBound is { } obstacle)
        {
            Findings.NoteNoBound(obstacle);
            yield break;
        }

        if (!model.Market.IsRandom && model.Feasible.Allowance is not null)
        {
            yield return new SerialStage("Bounding the optimum", cancellation => CapRelaxation.Bound(model, cancellation));
            if (replay.Number is { } relaxed)
            {
                Findings.SetBound(new Estimate(relaxed, 0));
                yield break;
            }
        }

        (BoundGrids grids, StateSpace penaltySpace, Func<PathSet, IPenalty> penalty) = DesignBound();
        var design = new BoundDesign(
            Paths(Purpose.Bound, grids.Paths, BoundGrids.BlockSize),
            penalty,
            paths => Array.ConvertAll(grids.Spaces, grid => new StorageRelaxation(grid, penaltySpace, paths)));
        var dual = new DualBound(model.Market, design, Findings.Value.Value);
        yield return dual;

        (Estimate bound, double allowance) = dual.Read(replay.Tallies);
        double slack = grids.Spaces[^1].Slack;
        Findings.Figures["grid_allowance"] = allowance + slack;
        Findings.SetBound(bound with { Value = bound.Value + slack }, margin: allowance);
    }

    protected override IEnumerable<Table> RecordedTables(Func<IRecorder, double[]> talliesOf) => Deltas.Tables(deltas, talliesOf);

    /// <summary>The stages that add the sensitivities, where the market has parameters.</summary>
    protected IEnumerable<Stage> Bump(Replay replay) =>
        HasMartingale(model.Market) ? Sensitivities.Script(model, Settings, LsmcByNode.PlanFor, replay, Findings) : [];
}
