using System.Text.Json.Nodes;
using Sluice.Cases.Results;
using Sluice.Engine.Numerics;
using Sluice.Engine.Processes;
using Sluice.Engine.Solving;
using Sluice.Engine.Storage;
using Sluice.Engine.Valuation;

namespace Sluice.Cli.Tests;

public sealed class OperatingTests : IDisposable
{
    private const string Dated = """
        version: 1
        time: {start: 2027-01-01, end: 2027-01-05, step: day}
        factors:
          price: {model: forward, curve: {file: ../price.csv, column: price}, drivers: [{name: spot, reversion: 90, volatility: 2}]}
        storage: {max: 1, initial: 0, inject: 1, withdraw: 1}
        method: {paths: 2000, test_paths: 2000}
        """;

    private static readonly string Samples = Path.Combine(AppContext.BaseDirectory, "Samples");
    private readonly Desk desk = new();

    public void Dispose() => desk.Dispose();

    [Fact]
    public async Task A_folder_of_results_repeats_its_run_decides_and_backtests()
    {
        const string Curve = "date,price\n2027-01-01,10\n2027-01-02,30\n2027-01-03,20\n2027-01-04,50\n";
        desk.Write("cases/dated.yaml", Dated);
        desk.Write("price.csv", Curve);

        // The folder holds the case's own price.csv, which a table of the same name must not replace.
        JsonNode printed = (await desk.RunAsync("value ~/cases/dated.yaml --seed 5 --json --out ~/")).Json;
        JsonNode saved = JsonNode.Parse(File.ReadAllText(desk.PathOf("result.json")));
        Assert.Equal(Curve, File.ReadAllText(desk.PathOf("price.csv")));
        Assert.Equal(((double)printed["value"], 5, Dated), ((double)saved["value"], (int)saved["seed"], (string)saved["case"]));
        Assert.All(saved["files"].AsArray(), file => Assert.True(File.Exists(desk.PathOf((string)file))));
        Assert.StartsWith("step,date,mean,p05", File.ReadAllText(desk.PathOf("sluice-price.csv")));
        Assert.Empty(Directory.GetFiles(desk.PathOf(""), "*.tmp", SearchOption.AllDirectories));

        File.Delete(desk.PathOf("price.csv"));
        string again = string.Join(' ', saved["reproduce"].AsArray().Select(word => (string)word)).Replace("inputs/", "~/inputs/");
        Assert.True(JsonNode.DeepEquals(printed, (await desk.RunAsync($"{again} --json")).Json));

        JsonNode decision = (await desk.RunAsync("decide ~/ --date 2027-01-02 --inventory 1 --price 31 --json")).Json;
        Assert.Equal((1, "withdraw", -1, 31),
            ((int)decision["step"], (string)decision["action"], (double)decision["flow"], (double)decision["discounted_cash"]));

        // The last price falls instead of rising, so the second purchase loses 5, which foresight avoids.
        desk.Write("history.csv", "day;close\n01.03.2019;11\n02.03.2019;29\n03.03.2019;21\n04.03.2019;16\n");
        JsonNode backtest = (await desk.RunAsync("backtest ~/policy.zip ~/history.csv --start 2019-03-01 --json")).Json;
        Assert.Equal((13, 18), ((double)backtest["earned"], (double)backtest["perfect_foresight"]));
    }

    [Fact]
    public void A_saved_and_reloaded_policy_earns_the_same_bits()
    {
        Job job = Sluice.Cases.CaseFile.Load(desk.PathOf("random.yaml"), ["storage.switching_cost=0.1", "storage.loss=0.01"]).Job;
        Result result = Valuer.Value(job.Problem, job.Settings with { TestPaths = 1000 }, 1, TestContext.Current.CancellationToken);
        using var file = new MemoryStream();
        PolicyFile.Write(file, result.Policy);
        Assert.Equal(Earned(result.Policy), Earned(PolicyFile.Read(file, "policy")));

        // The restored policy takes the moves that the valuation's own run took.
        Assert.Equal(result.Tables.Single(table => table.Name == "schedule").Columns[^1].Numbers.Sum().Value,
            Earned(PolicyFile.Read(file, "policy")), 1e-10);
    }

    [Fact]
    public void A_policy_of_format_1_still_earns_what_it_did()
    {
        JsonNode schedule = JsonNode.Parse(File.ReadAllText(Path.Combine(Samples, "result-1.json")))["tables"]["schedule"];
        double earned = Earned(PolicyFile.Read(Path.Combine(Samples, "policy-1.zip")));
        Assert.Equal(schedule["cash"].AsArray().Sum(cash => (double)cash), earned, 1e-9);
    }

