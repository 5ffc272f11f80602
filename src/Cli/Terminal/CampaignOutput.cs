using System.CommandLine;
using Sluice.Cases.Campaigns;
using Sluice.Cases.Results;
using Sluice.Cli.Options;
using Sluice.Engine.Valuation;

namespace Sluice.Cli.Terminal;

/// <summary>The flags that choose how a campaign's table is printed.</summary>
internal sealed class CampaignOutput(Command verb)
{
    private readonly Option<bool> json = verb.AddJsonFlag();
    private readonly Option<bool> csv = verb.AddFlag("--csv", "Print a campaign's table as CSV.");

    public (bool Json, bool Csv) Choice(ParseResult parsed) =>
        (parsed.GetValue(json), parsed.GetValue(csv)) is var choice and not (true, true)
            ? choice
            : throw new UsageException("Give either --json or --csv, not both.");

    /// <exception cref="CommandException">Some members have no value. The whole table has been printed.</exception>
    public void Print(ParseResult parsed, string? name, Table table)
    {
        if (Choice(parsed).Json)
        {
            StandardOutput.WriteJson(writer => CampaignTable.WriteJson(writer, name, table));
        }
        else if (Choice(parsed).Csv)
        {
            using Stream output = Console.OpenStandardOutput();
            TableCsv.Write(output, table);
        }
        else
        {
            Console.Out.Write(TextTable.Of(table));
        }

        IReadOnlyList<string> states = table.Columns.Single(column => column.Name == "state").Labels!;
        string counts = string.Join(", ", states.CountBy(state => state).Select(state => $"{state.Value:N0} {state.Key}"));
        if (states.Any(state => state != "succeeded"))
            throw new CommandException($"Of {states.Count:N0} members: {counts}.");
    }
}
