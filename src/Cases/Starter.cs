using System.Text;

namespace Sluice.Cases;

/// <summary>A commented case with its data, from <c>examples/starters</c>, which <c>sluice new</c> and the web page offer.</summary>
/// <param name="Name">Its folder.</param>
/// <param name="Summary">The comment on its first line.</param>
/// <param name="Files">The case and its data files, all text.</param>
internal sealed record Starter(string Name, string Summary, IReadOnlyDictionary<string, string> Files)
{
    public const string CaseName = "case.yaml";
    public const string Default = "gas";

    public static IReadOnlyList<Starter> All { get; } =
    [
        .. from file in Embedded.Read(typeof(Starter).Assembly, "starters/")
           group file by file.Key.Split('/')[0] into folder
           let files = folder.ToDictionary(file => file.Key.Split('/')[1], file => Encoding.UTF8.GetString(file.Value))
           orderby folder.Key != Default
           select new Starter(folder.Key, files[CaseName].Split('\n')[0].TrimStart('#').Trim(), files),
    ];
}
