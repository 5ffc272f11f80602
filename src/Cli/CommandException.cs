namespace Sluice.Cli;

/// <summary>A verb could not do its work, and the message says why in the user's terms: exit code 1.</summary>
internal sealed class CommandException(string message) : Exception(message);
