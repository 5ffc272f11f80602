using System.IO.Compression;
using System.Net;
using System.Security.Cryptography;
using System.Text;

namespace Sluice.Cases.Reports;

/// <summary>A report as one HTML file. Its content security policy lets it run its own scripts and load nothing.</summary>
internal static class ReportPage
{
    public const string Name = "report.html";

    // Each module comes after those that it imports.
    private static readonly string[] Modules =
    [
        "dom", "format", "tables", "sortable", "axes", "points", "plot", "chart", "bars", "fan", "headline", "profit", "policy",
        "storage", "network", "system", "reservoirs", "control", "study", "inputs", "period", "check", "flows", "backtest",
        "report", "start",
    ];

    /// <summary>The scripts and style sheets, by name. The service's web page draws reports with the same ones.</summary>
    public static IReadOnlyDictionary<string, byte[]> Files { get; } = Embedded.Read(typeof(ReportPage).Assembly, "report/");

    // Compressed, the chart library adds 0.5 MB to a report instead of 1.1 MB.
    private static readonly Lazy<(string Packed, string Hash)> Library = new(() => (Pack(Files["echarts.js"]), Hash(Files["echarts.js"])));

    public static void Write(Stream stream, Report report)
    {
        (string script, string style) = (Script(), Text("report.css"));
        string policy = $"default-src 'none'; script-src '{Hash(script)}' '{Library.Value.Hash}'; style-src '{Hash(style)}'; "
            + "img-src data:; base-uri 'none'";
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
        stream.Write(Encoding.UTF8.GetBytes($"""
            </script>
            <!--
            {Text("notices.txt")}-->
            <script type="text/plain" id="library">{Library.Value.Packed}</script>
            <script type="module">{script}</script>
            </html>

            """));
    }

    // A file on disk cannot import modules, so they are joined into one. That needs each import on one line, and no name used twice.
    private static string Script() => string.Join('\n', Modules
        .SelectMany(module => Text($"{module}.js").Split('\n'))
        .Where(line => !line.StartsWith("import ", StringComparison.Ordinal)));

    // A browser hashes the text after it has made every line end a line feed.
    private static string Text(string name) => Encoding.UTF8.GetString(Files[name]).Replace("\r", "", StringComparison.Ordinal);

    private static string Hash(string text) => Hash(Encoding.UTF8.GetBytes(text));

    private static string Hash(byte[] content) => $"sha256-{Convert.ToBase64String(SHA256.HashData(content))}";

    private static string Pack(byte[] content)
    {
        using var packed = new MemoryStream();
        using (var zip = new GZipStream(packed, CompressionLevel.Optimal))
            zip.Write(content);
        return Convert.ToBase64String(packed.ToArray());
    }
}
