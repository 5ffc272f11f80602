using Sluice.Grains.Interfaces.Running;

namespace Sluice.Grains.Interfaces.Service;

/// <summary>
/// Decides which valuations run, and keeps them going. There is one, with key 0. It stores nothing: after a crash it reads the
/// tenants' queues again.
/// </summary>
internal interface IDispatcherGrain : IGrainWithIntegerKey
{
    /// <summary>Makes sure that it is at work.</summary>
    Task Wake();

    /// <summary>Says that a tenant's queue has changed, and which job, if any, should no longer wait in it.</summary>
    Task Notify(string tenant, string? withdrawn);

    /// <summary>The memory that the smallest silo gives to jobs.</summary>
    Task<long> MemoryLimit();

    Task<SiloLoad[]> Silos();

    Task<TenantLoad[]> Queues();
}

[GenerateSerializer, Immutable]
internal sealed record TenantLoad(string Name, int Queued, int Running);
