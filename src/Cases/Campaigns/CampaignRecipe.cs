namespace Sluice.Cases.Campaigns;

/// <summary>A campaign as a user states it. Its members are every combination of a case, a row of the table and the swept values.</summary>
/// <param name="Cases">The names of the cases.</param>
/// <param name="Table">The name of a table of overrides, if any.</param>
/// <param name="Sweep">Each swept key and its values. The last varies fastest.</param>
/// <param name="Set">Overrides for every member.</param>
internal sealed record CampaignRecipe(
    IReadOnlyList<string> Cases, string? Table, IReadOnlyList<(string Key, IReadOnlyList<string> Values)> Sweep, IReadOnlyList<string> Set)
{
    private const string Source = "campaign";
    private const int MostKeys = 100;

    // Members repeat their values, so a small recipe could stand for a vast campaign.
    private const long MostCharacters = 16 << 20;

    /// <exception cref="CaseException">The recipe or its table is at fault. Faults of single members show only when they run.</exception>
    public Campaign Expand(string? name, IReadOnlyDictionary<string, byte[]> files)
    {
        foreach (string file in Cases)
            CaseBundle.Find(files, file);
        OverrideTable table = Table is null ? OverrideTable.None : OverrideTable.Read(Table, CaseBundle.Find(files, Table));
        string[] keys = [.. table.Keys, .. Sweep.Select(axis => axis.Key)];
        Check(keys, Sweep.Aggregate((double)Cases.Count * table.Rows.Count, (count, axis) => count * axis.Values.Count));

        IEnumerable<(string[] Names, string Case, string?[] Values)> members =
            from file in Cases
            from row in table.Rows
            select (new[] { Cases.Count > 1 ? Path.GetFileNameWithoutExtension(file) : "", row.Name }, file, row.Values);
        foreach ((string key, IReadOnlyList<string> values) in Sweep)
        {
            members = members.SelectMany(_ => values, (member, value) =>
                ((string[])[.. member.Names, $"{key}={value}"], member.Case, (string?[])[.. member.Values, value]));
        }

        List<Member> listed = [];
        long characters = 0;
        foreach ((string[] names, string file, string?[] values) in members)
        {
            characters += file.Length + names.Sum(part => (long)part.Length) + values.Sum(value => value?.Length ?? 0L);
            if (characters > MostCharacters)
                throw Fault("its members' values are too long. Put long series in files, and vary the files' names.");
            listed.Add(new Member(string.Join(", ", names.Where(part => part.Length > 0).DefaultIfEmpty(file)), file, values));
        }
        // One case has one seed already. Several are given the same one, so that all draw the same random numbers.
        return new Campaign(name ?? Cases[0], files, Cases.Count > 1 ? ["method.seed=1", .. Set] : Set, keys, listed);
    }

    private void Check(string[] keys, double members)
    {
        if (keys.Length > MostKeys)
            throw Fault($"it varies {keys.Length:N0} keys, and the limit is {MostKeys}.");
        if (keys.CountBy(key => key).FirstOrDefault(key => key.Value > 1).Key is { } twice)
            throw Fault($"{CaseException.Quote(twice)} is varied twice.");
        if (keys.FirstOrDefault(key => key.Length == 0 || key.Contains('=') || CampaignTable.Headings.Contains(key)) is { } wrong)
            throw Fault($"{CaseException.Quote(wrong)} cannot be varied. Give a key's whole path, such as storage.max or method.name.");
        if (Sweep.FirstOrDefault(axis => axis.Values.Count == 0).Key is { } empty)
            throw Fault($"the sweep of {CaseException.Quote(empty)} has no values.");
        if (members is 0 or > Campaign.MostMembers)
            throw Fault($"it has {members:N0} members, and must have from 1 to {Campaign.MostMembers:N0}.");
    }

    private static CaseException Fault(string cause) => new(Source, null, null, cause);
}
