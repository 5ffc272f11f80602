namespace Sluice.Cases;

/// <summary>A case or series file is at fault. The message is complete: <c>file:line: key: cause</c>.</summary>
public sealed class CaseException : Exception
{
    internal CaseException(string file, int? line, string? key, string cause, Exception? inner = null)
        : base(Printable.Of($"{file}{(line is null ? "" : $":{line}")}: {(string.IsNullOrEmpty(key) ? "" : $"{key}: ")}{cause}"),
            inner) =>
        (File, Line, Key, Cause) = (file, line, string.IsNullOrEmpty(key) ? null : key, cause);

    /// <summary>The file at fault, as the user named it, or <c>--set</c> for an override.</summary>
    public string File { get; }

    /// <summary>The line or spreadsheet row, from 1; null if the fault is the whole file's.</summary>
    public int? Line { get; }

    /// <summary>The path of the case's key, such as <c>storage.ratchets[2].inject</c>; null if there is none.</summary>
    public string? Key { get; }

    internal string Cause { get; }

    /// <summary>The user's text in quotes, cut short if it is long.</summary>
    internal static string Quote(string text) => text.Length <= 60 ? $"'{text}'" : $"'{text[..57]}...'";
}
