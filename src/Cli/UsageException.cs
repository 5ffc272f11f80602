namespace Sluice.Cli;

/// <summary>The arguments or the environment are at fault: exit code 2.</summary>
internal sealed class UsageException(string message) : Exception(message);
