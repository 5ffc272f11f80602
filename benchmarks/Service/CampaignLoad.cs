using System.Diagnostics;
using System.Net.Http.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace Sluice.Benchmarks.Service;

/// <summary>
/// Five tenants submit 1,000 small valuations to two silo processes on Azurite, while a sixth submits one at a time.
/// Fails if any is lost, counted twice or differs from a local run, or if a silo is voted dead.
/// </summary>
internal sealed class CampaignLoad(string sluice, string folder, HttpClient http, string admin)
{
    private const int Tenants = 5, Members = 200;
    private const string Case = """
        version: 1
        time: {steps: 12, years: 1}
        factors:
          price: {model: log-ou, initial: 3, level: 3, reversion: 5, volatility: 1}
        storage: {max: 4, initial: 0, inject: 1, withdraw: 2}
        method: {paths: 4000, test_paths: 4000, bound: false}
        """;

    private const string SweptKey = "factors.price.volatility";
    private static readonly string[] Swept = [.. Enumerable.Range(0, Members).Select(i => $"{0.5 + (0.005 * i):0.000}")];
    private static readonly object[] Files = [new { name = "case.yaml", text = Case }];

    public static int Run(string[] arguments)
    {
        if (arguments is not [var sluice])
        {
            Console.Error.WriteLine("Name the published command, such as OUT/sluice.");
            return 2;
        }
        DirectoryInfo folder = Directory.CreateTempSubdirectory("sluice-");
        using Process cluster = Process.Start(new ProcessStartInfo("bash", [Checkout.PathOf("deploy/local.sh"), "2", "--threads", "1"])
        {
            RedirectStandardOutput = true,
            Environment =
                { ["SLUICE"] = Path.GetFullPath(sluice), ["SLUICE_DATA"] = folder.FullName, ["SLUICE_URL"] = "http://127.0.0.1:0" },
        })!;
        try
        {
            Match ready = Regex.Match(cluster.StandardOutput.ReadLine() ?? "", @"SLUICE_URL=(\S+) SLUICE_ADMIN_KEY=(\S+)");
            using var http = new HttpClient { BaseAddress = new Uri($"{ready.Groups[1].Value}/v1/") };
            return new CampaignLoad(sluice, folder.FullName, http, ready.Groups[2].Value).MeasureAsync().GetAwaiter().GetResult() ? 0 : 1;
        }
        finally
        {
            cluster.Kill(entireProcessTree: true);
            cluster.WaitForExit();
            folder.Delete(recursive: true);
        }
    }

    private async Task<bool> MeasureAsync()
    {
        string[] keys = new string[Tenants + 1];
        for (int tenant = 0; tenant < keys.Length; tenant++)
            keys[tenant] = (string)(await CallAsync(admin, "tenants", new { name = $"tenant-{tenant}" }))["key"]!;
        List<double> idle = [], busy = [];
        for (int i = 0; i < 9; i++)
            idle.Add(await TimeSmallJobAsync(keys[^1]));

        var clock = Stopwatch.StartNew();
        string[] ids = await Task.WhenAll(keys.Take(Tenants).Select(async (key, tenant) => (string)(await CallAsync(key, "campaigns", new
        {
            files = Files,
            set = new[] { $"method.seed={tenant}" },
            sweep = new Dictionary<string, string[]> { [SweptKey] = Swept },
        }))["id"]!));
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
            JsonNode remote = await CallAsync(keys[tenant], $"jobs/{ids[tenant]}/result");
            same += Values(remote).Zip(Values(RunLocally(tenant))).Count(pair => pair.First is not null && pair.First == pair.Second);
            counted += (int)(await CallAsync(keys[tenant], "me"))["tenant"]!["usage"]!["succeeded"]!;
            ends.Add((DateTimeOffset)(await CallAsync(keys[tenant], $"jobs/{ids[tenant]}"))["finished"]!);
        }
        int lineUps = samples.Select(sample => string.Join(' ', sample.Silos.Select(silo => silo!["address"]))).Distinct().Count();
        int suspicions = Directory.GetFiles(folder, "silo-*.log")
            .Sum(log => File.ReadLines(log).Count(line => line.Contains("response for probe")));

