using Sluice.Engine.Problems;

namespace Sluice.Engine.Hosting;

/// <summary>Refuses a plan that would run out of memory, before it starts.</summary>
internal static class MemoryLimit
{
    /// <summary>The same on every machine, since a cluster may spread the plan over many.</summary>
    public static Plan WithinLimit(this Plan plan) => plan.Within(Limits.Bytes, "the limit");

    /// <summary>The runtime's figure heeds a container's limit and a cap on the heap.</summary>
    public static Plan WithinThisProcess(this Plan plan) => plan.Within(GC.GetGCMemoryInfo().TotalAvailableMemoryBytes, "the limit on this machine");

    private static Plan Within(this Plan plan, long bytes, string limit) => plan.EstimatedBytes <= bytes
        ? plan
        : throw new ProblemException("method", $"the case needs about {Size(plan.EstimatedBytes)} of memory, but {limit} is {Size(bytes)}. Use fewer paths, nodes or steps.");

    private static string Size(long bytes) => bytes < 10L << 30 ? $"{bytes >> 20:N0} MB" : $"{bytes >> 30:N0} GB";
}
