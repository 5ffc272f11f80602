using System.Text.RegularExpressions;

namespace Sluice.Cli.Tests;

/// <summary>Follows the links of the README and of every page under docs/.</summary>
public sealed class ManualTests
{
    private static readonly string Readme = Child.Source("README.md");
    private static readonly string[] Pages = [Readme, .. Directory.GetFiles(Child.Source("docs"), "*.md", SearchOption.AllDirectories)];

    [Fact]
    public void Every_relative_link_leads_to_a_file_and_a_heading_that_exist()
    {
        string[] broken =
        [
            .. from page in Pages
               from link in Links(page)
               where !Path.Exists(link.File) || (link.Anchor != "" && !Anchors(link.File).Contains(link.Anchor))
               select $"{page} links to {link.File}#{link.Anchor}",
        ];
        Assert.True(broken.Length == 0, string.Join('\n', broken));
    }

    [Fact]
    public void The_readme_links_to_every_page() =>
        Assert.Empty(Pages.Select(Path.GetFullPath).Except([Readme, .. Links(Readme).Select(link => link.File)]));

    private static IEnumerable<(string File, string Anchor)> Links(string page) =>
        from link in Regex.Matches(Prose(page), @"\]\((?!\w+:)([^)#]*)#?([^)]*)\)")
        let path = link.Groups[1].Value
        select (Path.GetFullPath(path == "" ? page : path, Path.GetDirectoryName(page)), link.Groups[2].Value);

    // GitHub makes a heading's anchor by dropping its punctuation and joining its words with hyphens.
    private static IEnumerable<string> Anchors(string page) =>
        from heading in Regex.Matches(Prose(page), @"^#+ (.*?)\s*$", RegexOptions.Multiline)
        select Regex.Replace(heading.Groups[1].Value, @"[^\w -]", "").Replace(' ', '-').ToLowerInvariant();

    private static string Prose(string page) => Regex.Replace(File.ReadAllText(page), "```.*?```", "", RegexOptions.Singleline);
}
