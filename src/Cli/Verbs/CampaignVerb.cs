using System.CommandLine;
using Sluice.Cases.Campaigns;
using Sluice.Cli.Options;
using Sluice.Cli.Terminal;
using Sluice.Engine.Valuation;

namespace Sluice.Cli.Verbs;

internal static class CampaignVerb
{
    public static Command Create()
    {
        var verb = new Command("campaign", "Value many variants of a case, or a folder of cases, into one table.\n"
            + "Example: sluice campaign cavern.yaml --sweep storage.max=6,8,10 --csv");
        var options = new CampaignOptions(verb);
        var hostOptions = new HostOptions(verb);
        var output = new CampaignOutput(verb);
        verb.SetAction(async (parsed, cancellation) =>
        {
            _ = output.Choice(parsed);
            Campaign campaign = options.Load(parsed).Campaign;
            Table table;
            using (var progress = ProgressBar.OnTerminal())
                table = await hostOptions.RunAsync(
                    parsed, host => LocalCampaign.RunAsync(campaign, host, progress, cancellation), cancellation);
            output.Print(parsed, campaign.Name, table);
        });
        return verb;
    }
}
