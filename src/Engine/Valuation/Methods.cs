using Sluice.Engine.Control;
using Sluice.Engine.Reservoirs;
using Sluice.Engine.Storage;

namespace Sluice.Engine.Valuation;

internal static class Methods
{
    /// <summary>Every method. The first that can take a job is its default, unless another is preferred for it.</summary>
    public static IReadOnlyList<IMethod> All { get; } =
    [
        new LsmcByNode(),
        .. JointLsmc.All,
        new ReferenceMethod(byDifferences: false),
        new ReferenceMethod(byDifferences: true),
        .. ControlMethod.All,
        new SddpMethod(),
        .. SimplicialMethod.All,
    ];

    /// <summary>The methods for a problem's kind, in order of preference, whether or not they can take it.</summary>
    public static List<IMethod> For(Problem problem)
    {
        List<IMethod> own = [.. All.Where(method => method.Kind == problem.Kind)];
        return [.. own.FindAll(method => method.IsPreferredFor(problem)).Union(own)];
    }

    /// <summary>Validates a job and plans it with the method that it names, or with its default.</summary>
    /// <exception cref="ProblemException">The job is impossible, or the method cannot take it.</exception>
    public static Plan Plan(Job job)
    {
        IMethod method = Choose(job);
        job = job with { Settings = new SettingsInUse(job.Settings, method).Kept };
        Plan plan = method.Plan(job);
        MemoryLimit.RequireAnywhere(plan.EstimatedBytes);
        if (job.Settings.Gap is not null && plan is ScriptedPlan first)
            plan = new Refinement(method, job, first);
        plan.Finish = (result, cancellation) => ModelCheck.Of(job.Problem, cancellation).AddedTo(result);
        return plan;
    }

    /// <summary>The method that a job names, or its default.</summary>
    public static IMethod Choose(Job job) => Find(job) ?? throw WhyNone(job);

    /// <summary>A complaint about each setting that the job's method does not use, then its own. None if no method takes it.</summary>
    public static List<ProblemException> Warnings(Job job) =>
        Find(job) is { } method ? [.. new SettingsInUse(job.Settings, method).Warnings, .. method.Warnings(job)] : [];

    private static IMethod? Find(Job job) => For(job.Problem).Find(
        method => (job.Settings.Method is null || job.Settings.Method == method.Name) && method.Refusal(job) is null);

    private static ProblemException WhyNone(Job job)
    {
        if (job.Settings.Method is not { } name)
            return new("method", "no method can take this case with these settings.");
        List<IMethod> known = [.. For(job.Problem), .. All];
        if (known.Find(method => method.Name == name) is not { } named)
        {
            string suggestion = Spelling.Suggest(name, For(job.Problem).Select(method => method.Name));
            return new("method.name", $"there is no method '{name}'. {suggestion}");
        }

        string? reason = named.Kind == job.Problem.Kind ? named.Refusal(job) : $"it is for '{named.Kind}' cases";
        string advice = Find(job with { Settings = job.Settings with { Method = null } }) is { } other ? $" Use '{other.Name}'." : "";
        return new("method.name", $"'{name}' cannot take this case: {reason}.{advice}");
    }
}
