using Sluice.Cases;
using Sluice.Cluster.Tests.Processes;
using Sluice.Engine.Hosting;
using Sluice.Engine.Valuation;
using Sluice.Grains.Silos;
using Sluice.Silo;
using static Sluice.Cluster.Tests.Eventually;

namespace Sluice.Cluster.Tests.Running;

public sealed class SameBitsTests
{
    [Fact]
    public async Task One_thread_two_threads_one_silo_and_three_silos_give_the_same_bits()
    {
        string[] small = ["time.steps=24", "method.paths=9001", "method.test_paths=7001", "method.bound=true"];
        string[][] variants =
        [
            ["method.iteration=value"],
            ["method.iteration=performance", "storage.switching_cost=0.1", "storage.flow=full-rate"],
            ["time={start: 2027-03-01, end: 2027-04-01, step: 1 day, zone: Europe/London}",
                "factors.price={model: forward, curve: 3, drivers: [{reversion: 9, volatility: 1}, {reversion: 0, volatility: 0.2}]}"],
        ];
        Job[] jobs = Array.ConvertAll(
            variants, variant => CaseFile.Load(Child.Source("tests/Cluster.Tests/Processes/cavern.yaml"), [.. small, .. variant]).Job);
        Result[] expected = Array.ConvertAll(jobs, job => new ThreadHost(1).Value(job, null, Cancellation));
        Assert.All(expected, result => Assert.NotNull(result.Policy));
        async Task AssertSameAsync(IHost host)
        {
            foreach ((Job job, Result result) in jobs.Zip(expected))
                Bits.AssertSame(result, await host.ValueAsync(job, null, Cancellation));
        }

        await AssertSameAsync(new ThreadHost(2));
        await using var cluster = new LocalCluster(new SiloResources { Cores = 2 });
        await cluster.GrowAsync(1, Cancellation);
        await AssertSameAsync(cluster.Host);
        await cluster.GrowAsync(2, Cancellation);
        await AssertSameAsync(cluster.Host);
    }
}
