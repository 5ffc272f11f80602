using System.Text.Json.Nodes;
using Sluice.Benchmarks.Speed;

namespace Sluice.Benchmarks.Reservoirs;

/// <summary>Whole runs of the largest example, as it stands.</summary>
internal static class TwentyReservoirs
{
    public static string AsWritten(string sluice)
    {
        (double Seconds, string Output)[] runs = Timed.SideBySide(
            [ValueCommand.Of(sluice, "twenty-reservoirs"), ValueCommand.Of(sluice, "twenty-reservoirs", threads: 1)], rounds: 3);
        JsonNode result = JsonNode.Parse(runs[0].Output)!;
        double gap = 1 - (((double)result["value"]! - (2 * (double)result["standard_error"]!)) / (double)result["upper_bound"]!);

        var table = new MarkdownTable("Gap sought", "Reached, with two standard errors", "Vertices", "Seconds on two threads", "On one");
        table.Add($"{100 * (double)result["settings"]!["gap"]!}%", $"{100 * gap:F2}%", $"{(int)result["vertices"]!:N0}",
            $"{runs[0].Seconds:F1}", $"{runs[1].Seconds:F1}");
        return table.ToString();
    }
}