        var table = new MarkdownTable("Measure", "Result");
        table.Add("Time for all", $"{seconds:0} s, {Tenants * Members / seconds:0.0} valuations a second");
        table.Add("Values with the bits of a local run", $"{same:N0} of {Tenants * Members:N0}");
        table.Add("Counted in the tenants' use", $"{counted:N0}");
        table.Add("First to last campaign finishing", $"{(ends.Max() - ends.Min()).TotalSeconds:0.0} s");
        table.Add("A sixth tenant's job, idle cluster", $"median {Median(idle):0.00} s");
        table.Add("The same during the campaigns", $"median {Median(busy):0.00} s, at most {busy.Max():0.00} s, of {busy.Count}");
        table.Add("Both silos' heaps, least in each fifth of the run",
            string.Join(", ", Heaps(samples).Select(heap => $"{heap.Min():0}")) + " MB");
        table.Add("The same, greatest", string.Join(", ", Heaps(samples).Select(heap => $"{heap.Max():0}")) + " MB");
        table.Add("Changes of membership, and missed probes", $"{lineUps - 1}, {suspicions}");
        Console.WriteLine(table);
        return same == Tenants * Members && counted == same && lineUps == 1;
    }

    private static double Median(List<double> values) => values.Order().ElementAt(values.Count / 2);

    private static IEnumerable<double?> Values(JsonNode result) =>
        result["tables"]!["campaign"]!["value"]!.AsArray().Select(value => (double?)value);

    private static IEnumerable<IEnumerable<double>> Heaps(List<(int Done, JsonArray Silos)> samples) => samples.GroupBy(
        sample => Math.Min(4, 5 * sample.Done / (Tenants * Members)), sample =>
            sample.Silos.Sum(silo => (double)silo!["heap_bytes"]!) / (1 << 20));

    private async Task WatchAsync(List<(int, JsonArray)> samples)
    {
        for (int left = 1; left > 0;)
        {
            await Task.Delay(samples.Count == 0 ? 2000 : 500);
            JsonNode cluster = await CallAsync(admin, "cluster");
            left = (int)cluster["unfinished"]!;
            samples.Add(((Tenants * Members) - left, cluster["silos"]!.AsArray()));
        }
    }

    private async Task<double> TimeSmallJobAsync(string key)
    {
        var clock = Stopwatch.StartNew();
        JsonNode job = await CallAsync(key, "jobs", new { files = Files });
        for (; job["finished"] is null; job = await CallAsync(key, $"jobs/{job["id"]}"))
            await Task.Delay(50);
        return job["result"] is null ? throw new InvalidOperationException(job.ToJsonString()) : clock.Elapsed.TotalSeconds;
    }

    private JsonNode RunLocally(int seed)
    {
        string path = Path.Combine(folder, "case.yaml");
        File.WriteAllText(path, Case);
        string[] flags = ["campaign", path, "--seed", $"{seed}", "--sweep", $"{SweptKey}={string.Join(',', Swept)}", "--json"];
        using Process run = Process.Start(new ProcessStartInfo(sluice, flags) { RedirectStandardOutput = true })!;
        return JsonNode.Parse(run.StandardOutput.ReadToEnd())!;
    }

    private async Task<JsonNode> CallAsync(string key, string route, object? body = null)
    {
        using var request = new HttpRequestMessage(body is null ? HttpMethod.Get : HttpMethod.Post, route)
        {
            Content = body is null ? null : JsonContent.Create(body),
            Headers = { Authorization = new("Bearer", key) },
        };
        using HttpResponseMessage response = await http.SendAsync(request);
        return JsonNode.Parse(await response.EnsureSuccessStatusCode().Content.ReadAsStringAsync())!;
    }
}
