using System.CommandLine;
using Sluice.Cli.Options;
using Sluice.Cli.Remote;
using Sluice.Grains.Interfaces.Service;

namespace Sluice.Cli.Verbs;

internal static class StatusVerb
{
    public static Command Create()
    {
        var verb = new Command("status", "Say how far a submitted job has come.\nExample: sluice status ID");
        Argument<string> id = verb.AddJobArgument();
        Option<bool> json = verb.AddJsonFlag();
        verb.SetAction(async (parsed, cancellation) =>
        {
            using var service = Service.AsTenant(cancellation);
            JobStatus job = await service.GetAsync<JobStatus>(Service.Job(parsed.GetRequiredValue(id)));
            if (parsed.GetValue(json))
                JobText.PrintJson(job);
            else
                Console.Out.WriteLine(JobText.Describe(job));
        });
        return verb;
    }
}
