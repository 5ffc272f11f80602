using Sluice.Engine.Problems;

namespace Sluice.Grains.Running;

internal static class Admission
{
    /// <summary>Refuses a job that one silo could not hold. Any silo may be left to finish a job alone.</summary>
    public static ProblemException TooLarge(long needed, long allowed) => new("method",
        $"this job needs about {needed >> 20:N0} MB, and a silo gives jobs {allowed >> 20:N0} MB. Use fewer paths, or larger silos.");
}
