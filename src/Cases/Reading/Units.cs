using Sluice.Cases.Documents;

namespace Sluice.Cases.Reading;

/// <summary>What a case's numbers are measured in. These only label reports: nothing is converted.</summary>
/// <param name="Money">Such as EUR.</param>
/// <param name="Volume">Such as MWh.</param>
/// <param name="Energy">That of a reservoir case's areas, whose volumes are of water.</param>
/// <param name="Series">The units of a control case's named quantities.</param>
internal sealed record Units(string? Money, string? Volume, string? Energy, IReadOnlyDictionary<string, string> Series)
{
    public static Units Read(Node? node)
    {
        Block? units = node?.Block("money", "volume", "energy", "series");
        Dictionary<string, string> series = [];
        foreach (Node unit in units?["series"]?.Entries() ?? [])
            series[unit.Name] = unit.Text();
        return new Units(units?["money"]?.Text(), units?["volume"]?.Text(), units?["energy"]?.Text(), series);
    }
}
