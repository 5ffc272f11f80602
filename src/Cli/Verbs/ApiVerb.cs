using System.CommandLine;
using Sluice.Cli.Options;
using Sluice.Client;
using Sluice.Silo;

namespace Sluice.Cli.Verbs;

internal static class ApiVerb
{
    public static Command Create()
    {
        var verb = new Command("api", "Run the API in front of a cluster's silos. It needs their storage, and SLUICE_ADMIN_KEY.\n"
            + "Example: sluice api --urls http://0.0.0.0:5080");
        var api = new ApiOptions(verb);
        verb.SetAction((parsed, stop) => Servers.RunAsync(() =>
        {
            string hash = ApiOptions.AdminKeyHash()
                ?? throw new UsageException($"Set {ApiOptions.AdminKey} to a long random key: openssl rand -hex 32");
            return Api.Build(api.Settings(parsed, hash), new AzureCluster(Variables.Get));
        }, stop));
        return verb;
    }
}