    // The sample is of three periods of three hours, with hidden prices in two regimes. It stores at 95% each way.
    [Fact]
    public async Task An_auctions_policy_of_format_1_still_plans_and_earns_what_it_did()
    {
        File.Copy(Path.Combine(Samples, "auction-policy-1.zip"), desk.PathOf("policy.zip"));
        JsonNode schedule = (await desk.RunAsync("decide ~/policy.zip --step 3 --inventory 1 --price 52 --json")).Json["schedule"];
        Assert.Equal([0, -1, 1], schedule["flow"].AsArray().Select(flow => (double)flow));
        Assert.Equal((0.7 * 88) + (0.3 * 45), (double)schedule["expected_price"][0], 1e-9);

        int[] prices = [40, 34, 52, 88, 120, 66, 42, 135, 57];
        desk.Write("history.csv", "time,price\n" + string.Concat(prices.Select((price, hour) => $"2027-06-07 0{hour}:00,{price}\n")));
        JsonNode backtest = (await desk.RunAsync("backtest ~/policy.zip ~/history.csv --json")).Json;
        Assert.Equal((0.95 * (88 + 120 + 135)) - ((40 + 66 + 42) / 0.95), (double)backtest["earned"], 1e-9);
    }

    [Fact]
    public async Task Published_prices_are_given_as_a_list_and_a_bid_curve_needs_no_price()
    {
        desk.Write("auction.yaml", Desk.Random.Replace("withdraw: 2", "withdraw: 2, auction: {every: 3, prices: published}"));
        Assert.Equal(0, (await desk.RunAsync("value ~/auction.yaml --out ~/out")).Exit);
        JsonNode schedule = (await desk.RunAsync("decide ~/out --step 9 --inventory 0 --price 2,1,5 --json")).Json["schedule"];
        Assert.Equal([1, 1, -2], schedule["flow"].AsArray().Select(flow => (double)flow));
        Assert.Contains("needs 3 values, not 2", (await desk.RunAsync("decide ~/out --step 9 --inventory 0 --price 2,1")).Errors);

        File.Copy(Path.Combine(Samples, "policy-1.zip"), desk.PathOf("policy.zip"));
        Outcome curve = await desk.RunAsync("decide ~/policy.zip --step 3 --inventory 1 --mode idle");
        Assert.Contains("from_price  to_price  action", curve.Text);
    }

    [Fact]
    public async Task Every_field_of_a_result_of_format_1_is_still_written()
    {
        static IEnumerable<string> Fields(JsonNode node) =>
            node is JsonObject fields ? fields.SelectMany(field =>
                Fields(field.Value).Select(below => $"{field.Key}.{below}").Prepend(field.Key)) : [];
        Assert.Equal(0, (await desk.RunAsync("value ~/random.yaml --out ~/out")).Exit);
        Assert.Empty(Fields(JsonNode.Parse(File.ReadAllText(Path.Combine(Samples, "result-1.json"))))
            .Except(Fields(JsonNode.Parse(File.ReadAllText(desk.PathOf("out/result.json"))))));
    }

    [Theory]
    [InlineData("decide ~/nothing --step 0", "there is no such file")]
    [InlineData("decide ~/prices.csv --step 0", "not a policy file")]
    [InlineData("decide ~/known.yaml --step 0", "none has 'model: history'")]
    [InlineData("decide ~/damaged.zip --step 0", "damaged")]
    [InlineData("decide ~/policy.zip --step 12", "from 0 to 11")]
    [InlineData("decide ~/policy.zip --step 3 --inventory 1,5 --price 3", "'1,5' is not a number")]
    [InlineData("decide ~/policy.zip --step 3 --price 3", "Give it as --inventory NUMBER.")]
    [InlineData("decide ~/policy.zip --step 3 --inventory 1 --price 3,5", "'3,5' is not a number")]
    [InlineData("decide ~/policy.zip --step 3 --inventory 1 --price 3 --mode idel", "--mode: there is no mode 'idel'.")]
    [InlineData("backtest ~/policy.zip ~/prices.csv", "prices.csv")]
    [InlineData("value ~/known.yaml --out ~/prices.csv", "cannot be used as the folder")]
    public async Task Bad_input_exits_2_and_says_why(string line, string message)
    {
        byte[] policy = File.ReadAllBytes(Path.Combine(Samples, "policy-1.zip"));
        File.WriteAllBytes(desk.PathOf("policy.zip"), policy);
        policy[policy.Length * 3 / 4] ^= 1;
        File.WriteAllBytes(desk.PathOf("damaged.zip"), policy);
        Outcome outcome = await desk.RunAsync(line);
        Assert.Equal((2, ""), (outcome.Exit, outcome.Output));
        Assert.Contains(message, outcome.Errors);
    }

    private static double Earned(StoredPolicy stored)
    {
        StoragePolicy policy = StoredStoragePolicy.Restore(stored);
        var run = new ForwardRun(policy, new PathSet(new RandomStream(1, Purpose.Testing), 1000));
        return run.Earnings.Value(run.Run(0, TestContext.Current.CancellationToken)).Value;
    }
}
