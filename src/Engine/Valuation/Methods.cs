using Sluice.Engine.Control;
using Sluice.Engine.Evaluation;
using Sluice.Engine.Grid;
using Sluice.Engine.Hosting;
using Sluice.Engine.Joint;
using Sluice.Engine.Problems;
using Sluice.Engine.References;
using Sluice.Engine.Simplicial;

namespace Sluice.Engine.Valuation;

internal static class Methods
{
    /// <summary>Every method. The first that can take a job is its default.</summary>
    public static IReadOnlyList<IMethod> All { get; } =
    [
        .. ControlMethod.All,
        new GridMethod(),
        new RegressLaterMethod(),
        new ControlRandomisationMethod(),
        new QuasiSimulationMethod(),
        new BackwashMethod(),
        new LatticeMethod(),
        new FiniteDifferenceMethod(),
        .. SimplicialMethod.All,
    ];

    /// <summary>The method that each name means for a problem, whether or not it can take it.</summary>
    public static IEnumerable<IMethod> For(Problem problem) =>
        All.Where(method => method.Serves(problem)).DistinctBy(method => method.Name);

    /// <summary>Validates a job and plans it with the method that it names, or with its default.</summary>
    /// <exception cref="ProblemException">The job is impossible, or the method cannot take it.</exception>
    public static Plan Plan(Job job)
    {
        IMethod method = Choose(job);
        Plan plan = method.Plan(job).WithinLimit();
        return job.Settings.Gap is not null && plan is ScriptedPlan first ? new Refinement(method, job, first) : plan;
    }

    /// <summary>The method that a job names, or its default.</summary>
    public static IMethod Choose(Job job)
    {
        IMethod[] known = [.. For(job.Problem)];
        IEnumerable<IMethod> able = known.Where(method => method.Refusal(job) is null);
        if (job.Settings.Method is not { } name)
            return able.FirstOrDefault() ?? throw new ProblemException("method", "no method can take this case with these settings.");

        IMethod named = known.FirstOrDefault(method => method.Name == name)
            ?? throw new ProblemException("method.name",
                $"there is no method '{name}'. {Spelling.Suggest(name, known.Select(method => method.Name))}");
        return named.Refusal(job) is { } reason
            ? throw new ProblemException("method.name",
            $"'{name}' cannot take this case: {reason}.{(able.FirstOrDefault() is { } other ? $" Use '{other.Name}'." : "")}")
            : named;
    }
}
