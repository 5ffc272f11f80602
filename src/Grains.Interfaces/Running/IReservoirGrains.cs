namespace Sluice.Grains.Interfaces.Running;

/// <summary>One period of a reservoir job. It alone adds to the period's vertices.</summary>
internal interface IPeriodGrain : IGrainWithStringKey
{
    /// <summary>
    /// Has a round of points evaluated, each share on its silo, and adds the vertices to the job's rows. If some silos were lost it names
    /// them instead, and when called again it asks only for the units that it still lacks.
    /// </summary>
    /// <remarks>It lives on its coordinator's silo, so no reply can be lost, and it may take as long as the round does.</remarks>
    [ResponseTimeout("7.00:00:00")]
    Task<SiloAddress[]> Grow(RunId run, [Immutable] double[] order, double seconds, [Immutable] Share[] shares);
}

/// <summary>
/// Solves a reservoir job's linear programs on one silo. Pinned, and named for the run. A call that outlasts a few seconds returns null
/// while the work goes on, and is to be repeated.
/// </summary>
internal interface IVertexGrain : IGrainWithStringKey
{
    /// <summary>
    /// Does some units of the order that follows the job's first <paramref name="rows"/> rows: new vertices, or paths between them.
    /// </summary>
    Task<UnitOutputs?> Perform(Cue cue, int rows, [Immutable] double[] order, [Immutable] int[] units);
}

[GenerateSerializer, Immutable]
internal sealed record UnitOutputs(double[][] Rows);
