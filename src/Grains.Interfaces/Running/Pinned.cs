namespace Sluice.Grains.Interfaces.Running;

/// <summary>Addresses the grains that hold work in memory. Their key ends with the silo that they live on, and they die with it.</summary>
internal static class Pinned
{
    private const char Separator = '|';

    public static T On<T>(this IGrainFactory grains, SiloAddress silo, string name = "") where T : IGrainWithStringKey =>
        grains.GetGrain<T>($"{name}{Separator}{silo.ToParsableString()}");

    public static SiloAddress SiloOf(string key) => SiloAddress.FromParsableString(key[(key.LastIndexOf(Separator) + 1)..]);
}
