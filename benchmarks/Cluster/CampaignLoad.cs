using System.Diagnostics;
using System.Text.Json.Nodes;
using Sluice.Benchmarks.Speed;
using Sluice.Cases.Campaigns;

namespace Sluice.Benchmarks.Cluster;

/// <summary>
/// Five tenants submit 1,000 small valuations to two silo processes on Azurite, while a sixth submits one at a time.
/// Fails if any is lost, counted twice or differs from a local run, or if a silo is voted dead.
/// </summary>
internal sealed class CampaignLoad(string sluice, TrialCluster cluster)
{
    private const int Tenants = 5, Members = Workload.Members / Tenants;
    private readonly CaseBundle small = Workload.Small;

    public static string FromFiveTenants(string sluice)
    {
        using var cluster = new TrialCluster(sluice, 2);
        return new CampaignLoad(sluice, cluster).MeasureAsync().GetAwaiter().GetResult();
    }

    private async Task<string> MeasureAsync()
    {
        string[] keys = new string[Tenants + 1];
        for (int tenant = 0; tenant < keys.Length; tenant++)
            keys[tenant] = await cluster.AddTenantAsync($"tenant-{tenant}");
        List<double> idle = [], busy = [];
        for (int i = 0; i < 9; i++)
            idle.Add(await TimeSmallJobAsync(keys[^1]));

        var clock = Stopwatch.StartNew();
        string[] ids = await Task.WhenAll(keys.Take(Tenants).Select(SubmitAsync));
        List<(int Done, JsonArray Silos)> samples = [];
        Task watching = WatchAsync(samples);
        while (await Task.WhenAny(watching, Task.Delay(3000)) != watching)
            busy.Add(await TimeSmallJobAsync(keys[^1]));
        await watching;
        double seconds = clock.Elapsed.TotalSeconds;

        int same = 0, counted = 0;
        List<DateTimeOffset> ends = [];
        for (int tenant = 0; tenant < Tenants; tenant++)
        {
            JsonNode remote = await cluster.CallAsync(keys[tenant], $"jobs/{ids[tenant]}/result");
            same += Values(remote).Zip(Values(RunLocally(tenant))).Count(pair => pair.First is not null && pair.First == pair.Second);
            counted += (int)(await cluster.CallAsync(keys[tenant], "me"))["tenant"]!["usage"]!["succeeded"]!;
            ends.Add((DateTimeOffset)(await cluster.CallAsync(keys[tenant], $"jobs/{ids[tenant]}"))["finished"]!);
        }
        int lineUps = samples.Select(sample => string.Join(' ', sample.Silos.Select(silo => silo!["address"]))).Distinct().Count();
        int suspicions = Directory.GetFiles(cluster.Folder, "silo-*.log")
            .Sum(log => File.ReadLines(log).Count(line => line.Contains("response for probe")));

        var table = new MarkdownTable("Measure", "Result");
        table.Add("Time for all", $"{seconds:0} s, {Workload.Members / seconds:0.0} valuations a second");
        table.Add("Values with the bits of a local run", $"{same:N0} of {Workload.Members:N0}");
        table.Add("Counted in the tenants' use", $"{counted:N0}");
        table.Add("First to last campaign finishing", $"{(ends.Max() - ends.Min()).TotalSeconds:0.0} s");
        table.Add("A sixth tenant's job, idle cluster", $"median {Median(idle):0.00} s");
        table.Add("The same during the campaigns", $"median {Median(busy):0.00} s, at most {busy.Max():0.00} s, of {busy.Count}");
        table.Add("Both silos' heaps, least in each fifth of the run",
            string.Join(", ", Heaps(samples).Select(heap => $"{heap.Min():0}")) + " MB");
        table.Add("The same, greatest", string.Join(", ", Heaps(samples).Select(heap => $"{heap.Max():0}")) + " MB");
        table.Add("Changes of membership, and missed probes", $"{lineUps - 1}, {suspicions}");
        return same == Workload.Members && counted == same && lineUps == 1
            ? table.ToString()
            : throw new InvalidOperationException($"The campaigns went wrong.\n{table}");
    }

    private static double Median(List<double> values) => values.Order().ElementAt(values.Count / 2);

    private static IEnumerable<double?> Values(JsonNode result) =>
        result["tables"]!["campaign"]!["value"]!.AsArray().Select(value => (double?)value);

    private static IEnumerable<IEnumerable<double>> Heaps(List<(int Done, JsonArray Silos)> samples) => samples.GroupBy(
        sample => Math.Min(4, 5 * sample.Done / Workload.Members),
        sample => sample.Silos.Sum(silo => (double)silo!["heap_bytes"]!) / (1 << 20));

    private async Task WatchAsync(List<(int, JsonArray)> samples)
    {
        for (int left = 1; left > 0;)
        {
            await Task.Delay(samples.Count == 0 ? 2000 : 500);
            JsonNode now = await cluster.CallAsync(cluster.Admin, "cluster");
            left = (int)now["unfinished"]!;
            samples.Add((Workload.Members - left, now["silos"]!.AsArray()));
        }
    }

    private async Task<string> SubmitAsync(string key, int seed) => (string)(await cluster.CallAsync(key, "campaigns", new
    {
        files = new[] { new { name = small.Case, base64 = small.Files[small.Case] } },
        set = new[] { $"method.seed={seed}" },
        sweep = new Dictionary<string, string[]> { [Workload.SweptKey] = Workload.Swept(Members) },
    }))["id"]!;

    private async Task<double> TimeSmallJobAsync(string key) => (await cluster.ValueAsync(key, small, pollMilliseconds: 50)).Seconds;

    private JsonNode RunLocally(int seed)
    {
        string path = Path.Combine(cluster.Folder, small.Case), sweep = $"{Workload.SweptKey}={string.Join(',', Workload.Swept(Members))}";
        File.WriteAllBytes(path, small.Files[small.Case]);
        return JsonNode.Parse(new Timed([sluice, "campaign", path, "--seed", $"{seed}", "--sweep", sweep, "--json"]).Run().Output)!;
    }
}
