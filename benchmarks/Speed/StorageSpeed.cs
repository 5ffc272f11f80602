using System.Text.Json.Nodes;

namespace Sluice.Benchmarks.Speed;

/// <summary>Whole runs of a published <c>sluice</c>, start-up included.</summary>
internal static class StorageSpeed
{
    private const int Rounds = 3;
    private const string Race = "salt-dome --paths 20000 --test-paths 100000 --no-bound";

    public static string AgainstPeer(string sluice, string[] peer)
    {
        (string Label, Timed Command)[] runs =
        [
            ("Salt dome, 20,000 and 100,000 paths", Value(sluice, Race)),
            ("The same with 256-bit vectors", Value(sluice, Race) with { Variables = [("DOTNET_PreferredVectorBitWidth", "256")] }),
            ("The same with 128-bit vectors", Value(sluice, Race) with { Variables = [("DOTNET_PreferredVectorBitWidth", "128")] }),
            ("The same on one thread", Value(sluice, Race, threads: 1)),
            ("Salt dome, 2,048 and 4,096 paths", Value(sluice, "salt-dome --paths 2048 --test-paths 4096 --no-bound")),
            ("Three-factor gas, 20,000 and 20,000 paths", Value(sluice, "three-factor-gas --paths 20000 --test-paths 20000 --no-bound")),
        ];
        (double Seconds, string Output)[] times =
            Timed.SideBySide([new Timed(peer, ("OMP_NUM_THREADS", "2")), .. runs.Select(run => run.Command)], Rounds);
        Console.WriteLine($"The peer took {times[0].Seconds:F1} s and printed: {times[0].Output}");

        var table = new MarkdownTable("Run", "Value", "Seconds", "Peer's time over ours");
        foreach (((string label, _), (double seconds, string output)) in runs.Zip(times[1..]))
            table.Add(label, Estimate(JsonNode.Parse(output)!, "value", "standard_error"), $"{seconds:F2}",
                $"{times[0].Seconds / seconds:F1}");
        return table.ToString();
    }

    public static string CostOfBound(string sluice)
    {
        var table = new MarkdownTable("Example", "Value", "Upper bound", "Gap", "Seconds", "Over the time with `--no-bound`");
        foreach (string name in (string[])["dam-4-periods", "dam-224-periods", "salt-dome",
            "salt-dome-switching", "gas-law-cavern", "three-factor-gas"])
        {
            (double Seconds, string Output)[] times = Timed.SideBySide([Value(sluice, name), Value(sluice, $"{name} --no-bound")], Rounds);
            JsonNode result = JsonNode.Parse(times[0].Output)!;
            table.Add($"`{name}`", Estimate(result, "value", "standard_error"),
                Estimate(result, "upper_bound", "upper_bound_standard_error"),
                $"{100 * (((double)result["upper_bound"]! / (double)result["value"]!) - 1):F2}%",
                    $"{times[0].Seconds:F2}", $"{times[0].Seconds / times[1].Seconds:F2}");
        }
        return table.ToString();
    }

    private static Timed Value(string sluice, string line, int threads = 2)
    {
        string[] words = line.Split(' ');
        return new Timed([sluice, "value", Checkout.PathOf($"examples/{words[0]}.yaml"), .. words[1..],
            "--threads", $"{threads}", "--json"]);
    }

    private static string Estimate(JsonNode result, string value, string error) =>
        $"{(double)result[value]!:G6} ± {(double)result[error]!:G2}";
}
