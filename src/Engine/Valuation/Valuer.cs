using Sluice.Engine.Hosting;
using Sluice.Engine.Problems;

namespace Sluice.Engine.Valuation;

/// <summary>Values problems on this machine's threads.</summary>
public static class Valuer
{
    /// <summary>
    /// Values a problem. The result has the same bits on any number of <paramref name="threads"/>, by default one for each core.
    /// </summary>
    /// <exception cref="ProblemException">The problem or the settings are impossible.</exception>
    public static Result Value(Problem problem, Settings? settings = null, int? threads = null, CancellationToken cancellation = default) =>
        new ThreadHost(threads ?? Environment.ProcessorCount).Value(new Job(problem, settings ?? new Settings()), null, cancellation);
}
