using System.Xml.Linq;
using Sluice.Engine.Problems;

namespace Sluice.Cases.Tests;

/// <summary>Holds the projects to the order in docs/architecture.md.</summary>
public class ArchitectureTests
{
    private static readonly string[] Order = ["Engine", "Cases", "Grains.Interfaces", "Grains", "Silo", "Client", "Cli"];

    public static TheoryData<string> Projects { get; } = [.. Order];

    [Fact]
    public void Every_project_has_a_place_in_the_order() => Assert.Equal(
        Order.Order(),
        Directory.EnumerateFiles(Path.Combine(Given.Repository, "src"), "*.csproj", SearchOption.AllDirectories)
            .Select(Path.GetFileNameWithoutExtension).Order());

    [Theory]
    [MemberData(nameof(Projects))]
    public void A_project_refers_only_to_those_before_it(string project) => Assert.Empty(OutOfOrder(project, Load(project)));

    [Fact]
    public void A_reference_to_a_later_project_is_found()
    {
        XElement cases = Load("Cases");
        cases.Add(XElement.Parse("""<ItemGroup><ProjectReference Include="../Engine/Engine.csproj;..\Silo\Silo.csproj" /></ItemGroup>"""));
        Assert.Equal(["Silo"], OutOfOrder("Cases", cases));
    }

    [Theory]
    [InlineData(typeof(Problem))]
    [InlineData(typeof(Case))]
    public void The_libraries_know_nothing_of_clusters_or_servers(Type member) => Assert.All(
        member.Assembly.GetReferencedAssemblies(), assembly => Assert.DoesNotMatch(@"Orleans|AspNetCore|Azure|System\.Net", assembly.Name));

    private static XElement Load(string project) => XElement.Load(Path.Combine(Given.Repository, "src", project, $"{project}.csproj"));

    private static IEnumerable<string> OutOfOrder(string project, XElement file) => file.Descendants("ProjectReference")
        .SelectMany(reference => ((string)reference.Attribute("Include")).Replace('\\', '/').Split(';'))
        .Select(Path.GetFileNameWithoutExtension)
        .Except(Order.TakeWhile(earlier => earlier != project));
}
