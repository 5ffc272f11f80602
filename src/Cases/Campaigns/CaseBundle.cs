using Sluice.Cases.Documents;

namespace Sluice.Cases.Campaigns;

/// <summary>A case with all that it reads, so that another machine can read it without opening any path.</summary>
/// <param name="Case">The name of the case among the files.</param>
/// <param name="Files">The case and its data files, by the names that the case gives them.</param>
/// <param name="Set">Overrides, each <c>key.path=value</c>.</param>
internal sealed record CaseBundle(string Case, IReadOnlyDictionary<string, byte[]> Files, IReadOnlyList<string> Set)
{
    /// <exception cref="CaseException">The case cannot be read.</exception>
    public CaseFile Read() => CaseFile.Parse(Case, TextDecoder.Decode(Find(Files, Case), Case), Files, Set);

    /// <summary>The data files that the case names, found without reading them. None if the case cannot be parsed.</summary>
    public string[] NamedFiles()
    {
        static IEnumerable<string> Below(Node node) =>
            node is { Name: "file", Kind: NodeKind.Scalar } ? [node.Text()] : node.Children.SelectMany(Below);
        try
        {
            Node root = YamlReader.Read(Case, TextDecoder.Decode(Files[Case], Case));
            foreach (string assignment in Set)
                Overrides.Apply(root, assignment);
            return [.. Below(root)];
        }
        catch (CaseException)
        {
            return [];
        }
    }

    /// <summary>The same case without the files that it does not name, such as the other cases of a campaign.</summary>
    public CaseBundle Trimmed() =>
        this with { Files = NamedFiles().Append(Case).Distinct().Where(Files.ContainsKey).ToDictionary(name => name, name => Files[name]) };

    public static CaseBundle Of(string path, CaseFile file, IReadOnlyList<string> set)
    {
        string name = Path.GetFileName(path);
        return new CaseBundle(
            name, new Dictionary<string, byte[]>(file.Files) { [name] = System.Text.Encoding.UTF8.GetBytes(file.Text) }, set);
    }

    public static byte[] Find(IReadOnlyDictionary<string, byte[]> files, string name) =>
        files.GetValueOrDefault(name) ?? throw new CaseException(name, null, null, "no such file was sent.");
}
