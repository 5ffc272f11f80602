using System.CommandLine;
using Sluice.Cli.Options;
using Sluice.Cli.Remote;
using Sluice.Client.Jobs;
using Sluice.Grains.Interfaces.Service;

namespace Sluice.Cli.Verbs;

internal static class ListVerb
{
    public static Command Create()
    {
        var verb = new Command("list", "List your submitted jobs, newest first.\nExample: sluice list --limit 10");
        Option<string> limit = verb.AddText("--limit", "N", "How many to list. By default, 50.");
        Option<bool> json = verb.AddJsonFlag();
        verb.SetAction(async (parsed, cancellation) =>
        {
            long wanted = parsed.GetNumber(limit, 1, int.MaxValue) ?? 50;
            using var service = Service.AsTenant(cancellation);
            List<JobStatus> jobs = [];
            string? cursor = null;
            do
            {
                JobList page = await service.GetAsync<JobList>(
                    $"jobs?limit={Math.Min(wanted - jobs.Count, 200)}{(cursor is null ? "" : $"&cursor={cursor}")}");
                jobs.AddRange(page.Jobs);
                cursor = page.Next;
            }
            while (cursor is not null && jobs.Count < wanted);

            if (parsed.GetValue(json))
                JobText.PrintJson(new JobList([.. jobs], cursor));
            else
                Console.Out.Write(JobText.List(jobs));
        });
        return verb;
    }
}
