namespace Sluice.Grains.Silos;

/// <summary>Which silos take work, as this one sees it. A silo that has been asked to stop does not.</summary>
internal sealed class Membership(IClusterMembershipService cluster, ILocalSiloDetails local)
{
    public SiloAddress Self => local.SiloAddress;

    public SiloAddress[] Active() => [.. cluster.CurrentSnapshot.Members.Keys.Where(IsActive).Order()];

    public bool IsActive(SiloAddress silo) => cluster.CurrentSnapshot.GetSiloStatus(silo) == SiloStatus.Active;

    public bool IsDead(SiloAddress silo) => cluster.CurrentSnapshot.GetSiloStatus(silo) is SiloStatus.Dead or SiloStatus.None;
}
