using System.CommandLine;
using System.Text.Json;
using Sluice.Cases;
using Sluice.Cases.Campaigns;
using Sluice.Cli.Options;
using Sluice.Cli.Remote;
using Sluice.Client.Jobs;
using Sluice.Engine.Valuation;
using Sluice.Grains.Interfaces.Service;

namespace Sluice.Cli.Verbs;

internal static class SubmitVerb
{
    public static Command Create()
    {
        var verb = new Command("submit", "Send a case or a campaign, with its data files, to SLUICE_URL and print the job's id.\n"
            + "Example: sluice submit cavern.yaml --paths 500000");
        var options = new CampaignOptions(verb);
        Option<string> key = verb.AddText("--idempotency-key", "KEY", "Submitting again with the same key gives the same job.");
        options.Case.SetAction(async (parsed, cancellation) =>
        {
            using var service = Service.AsTenant(cancellation);
            (string route, object request) = options.IsCampaign(parsed)
                ? ("campaigns", (object)CampaignOf(options, parsed))
                : ("jobs", CaseOf(options.Case, parsed));
            JobStatus job = await service.CallAsync<JobStatus>(
                HttpMethod.Post, route, request, parsed.GetValue(key) ?? Guid.NewGuid().ToString());
            Console.Out.WriteLine(job.Id);
        });
        return verb;
    }

    private static CaseRequest CaseOf(CaseOptions options, ParseResult parsed)
    {
        CaseFile file = options.Load(parsed);
        options.Warn(parsed, file, file.Locating(Methods.Warnings));
        var bundle = CaseBundle.Of(options.Path(parsed), file, options.Assignments(parsed));
        return new CaseRequest(Upload.Of(bundle.Files), bundle.Case, [.. bundle.Set]);
    }

    private static CampaignRequest CampaignOf(CampaignOptions options, ParseResult parsed)
    {
        (CampaignRecipe recipe, Campaign campaign) = options.Load(parsed);
        OrderedDictionary<string, JsonElement[]> sweep = [];
        foreach ((string key, IReadOnlyList<string> values) in recipe.Sweep)
            sweep[key] = [.. values.Select(value => JsonSerializer.SerializeToElement(value))];
        return new CampaignRequest(Upload.Of(campaign.Files), [.. recipe.Cases], recipe.Table, sweep, [.. recipe.Set], campaign.Name);
    }
}
