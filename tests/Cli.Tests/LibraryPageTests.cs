using System.ComponentModel;
using System.Globalization;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace Sluice.Cli.Tests;

/// <summary>Runs the snippets of docs/library.md as they stand.</summary>
public sealed class LibraryPageTests : IDisposable
{
    // By quadrature on a price lattice.
    private const double SaltDomeOptimum = 13.8457;
    private readonly Desk desk = new();

    [Fact]
    public async Task The_CSharp_snippets_print_what_the_command_finds()
    {
        JsonNode expected = await ValueAsync();
        string[] lines = [.. Snippets("csharp").SelectMany(snippet => snippet.Split('\n'))];
        string[] usings = [.. lines.Where(line => line.StartsWith("using Sluice", StringComparison.Ordinal)).Distinct()];
        string[] program = [.. usings, "Directory.SetCurrentDirectory(args[0]);", .. lines.Where(line => !usings.Contains(line))];
        desk.Write("app/Program.cs", string.Join('\n', program));
        string project = desk.Write("app/app.csproj", $"""
            <Project Sdk="Microsoft.NET.Sdk">
              <PropertyGroup>
                <OutputType>Exe</OutputType>
                <TargetFramework>net10.0</TargetFramework>
                <ImplicitUsings>enable</ImplicitUsings>
                <Nullable>enable</Nullable>
                <TreatWarningsAsErrors>true</TreatWarningsAsErrors>
                <InvariantGlobalization>true</InvariantGlobalization>
                <UseSharedCompilation>false</UseSharedCompilation>
              </PropertyGroup>
              <ItemGroup>
                <Reference Include="{AppContext.BaseDirectory}Sluice.Cases.dll;{AppContext.BaseDirectory}Sluice.Engine.dll" />
              </ItemGroup>
            </Project>
            """);

        string printed = await RunAsync("dotnet", "run", "--project", project, "--", desk.PathOf(""));
        AssertPrinted(expected, printed);
        Assert.Equal(SaltDomeOptimum, Figure(printed, "dome"), 0.01 * SaltDomeOptimum);
    }

    [Fact]
    public async Task The_Python_snippets_print_what_the_command_finds()
    {
        string python = await FindPythonAsync();
        JsonNode expected = await ValueAsync();
        using Child server = desk.Start("serve --data ~/data --urls http://127.0.0.1:0");
        desk.Environment["SLUICE_URL"] = await server.AddressAsync();
        desk.Environment["SLUICE_ADMIN_KEY"] = await server.ReadAsync(@"Administrator key.*: (\S+)");
        desk.Environment["SLUICE_KEY"] = (await desk.RunAsync("tenant add quants")).Text.TrimEnd();
        desk.Environment["PATH"] = AppContext.BaseDirectory + Path.PathSeparator + Environment.GetEnvironmentVariable("PATH");
        desk.Environment["no_proxy"] = "127.0.0.1";

        string printed = "";
        foreach (string snippet in Snippets("python"))
            printed += await RunAsync(python, "-c", $"__import__('os').chdir(__import__('sys').argv[1])\n{snippet}", desk.PathOf(""));
        AssertPrinted(expected, printed);
        Assert.Equal((double)expected["value"], Figure(printed, "remote value"));
        Assert.Matches(@"storage.inject_cost +value\n0 +0.3 .*\n1 +1.0 ", printed);
        Assert.Matches("fullest on 2027-1[01]-", printed);
    }

    public void Dispose() => desk.Dispose();

    private static IEnumerable<string> Snippets(string language) =>
        Regex.Matches(File.ReadAllText(Child.Source("docs/library.md")), $"```{language}\n(.*?)```", RegexOptions.Singleline)
            .Select(match => match.Groups[1].Value);

    private static double Figure(string printed, string label) =>
        double.Parse(Regex.Match(printed, $@"{label} (-?[\d.]+)").Groups[1].Value, CultureInfo.InvariantCulture);

    private static void AssertPrinted(JsonNode expected, string printed) => Assert.Equal(
        ((double)expected["value"], (double)expected["tables"]["monthly_deltas"]["delta"][0]),
        (Figure(printed, "value"), Figure(printed, "first delta")));

    private static async Task<string> FindPythonAsync()
    {
        foreach (string python in new[] { "python3", "/usr/bin/python3", "python" })
        {
            try
            {
                using var probe = new Child(python, ["-c", "import pandas"]);
                if (await probe.ExitAsync() == 0)
                    return python;
            }
            catch (Win32Exception)
            {
                // There is no Python by this name.
            }
        }
        const string Reason = "No Python with pandas was found. On Debian, install python3-pandas.";
        Assert.SkipWhen(Environment.GetEnvironmentVariable("CI") != "true", Reason);
        throw new InvalidOperationException(Reason);
    }

    private async Task<JsonNode> ValueAsync()
    {
        await desk.RunAsync("new ~/cavern");
        return (await desk.RunAsync("value ~/cavern/case.yaml --set storage.inject_cost=0.3 --paths 2000 --test-paths 2000 --json")).Json;
    }

    private async Task<string> RunAsync(string program, params string[] arguments)
    {
        using var child = new Child(program, arguments, desk.Environment);
        Assert.True(await child.ExitAsync() == 0, child.Output + child.Errors);
        return child.Output;
    }
}
