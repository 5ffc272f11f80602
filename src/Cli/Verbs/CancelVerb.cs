using System.CommandLine;
using Sluice.Cli.Options;
using Sluice.Cli.Remote;
using Sluice.Grains.Interfaces.Service;

namespace Sluice.Cli.Verbs;

internal static class CancelVerb
{
    public static Command Create()
    {
        var verb = new Command("cancel", "Cancel a submitted job, unless it has finished.\nExample: sluice cancel ID");
        Argument<string> id = verb.AddJobArgument();
        verb.SetAction(async (parsed, cancellation) =>
        {
            using var service = Service.AsTenant(cancellation);
            string route = $"{Service.Job(parsed.GetRequiredValue(id))}/cancel";
            Console.Out.WriteLine(JobText.Describe(await service.CallAsync<JobStatus>(HttpMethod.Post, route)));
        });
        return verb;
    }
}
