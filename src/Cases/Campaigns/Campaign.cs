namespace Sluice.Cases.Campaigns;

/// <summary>Many valuations that share their files and their random numbers, and yield one table.</summary>
/// <param name="Name">A title.</param>
/// <param name="Files">The cases and their data files.</param>
/// <param name="Set">Overrides for every member, applied before its own.</param>
/// <param name="Keys">The keys that vary.</param>
/// <param name="Members">In the order of the table's rows.</param>
internal sealed record Campaign(
    string Name,
    IReadOnlyDictionary<string, byte[]> Files,
    IReadOnlyList<string> Set,
    IReadOnlyList<string> Keys,
    IReadOnlyList<Member> Members)
{
    public const int MostMembers = 10_000;

    public CaseBundle Bundle(int index) => new(Members[index].Case, Files,
        [.. Set, .. Keys.Zip(Members[index].Values).Where(pair => pair.Second is not null).Select(pair => $"{pair.First}={pair.Second}")]);
}

/// <summary>One valuation of a campaign. It has a value for each key that varies, or null to leave the case's own.</summary>
internal sealed record Member(string Name, string Case, IReadOnlyList<string?> Values);
