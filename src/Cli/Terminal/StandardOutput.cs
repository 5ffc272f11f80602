using System.Text.Json;
using Sluice.Cases.Results;

namespace Sluice.Cli.Terminal;

internal static class StandardOutput
{
    /// <summary>Prints one JSON value in UTF-8, whatever the terminal's encoding.</summary>
    public static void WriteJson(Action<Utf8JsonWriter> write)
    {
        using Stream output = Console.OpenStandardOutput();
        using (var writer = new Utf8JsonWriter(output, ResultJson.Format))
            write(writer);
        output.Write("\n"u8);
    }
}
