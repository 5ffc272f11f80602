using System.CommandLine;
using Sluice.Client;
using Sluice.Client.Access;

namespace Sluice.Cli.Options;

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
