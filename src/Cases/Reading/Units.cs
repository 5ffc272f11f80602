using Sluice.Cases.Documents;

namespace Sluice.Cases.Reading;

/// <summary>What a case's numbers are measured in. These only label reports: nothing is converted.</summary>
/// <param name="Money">Such as EUR.</param>
/// <param name="Volume">Such as MWh.</param>
/// <param name="Series">The units of a control case's named quantities.</param>
internal sealed record Units(string? Money, string? Volume, IReadOnlyDictionary<string, string> Series)
{
    public static Units Read(Node? node)
    {
        Block? units = node?.Block("money", "volume", "series");
        Dictionary<string, string> series = [];
        foreach (Node unit in units?["series"]?.Entries() ?? [])
            series[unit.Name] = unit.Text();
        return new Units(units?["money"]?.Text(), units?["volume"]?.Text(), series);
    }
}
