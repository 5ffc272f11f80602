using System.Text.Json.Nodes;

namespace Sluice.Benchmarks.Speed;

/// <summary>Runs of <c>sluice value</c>, and what they print.</summary>
internal static class ValueCommand
{
    /// <param name="sluice">The path of a published command.</param>
    /// <param name="line">An example's name, or a case's path in the checkout, and then the flags.</param>
    /// <param name="threads">How many threads it may use.</param>
    public static Timed Of(string sluice, string line, int threads = 2)
    {
        string[] words = line.Split(' ');
        string path = Checkout.PathOf(words[0].Contains('/') ? words[0] : $"examples/{words[0]}.yaml");
        return new Timed([sluice, "value", path, .. words[1..], "--threads", $"{threads}", "--json"]);
    }

    public static double Field(string output, string name) => (double)JsonNode.Parse(output)![name]!;

    public static string Value(string output) => Estimate(output, "value", "standard_error");

    public static string Bound(string output) => Estimate(output, "upper_bound", "upper_bound_standard_error");

    private static string Estimate(string output, string value, string error) => $"{Field(output, value):G6} ± {Field(output, error):G2}";
}
