using Sluice.Benchmarks.Cluster;
using Sluice.Benchmarks.Reservoirs;

namespace Sluice.Benchmarks.Speed;

/// <summary>Every figure of speed, memory and scale, in the order of their page.</summary>
internal static class SpeedPage
{
    /// <param name="sluice">The path of a published command.</param>
    /// <param name="peer">The command that runs StOpt on the salt dome. Without one, that section is left as it is.</param>
    public static Page Create(Lazy<string> sluice, string[] peer) => new("docs/benchmarks.md",
    [
        .. peer.Length == 0 ? [] : (Section[])[new("stopt", () => PeerRace.Run(sluice.Value, peer))],
        new("kernel", KernelPeak.ByWidth),
        new("second-copies", SecondCopies.Gains),
        new("size", () => StorageCosts.OfSize(sluice.Value)),
        new("memory", () => StorageCosts.InMemory(sluice.Value)),
        new("threads", () => StorageCosts.OfThreads(sluice.Value)),
        new("bound", () => StorageCosts.OfBound(sluice.Value)),
        new("twenty-reservoirs", () => TwentyReservoirs.AsWritten(sluice.Value)),
        new("forty-reservoirs", () => FortyReservoirs.Solve(sluice.Value)),
        new("simplex", KernelRace.AgainstOrTools),
        new("silos-storage", () => SiloScaling.Storage(sluice.Value)),
        new("silos-reservoirs", () => SiloScaling.Reservoirs(sluice.Value)),
        new("campaign", () => CampaignLoad.FromFiveTenants(sluice.Value)),
        new("projection", () => Projection.ToManySilos(sluice.Value)),
    ]);
}
