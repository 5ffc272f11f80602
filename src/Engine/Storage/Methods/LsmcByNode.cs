namespace Sluice.Engine.Storage;

/// <summary>
/// Least-squares Monte Carlo with a regression at each inventory node: Boogert and de Jong's method, and by value iteration
/// Carmona and Ludkovski's MITvR.
/// </summary>
internal sealed class LsmcByNode : IMethod
{
    public string Name => "grid";

    public string Kind => Problem.StorageKind;

    public string? Refusal(Job job) =>
        job is { Settings.Iteration: Iteration.BackwardPaths, Problem: StorageProblem { Auction: null } }
            ? "it has no inventory paths to build backward"
            : null;

    public static ScriptedPlan PlanFor(StorageModel model, Settings settings)
    {
        settings = settings with { Iteration = settings.Iteration ?? Iteration.Value };
        return model.Periods is null ? new StepwisePlan(model, settings) : new AuctionPlan(model, settings);
    }

    public Plan Plan(Job job) => PlanFor(new StorageModel((StorageProblem)job.Problem), job.Settings with { Method = Name });

    public IOperator Open(StoredPolicy policy) => policy.Job.Problem is StorageProblem { Auction: null }
        ? new StepwiseOperator(StoredStoragePolicy.Restore(policy))
        : new AuctionOperator(StoredAuctionPolicy.Restore(policy));

    private sealed class StepwisePlan(StorageModel model, Settings settings) : StoragePlan(model, settings)
    {
        protected override (BackwardPass, Func<double[][], Appraisal>) Fit(Basis basis) =>
            (new LsmcByNodePass(Space, basis, TrainingPaths, Settings.Iteration!.Value), fits => Appraise(new(Space, basis, fits)));
    }

    private sealed class AuctionPlan : StoragePlan
    {
        public AuctionPlan(StorageModel model, Settings settings) : base(model, settings)
        {
            if (settings.Iteration != Iteration.Value)
                throw new ProblemException("method.iteration", "must be 'value' under an 'auction'.");
        }

        protected override (BackwardPass, Func<double[][], Appraisal>) Fit(Basis basis)
        {
            var pass = new AuctionPass(Space, basis, TrainingPaths with { BlockSize = AuctionPass.BlockSize });
            return (pass, fits => new AuctionAppraisal(pass.Policy(fits), Spaces, Settings));
        }
    }
}
