namespace Sluice.Cli.Options;

/// <summary>Reads the environment. A blank variable counts as unset, as Compose and Kubernetes make such ones.</summary>
internal static class Variables
{
    public static string? Get(string name) => Environment.GetEnvironmentVariable(name)?.Trim() is { Length: > 0 } value ? value : null;

    public static string? Key(string name) => Get(name) is var key && key.AsSpan().ContainsAnyExceptInRange('!', '~')
        ? throw new UsageException($"{name} may hold only printable ASCII characters, and no spaces.")
        : key;
}
