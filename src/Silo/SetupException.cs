namespace Sluice.Silo;

/// <summary>A server's settings are at fault. The message names the setting and never shows a secret.</summary>
internal sealed class SetupException(string message) : Exception(message);
