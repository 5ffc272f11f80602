using Sluice.Cases;
using Sluice.Cluster.Tests.Processes;
using Sluice.Engine.Hosting;
using Sluice.Engine.Valuation;
using Sluice.Grains.Silos;
using Sluice.Silo;
using static Sluice.Cluster.Tests.Eventually;

namespace Sluice.Cluster.Tests.Running;

public sealed class MethodBitsTests
{
    [Fact]
    public async Task Every_method_for_a_store_gives_the_same_bits_on_threads_and_on_silos()
    {
        string[] small = ["time.steps=10", "method.paths=3301", "method.test_paths=1024", "method.nodes=40", "method.bound=false"];
        string[][] variants =
        [
            ["method.name=regress-later"],
            ["method.name=regress-later", "method.iteration=performance", "method.degree=3"],
            ["method.name=regress-later", "method.iteration=backward-paths"],
            ["method.name=control-randomisation"],
            ["method.name=control-randomisation", "method.iteration=performance"],
            ["method.name=quasi-simulation", "storage.switching_cost=0.1", "storage.max_switches=2"],
            ["method.name=backwash"],
            ["method.name=lattice"],
        ];
        await using var cluster = new LocalCluster(new SiloResources { Cores = 1 });
        await cluster.GrowAsync(2, Cancellation);
        foreach (string[] variant in variants)
        {
            Job job = CaseFile.Load(Child.Source("examples/salt-dome.yaml"), [.. small, .. variant]).Job;
            Result expected = new ThreadHost(1).Value(job, null, Cancellation);
            Bits.AssertSame(expected, new ThreadHost(3).Value(job, null, Cancellation));
            Bits.AssertSame(expected, await cluster.Host.ValueAsync(job, null, Cancellation));
        }
    }
}
