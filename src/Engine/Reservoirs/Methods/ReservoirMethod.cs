namespace Sluice.Engine.Reservoirs;

/// <summary>What the methods for reservoirs share. Their policies all have one form.</summary>
internal abstract class ReservoirMethod(string name) : IMethod
{
    public string Name => name;

    public string Kind => Problem.ReservoirKind;

    public virtual string[] Uses =>
    [
        nameof(Settings.Vertices), nameof(Settings.Outcomes), nameof(Settings.TestPaths),
        nameof(Settings.TimeLimit), nameof(Settings.Detail),
    ];

    public virtual string? Refusal(Job job) => null;

    public IEnumerable<ProblemException> Warnings(Job job)
    {
        var problem = (ReservoirProblem)job.Problem;
        try
        {
            return
            [
                .. problem.Reservoirs.SelectMany((_, i) => new LevelLimits(problem, i).OpeningFault is { } fault
                    ? [new ProblemException(Network.Key(i, "initial"), $"{fault} The first step must bring it back.")]
                    : Array.Empty<ProblemException>()),
            ];
        }
        catch (ProblemException)
        {
            // Planning reports it, in its turn.
            return [];
        }
    }

    public abstract Plan Plan(Job job);

    public IOperator Open(StoredPolicy policy) => new ReservoirOperator(new ReservoirPolicy(policy));
}

/// <summary>The default: SDDP with an inner approximation.</summary>
internal sealed class SddpMethod() : ReservoirMethod(ReservoirSettings.Sddp)
{
    public override string[] Uses => [.. base.Uses, nameof(Settings.Paths)];

    public override Plan Plan(Job job) => SddpAlgorithm.Plan(job);
}
