namespace Sluice.Cases;

internal static class Printable
{
    /// <summary>Users' text with its control characters replaced, so that it cannot steer a terminal or break a line.</summary>
    public static string Of(string text) => string.Create(text.Length, text, static (printable, text) =>
    {
        for (int i = 0; i < text.Length; i++)
            printable[i] = char.IsControl(text[i]) ? ' ' : text[i];
    });
}
