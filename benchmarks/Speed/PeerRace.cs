using static Sluice.Benchmarks.Speed.ValueCommand;

namespace Sluice.Benchmarks.Speed;

/// <summary>Whole runs of a published <c>sluice</c> against StOpt, start-up included.</summary>
internal static class PeerRace
{
    public const string SaltDome = "salt-dome --no-bound --paths 20000 --test-paths 100000";
    private const double Optimum = 13.8457, PeersValue = 13.77;
    private const int Rounds = 5, Seeds = 5;

    public static string Run(string sluice, string[] peer)
    {
        // One block of test paths is enough to time, since each value is then confirmed on a million.
        int fewest = FewestPaths(sluice);
        string cheap = $"salt-dome --no-bound --paths {fewest} --test-paths 1024";
        (string Label, string Line, bool Confirmed)[] runs =
        [
            ("Salt dome, 20,000 and 100,000 paths", SaltDome, true),
            ($"Salt dome, {fewest:N0} and 1,024 paths", cheap, true),
            ("Three-factor gas, 20,000 and 20,000 paths", "three-factor-gas --no-bound --paths 20000 --test-paths 20000", false),
        ];
        (double Seconds, string Output)[] times =
            Timed.SideBySide([new Timed(peer, ("OMP_NUM_THREADS", "2")), .. runs.Select(run => Of(sluice, run.Line))], Rounds);

        var table = new MarkdownTable("Run", "Value", "On 1,000,000 test paths", "Of the optimum", "Seconds", "StOpt's time over ours");
        foreach (((string label, string line, bool confirmed), (double seconds, string output)) in runs.Zip(times[1..]))
        {
            string? large = confirmed ? Of(sluice, $"{line[..line.LastIndexOf(' ')]} 1000000").Run().Output : null;
            table.Add(label, Value(output), large is null ? "" : Value(large),
                large is null ? "" : $"{100 * Field(large, "value") / Optimum:F2}%", $"{seconds:F2}", $"{times[0].Seconds / seconds:F1}");
        }
        return $"StOpt took {times[0].Seconds:F1} s and printed `{times[0].Output.Trim().ReplaceLineEndings(" ")}`.\n\n{table}";
    }

    // The first power of two at which every seed's policy beats the peer's by three standard errors, so no lucky seed decides.
    private static int FewestPaths(string sluice)
    {
        bool Reaches(int paths, int seed) =>
            Of(sluice, $"salt-dome --no-bound --paths {paths} --test-paths 32768 --seed {seed}").Run().Output is var output
            && Field(output, "value") - (3 * Field(output, "standard_error")) >= PeersValue;

        return Enumerable.Range(5, 10).Select(power => 1 << power)
            .First(paths => Enumerable.Range(1, Seeds).All(seed => Reaches(paths, seed)));
    }
}
