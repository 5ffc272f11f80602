using Sluice.Engine.Hosting;
using Sluice.Grains.Interfaces.Running;

namespace Sluice.Grains.Paths;

/// <summary>Carries parts of a <see cref="TreeSum"/> between silos.</summary>
internal static class PartialSums
{
    public static PartialSum ToPartial(this TreeSum sum) =>
        new([.. sum.Subtrees.Select(subtree => new Subtree(subtree.Key.Level, subtree.Key.Index, subtree.Value))]);

    public static void Add(this TreeSum sum, PartialSum part)
    {
        foreach (Subtree subtree in part.Subtrees)
            sum.Add(subtree.Level, subtree.Index, subtree.Sum);
    }
}
