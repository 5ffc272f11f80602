using Sluice.Cases;
using Sluice.Cluster.Tests.Processes;
using Sluice.Engine.Processes;
using Sluice.Engine.Valuation;
using Sluice.Grains.Silos;
using Sluice.Silo;
using static Sluice.Cluster.Tests.Eventually;

namespace Sluice.Cluster.Tests.Running;

/// <summary>A silo of two cores by itself, and three such silos.</summary>
public sealed class RealClusters : IAsyncLifetime
{
    internal LocalCluster One { get; } = new(new SiloResources { Cores = 2 });

    internal LocalCluster Three { get; } = new(new SiloResources { Cores = 2 });

    public async ValueTask InitializeAsync() => await Task.WhenAll(One.GrowAsync(1, Cancellation), Three.GrowAsync(3, Cancellation));

    public async ValueTask DisposeAsync()
    {
        await One.DisposeAsync();
        await Three.DisposeAsync();
    }
}

/// <summary>One thread, several threads, one silo and three silos give the same bits.</summary>
public sealed class SameBitsTests(RealClusters clusters) : IClassFixture<RealClusters>
{
    [Theory]
    [InlineData("method.iteration=value")]
    [InlineData("method.iteration=performance", "storage.switching_cost=0.1", "storage.flow=full-rate")]
    [InlineData("time={start: 2027-03-01, end: 2027-04-01, step: 1 day, zone: Europe/London}",
        "factors.price={model: forward, curve: 3, drivers: [{reversion: 9, volatility: 1}, {reversion: 0, volatility: 0.2}]}")]
    public Task For_the_grid_method_and_its_bound(params string[] variant) => AssertSameAsync(
        "tests/Cluster.Tests/Processes/cavern.yaml",
        ["time.steps=24", "method.paths=9001", "method.test_paths=7001", "method.bound=true", .. variant],
        new ThreadHost(2), clusters.One.Host);

    [Theory]
    [InlineData("storage.auction={every: 5, prices: hidden}", "method.detail=true")]
    [InlineData("storage.auction={every: 5, prices: published}", "storage.switching_cost=0.1")]
    public Task Under_an_auction(params string[] variant) => AssertSameAsync(
        "tests/Cluster.Tests/Processes/cavern.yaml",
        ["time.steps=12", "method.paths=901", "method.test_paths=701", "method.nodes=12", "method.bound=true", .. variant],
        new ThreadHost(2), clusters.One.Host);

    [Theory]
    [InlineData("method.name=regress-later")]
    [InlineData("method.name=regress-later", "method.iteration=performance", "method.degree=3")]
    [InlineData("method.name=regress-later", "method.iteration=backward-paths")]
    [InlineData("method.name=control-randomisation")]
    [InlineData("method.name=control-randomisation", "method.iteration=performance")]
    [InlineData("method.name=quasi-simulation", "storage.switching_cost=0.1", "storage.max_switches=2")]
    [InlineData("method.name=backwash")]
    [InlineData("method.name=lattice")]
    public Task For_every_other_method_for_a_store(params string[] variant) => AssertSameAsync(
        "examples/salt-dome.yaml",
        ["time.steps=10", "method.paths=3301", "method.test_paths=1024", "method.nodes=40", "method.bound=false", .. variant],
        new ThreadHost(3));

    [Theory]
    [InlineData("mine", "grid")]
    [InlineData("two-pumped-reservoirs", "regress-later")]
    [InlineData("mine", "control-randomisation")]
    public Task For_every_control_method(string example, string method) => AssertSameAsync(
        $"examples/{example}.yaml", ["time.steps=6", $"method={{name: {method}, paths: 2101, test_paths: 1301, detail: true}}"]);

    [Fact]
    public async Task For_a_history_and_its_model_check()
    {
        Job job = CaseFile.Load(
            Child.Source("tests/Cluster.Tests/Processes/cavern.yaml"),
            ["time={start: 2027-03-01, end: 2027-03-08, step: day}", "method.paths=901", "method.test_paths=701"]).Job;
        var random = new Random(1);
        var history = new Observations(-200, [.. Enumerable.Range(0, 200).Select(_ => (double?)(3 + random.NextDouble()))]);
        job = job with { Problem = job.Problem with { Factors = [new HistoryFactor("price", history)] } };
        Result expected = new ThreadHost(1).Value(job, null, Cancellation);
        Assert.Contains(expected.Tables, table => table.Name == "model_check");
        Bits.AssertSame(expected, await clusters.Three.Host.ValueAsync(job, null, Cancellation));
    }

    private async Task AssertSameAsync(string path, string[] overrides, params IHost[] others)
    {
        Job job = CaseFile.Load(Child.Source(path), overrides).Job;
        Result expected = new ThreadHost(1).Value(job, null, Cancellation);
        Assert.True(expected.Policy is not null || expected.Method == "lattice");
        foreach (IHost host in others.Append(clusters.Three.Host))
            Bits.AssertSame(expected, await host.ValueAsync(job, null, Cancellation));
    }
}
