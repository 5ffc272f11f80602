using System.CommandLine;
using System.CommandLine.Parsing;
using System.Text.RegularExpressions;
using Sluice.Cases;
using Sluice.Cli.Verbs;

namespace Sluice.Cli.Tests;

public sealed class StartingTests
{
    [Fact]
    public async Task Every_example_that_help_names_is_written_as_a_valid_case()
    {
        using var desk = new Desk();
        string help = (await desk.RunAsync("new --help")).Text;
        Assert.Equal(5, Starter.All.Count);
        foreach (Starter starter in Starter.All)
        {
            Assert.Contains(starter.Name, help);
            Outcome outcome = await desk.RunAsync($"new ~/{starter.Name}");
            Assert.Equal((0, desk.PathOf(Path.Combine(starter.Name, "case.yaml"))), (outcome.Exit, outcome.Output.TrimEnd()));
            Assert.Equal(starter.Files["case.yaml"], File.ReadAllText(outcome.Output.TrimEnd()));
            Assert.NotEmpty(Case.Load(outcome.Output.TrimEnd()).Problem.Name);
        }
    }

    [Theory]
    [InlineData("new ~/mine", "exists already")]
    [InlineData("new ~/other --example batery", "Did you mean 'battery'?")]
    [InlineData("new ~/known.yaml", "cannot be used as the case's folder")]
    public async Task New_refuses_with_the_cause_and_replaces_nothing(string line, string cause)
    {
        using var desk = new Desk();
        string curve = desk.Write("mine/forward-curve.csv", "my own");
        Outcome outcome = await desk.RunAsync(line);
        Assert.Equal(2, outcome.Exit);
        Assert.Contains(cause, outcome.Errors);
        Assert.Equal([curve], Directory.GetFiles(desk.PathOf("mine")));
        Assert.Equal("my own", File.ReadAllText(curve));
    }

    [Fact]
    public void The_help_of_every_verb_has_an_example_of_it_that_parses()
    {
        RootCommand root = VerbTable.Root();
        static IEnumerable<Command> Below(Command command) => command.Subcommands.SelectMany(verb => Below(verb).Prepend(verb));
        Assert.All(Below(root), verb =>
        {
            Match example = Regex.Match(verb.Description, @"\nExample: sluice (.*)");
            Assert.True(example.Success, $"'{verb.Name}' has no example.");
            ParseResult parsed = root.Parse([.. CommandLineParser.SplitCommandLine(example.Groups[1].Value.Split(" > ")[0])]);
            Assert.Empty(parsed.Errors);
            Assert.Contains(parsed.CommandResult.Command, Below(verb).Prepend(verb));
        });
    }
}
