using MathNet.Numerics;

namespace Sluice.Engine.Reservoirs;

/// <summary>The five methods of Zéphyr, Lamond and Lang, which differ in the rule that chooses a grid's vertices.</summary>
internal sealed class SimplicialMethod(string name) : ReservoirMethod(name)
{
    public static SimplicialMethod Exhaustive { get; } = new("simplicial-exhaustive");

    public static SimplicialMethod Random { get; } = new("simplicial-random");

    public static SimplicialMethod MonteCarlo { get; } = new("simplicial-mc");

    public static SimplicialMethod Batched { get; } = new("simplicial-batch") { Batch = 3 };

    public static SimplicialMethod Queued { get; } = new("simplicial-queue") { Batch = 3, Queue = 4 };

    public static IReadOnlyList<SimplicialMethod> All { get; } = [Exhaustive, Random, MonteCarlo, Batched, Queued];

    /// <summary>The default batch, if it has one.</summary>
    public int? Batch { get; private init; }

    /// <summary>The default queue, if it has one.</summary>
    public int? Queue { get; private init; }

    public override string[] Uses =>
    [
        .. base.Uses,
        nameof(Settings.ErrorTarget),
        .. Batch is null ? [] : new[] { nameof(Settings.Batch) },
        .. Queue is null ? [] : new[] { nameof(Settings.Queue) },
    ];

    public override string? Refusal(Job job)
    {
        (int most, string start) = this == Exhaustive ? (9, "n! simplices") : (16, "2^n corners");
        var problem = (ReservoirProblem)job.Problem;
        string counting = problem.Reservoirs.Count > most ? "" : ", counting each step of travel and each ramp as one";
        return Dimension(problem) > most
            ? $"it starts from all {start} of the box of levels, so it takes at most {most} reservoirs{counting}"
            : null;
    }

    public override Plan Plan(Job job) => new ReservoirPlan(job, Name, WithDefaults)
    {
        Begin = state => new SimplicialAlgorithm(state, Rule),

        // Each of the n! simplices takes about 500 bytes.
        ExtraBytes = this == Exhaustive ? 500 * (long)SpecialFunctions.Factorial(Dimension((ReservoirProblem)job.Problem)) : 0,
    };

    public VertexRule Rule(VertexGrid grid, Settings settings, int step)
    {
        if (this == Exhaustive)
            return new ExhaustiveRule(grid, settings.Seed, step);
        return this == Random
            ? new RandomRule(grid, settings.Seed, step)
            : new SampledRule(grid, settings.Seed, step, settings.Batch ?? 1, settings.Queue ?? 0);
    }

    // A case that is at fault is refused for that when it is planned.
    private static int Dimension(ReservoirProblem problem)
    {
        try
        {
            return new StateLayout(problem, new Network(problem.Reservoirs)).Names.Length;
        }
        catch (ProblemException)
        {
            return 0;
        }
    }

    private Settings WithDefaults(Settings settings, ReservoirSystem system)
    {
        int corners = 1 << system.Dimension;
        if (settings.Vertices < corners)
        {
            throw new ProblemException("method.vertices",
                $"must be at least the {corners} corners of the box of levels for '{Name}', not {settings.Vertices}.");
        }

        // The paper's grids have 100 vertices for each reservoir, beside the corners. An error target may take ten times as many.
        int perReservoir = settings is { ErrorTarget: null, Gap: null } ? 100 : 1000;
        return settings with
        {
            Vertices = settings.Vertices ?? (corners + (perReservoir * system.Dimension)),
            Batch = settings.Batch ?? Batch,
            Queue = settings.Queue ?? Queue,
        };
    }
}
