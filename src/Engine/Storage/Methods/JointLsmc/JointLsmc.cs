namespace Sluice.Engine.Storage;

/// <summary>Least-squares Monte Carlo that regresses a store's value on the market and the inventory together.</summary>
/// <param name="iterations">Those that it has, of which the first is its default.</param>
internal sealed class JointLsmc(string name, Func<JointDesign, JointPass> createPass, params Iteration[] iterations) : IMethod
{
    public static IReadOnlyList<IMethod> All { get; } =
    [
        new JointLsmc("regress-later", RegressLater, Iteration.Value, Iteration.Performance, Iteration.BackwardPaths) { IsLater = true },
        new JointLsmc("control-randomisation", design => new ControlRandomisationPass(design), Iteration.Value, Iteration.Performance),
        new JointLsmc("quasi-simulation", design => new QuasiSimulationPass(design), Iteration.BackwardPaths),
        new JointLsmc("backwash", design => new BackwashPass(design), Iteration.BackwardPaths),
    ];

    public string Name => name;

    public string Kind => Problem.StorageKind;

    public string[] Uses => [.. Setting.OfRegression, nameof(Settings.InventoryCells)];

    private bool IsLater { get; init; }

    public string? Refusal(Job job) => IterationOf(job) switch
    {
        _ when job.Problem is StorageProblem { Auction: not null } => Periods.Refusal,
        _ when IsLater && new Market(job.Problem).WhyNoShocks is { } reason => reason,
        Iteration.BackwardPaths when !iterations.Contains(Iteration.BackwardPaths) =>
            "its inventories follow random decisions, and cannot be built backward",
        Iteration.BackwardPaths when job.Problem is StorageProblem { Cap: not null } =>
            "it builds inventory paths backward, and cannot tell how much of a 'cap' they have used",
        Iteration.BackwardPaths when job.Settings.Iteration == Iteration.Value =>
            "it regresses the cash along its paths, so it has no value iteration",
        _ => null,
    };

    public Plan Plan(Job job)
    {
        Settings settings = job.Settings with { Method = name, Iteration = IterationOf(job) };
        return new JointPlan(new StorageModel((StorageProblem)job.Problem), settings, IsLater, createPass);
    }

    public IOperator Open(StoredPolicy policy) => new StepwiseOperator(StoredStoragePolicy.Restore(policy));

    private static JointPass RegressLater(JointDesign design) =>
        design.Settings.Iteration == Iteration.BackwardPaths ? new OptimalAntecedentPass(design) : new ScatteredPass(design);

    private Iteration IterationOf(Job job) => iterations is [var only] ? only : job.Settings.Iteration ?? iterations[0];
}
