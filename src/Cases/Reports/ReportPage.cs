using System.Net;
using System.Security.Cryptography;
using System.Text;

namespace Sluice.Cases.Reports;

/// <summary>A report as one HTML file. Its content security policy lets it run its own script and load nothing.</summary>
internal static class ReportPage
{
    public const string Name = "report.html";

    // Each module comes after those that it imports.
    private static readonly string[] Modules =
    [
        "uplot", "dom", "format", "tables", "sortable", "axes", "chart", "bars", "fan", "headline", "profit", "policy", "storage",
        "network", "reservoirs", "control", "study", "inputs", "period", "report",
    ];

    /// <summary>The scripts and style sheets, by name. The service's web page draws reports with the same ones.</summary>
    public static IReadOnlyDictionary<string, byte[]> Files { get; } = Embedded.Read(typeof(ReportPage).Assembly, "report/");

    public static void Write(Stream stream, Report report)
    {
        (string script, string style) = (Script(), Text("uplot.css") + Text("report.css"));
        string policy = $"default-src 'none'; script-src '{Hash(script)}'; style-src '{Hash(style)}'; img-src data:; base-uri 'none'";
        string value = report.Result is { } result
            ? FormattableString.Invariant($"The value is {result.Value:0.####}, with a standard error of {result.StandardError:0.####}.")
            : "";
        stream.Write(Encoding.UTF8.GetBytes($"""
            <!doctype html>
            <html lang="en">
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy" content="{policy}">
            <title>{WebUtility.HtmlEncode(report.Name)}</title>
            <link rel="icon" href="data:,">
            <style>{style}</style>
            <main><noscript>{value} The rest of this report needs JavaScript.</noscript></main>
            <script type="application/json" id="data">
            """));
        report.WriteData(stream);
        stream.Write(Encoding.UTF8.GetBytes($"</script>\n<script type=\"module\">{script}</script>\n</html>\n"));
    }

    // A file on disk cannot import modules, so they are joined into one. That needs each import on one line, and no name used twice.
    private static string Script() => string.Join('\n', Modules
        .SelectMany(module => Text($"{module}.js").Split('\n'))
        .Where(line => !line.StartsWith("import ", StringComparison.Ordinal))
        .Append("""document.querySelector("main").append(await report(JSON.parse(document.getElementById("data").textContent)));"""));

    // A browser hashes the text after it has made every line end a line feed.
    private static string Text(string name) => Encoding.UTF8.GetString(Files[name]).Replace("\r", "", StringComparison.Ordinal);

    private static string Hash(string text) => $"sha256-{Convert.ToBase64String(SHA256.HashData(Encoding.UTF8.GetBytes(text)))}";
}
