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

    /// <summary>Users' text with its control characters replaced, so that it cannot steer a terminal.</summary>
    public static string Printable(string text) => string.Create(text.Length, text, static (printable, text) =>
    {
        for (int i = 0; i < text.Length; i++)
            printable[i] = char.IsControl(text[i]) ? ' ' : text[i];
    });
}
