using System.CommandLine;
using Sluice.Cli.Options;
using Sluice.Cli.Remote;

namespace Sluice.Cli.Verbs;

internal static class DeleteVerb
{
    public static Command Create()
    {
        var verb = new Command("delete", "Delete a finished job and all that the server stored for it.\nExample: sluice delete ID");
        Argument<string> id = verb.AddJobArgument();
        verb.SetAction(async (parsed, cancellation) =>
        {
            using var service = Service.AsTenant(cancellation);
            (await service.SendAsync(HttpMethod.Delete, Service.Job(parsed.GetRequiredValue(id)))).Dispose();
        });
        return verb;
    }
}
