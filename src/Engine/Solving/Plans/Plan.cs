namespace Sluice.Engine.Solving;

/// <summary>A validated job, laid out as work for any host. Plans and their stages are safe to share between threads.</summary>
internal abstract class Plan
{
    /// <summary>The settings that will be used, with the defaults that are known before solving filled in.</summary>
    public abstract Settings Settings { get; }

    /// <summary>About the most memory that the job needs at once, fits included, if it all runs on one machine.</summary>
    public abstract long EstimatedBytes { get; }

    /// <summary>What every host does last to the result: brief work that is the same for every method, and that no stage needs.</summary>
    public Func<Result, CancellationToken, Result> Finish { get; set; } = (result, _) => result;
}

/// <summary>
/// A sequence of stages over blocks of paths. A stage is a pure function of the job and of the earlier stages' outputs,
/// so any machine can rebuild it, and a host that stores the outputs can resume after a crash.
/// </summary>
internal abstract class PathPlan : Plan
{
    /// <summary>The stage that follows those done, or null when none is left.</summary>
    /// <param name="done">The output of each stage so far: a fit for each step from a backward pass, or one row from a sweep.</param>
    public abstract Stage? Next(IReadOnlyList<double[][]> done);

    public abstract Result Conclude(IReadOnlyList<double[][]> done);
}
