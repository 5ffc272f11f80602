using System.CommandLine;
using Sluice.Cli.Options;
using Sluice.Cli.Remote;
using Sluice.Cli.Terminal;
using Sluice.Client.Administration;
using Sluice.Engine.Valuation;
using Sluice.Grains.Interfaces.Service;

namespace Sluice.Cli.Verbs;

internal static class TenantVerb
{
    public static Command Create() =>
        new("tenant", "Manage tenants and their keys, with SLUICE_ADMIN_KEY.\nExample: sluice tenant add gas-desk")
        {
            Add(), List(), Limit(), Rotate(), Revoke(),
        };

    private static Command Add()
    {
        var verb = new Command("add", "Add a tenant and print its key.\nExample: sluice tenant add gas-desk --running 8");
        Argument<string> name = AddName(verb);
        var quota = new QuotaOptions(verb);
        verb.SetAction(async (parsed, cancellation) =>
        {
            using var service = Service.AsAdministrator(cancellation);
            var tenant = new NewTenant(parsed.GetRequiredValue(name), quota.Read(parsed));
            Console.Out.WriteLine((await service.CallAsync<IssuedKey>(HttpMethod.Post, "tenants", tenant)).Key);
        });
        return verb;
    }

    private static Command List()
    {
        var verb = new Command("list", "List the tenants with their queues, use and keys' ids.\nExample: sluice tenant list");
        Option<bool> json = verb.AddJsonFlag();
        verb.SetAction(async (parsed, cancellation) =>
        {
            using var service = Service.AsAdministrator(cancellation);
            TenantView[] tenants = await service.GetAsync<TenantView[]>("tenants");
            if (parsed.GetValue(json))
            {
                JobText.PrintJson(tenants);
                return;
            }
            Column Numbers(string heading, Func<TenantView, double> number) =>
                new(heading, [.. tenants.Select(tenant => (double?)number(tenant))]);
            Console.Out.Write(TextTable.Of(new Table("tenants",
            [
                new Column("name", Labels: [.. tenants.Select(tenant => tenant.Name)]),
                Numbers("queued", tenant => tenant.Queued),
                Numbers("running", tenant => tenant.Running),
                Numbers("succeeded", tenant => tenant.Usage.Succeeded),
                Numbers("failed", tenant => tenant.Usage.Failed),
                Numbers("processor seconds", tenant => Math.Round(tenant.Usage.ProcessorSeconds)),
                new Column("keys", Labels: [.. tenants.Select(tenant => string.Join(' ', tenant.Keys.Select(key => key.Id)))]),
            ])));
        });
        return verb;
    }

    private static Command Limit()
    {
        var verb = new Command("quota", "Change a tenant's limits, and print them.\nExample: sluice tenant quota gas-desk --queued 500");
        Argument<string> name = AddName(verb);
        var options = new QuotaOptions(verb);
        verb.SetAction(async (parsed, cancellation) =>
        {
            using var service = Service.AsAdministrator(cancellation);
            Quota quota = await service.CallAsync<Quota>(
                HttpMethod.Patch, $"{Route(parsed.GetRequiredValue(name))}/quota", options.Read(parsed));
            Console.Out.WriteLine($"running {quota.Running:N0}, queued {quota.Queued:N0}, rate {quota.RequestsPerSecond:N0}");
        });
        return verb;
    }

    private static Command Rotate()
    {
        var verb = new Command("rotate", "Print a new key for a tenant, and revoke its old ones.\n"
            + "Example: sluice tenant rotate gas-desk --keep");
        Argument<string> name = AddName(verb);
        Option<bool> keep = verb.AddFlag("--keep", "Leave the old keys working until they are revoked.");
        verb.SetAction(async (parsed, cancellation) =>
        {
            using var service = Service.AsAdministrator(cancellation);
            string route = $"{Route(parsed.GetRequiredValue(name))}/keys?replace={!parsed.GetValue(keep)}";
            Console.Out.WriteLine((await service.CallAsync<IssuedKey>(HttpMethod.Post, route)).Key);
        });
        return verb;
    }

    private static Command Revoke()
    {
        var verb = new Command("revoke", "Revoke a tenant's keys. Its jobs stay.\nExample: sluice tenant revoke gas-desk --key 1a2b3c4d");
        Argument<string> name = AddName(verb);
        Option<string> only = verb.AddText("--key", "ID", "Only the key with this id, as 'tenant list' shows it.");
        verb.SetAction(async (parsed, cancellation) =>
        {
            using var service = Service.AsAdministrator(cancellation);
            TenantView tenant = Array.Find(await service.GetAsync<TenantView[]>("tenants"), tenant => tenant.Name == parsed.GetValue(name))
                ?? throw new UsageException("There is no such tenant.");
            KeyView[] keys = Array.FindAll(tenant.Keys, key => key.Id == (parsed.GetValue(only) ?? key.Id));
            if (keys.Length == 0 && parsed.GetValue(only) is not null)
                throw new UsageException("The tenant has no key with that id.");
            foreach (KeyView key in keys)
                (await service.SendAsync(HttpMethod.Delete, $"{Route(tenant.Name)}/keys/{key.Id}")).Dispose();
        });
        return verb;
    }

    private static Argument<string> AddName(Command verb) => verb.AddArgument("NAME", "The tenant's name.");

    private static string Route(string name) => $"tenants/{Uri.EscapeDataString(name)}";

    private sealed class QuotaOptions(Command verb)
    {
        private readonly Option<string> running = verb.AddText("--running", "N", "The most valuations that run at once. At first, 64.");
        private readonly Option<string> queued = verb.AddText("--queued", "N", "The most unfinished valuations. At first, 20,000.");
        private readonly Option<string> rate = verb.AddText("--rate", "N", "The most requests a second. At first, 100.");

        public QuotaChange Read(ParseResult parsed) => new(
            (int?)parsed.GetNumber(running, 0, QuotaChange.Most),
            (int?)parsed.GetNumber(queued, 0, QuotaChange.Most),
            (int?)parsed.GetNumber(rate, 1, QuotaChange.Most));
    }
}
