using System.CommandLine;
using Sluice.Client;
using Sluice.Client.Access;
using Sluice.Grains.Silos;

namespace Sluice.Cli.Options;

/// <summary>The flags of a process that has a silo.</summary>
internal sealed class SiloOptions(Command verb)
{
    private readonly Option<string> threads = verb.AddText("--threads", "N", "The cores that jobs may use. By default, all.");
    private readonly Option<string> memory = verb.AddText(
        "--memory", "MB", "The memory that jobs may reserve. By default, 60% of what the process may use.");

    public SiloResources Resources(ParseResult parsed)
    {
        var usual = new SiloResources();
        return usual with
        {
            Cores = (int?)parsed.GetNumber(threads, 1, 1024) ?? usual.Cores,
            MemoryBytes = parsed.GetNumber(memory, 1, int.MaxValue) << 20 ?? usual.MemoryBytes,
        };
    }
}

/// <summary>The flags of a process that has the API.</summary>
internal sealed class ApiOptions(Command verb)
{
    public const string UsualUrl = "http://127.0.0.1:5080";
    public const string AdminKey = "SLUICE_ADMIN_KEY";

    private readonly Option<string> urls = verb.AddText("--urls", "URL", $"Where to listen. By default, {UsualUrl}.");
    private readonly Option<string> request = verb.AddText("--max-request", "MB", "The largest request. By default, 32.");

    /// <summary>The hash of the administrator's key in the environment, if it is there.</summary>
    public static string? AdminKeyHash() => Variables.Key(AdminKey) is { } key ? Keys.Hash(key) : null;

    public ApiSettings Settings(ParseResult parsed, string adminKeyHash) =>
        new(parsed.GetValue(urls) ?? UsualUrl, adminKeyHash, (parsed.GetNumber(request, 1, 256) ?? 32) << 20);
}
