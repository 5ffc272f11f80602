using Sluice.Cases;
using Sluice.Cluster.Tests.Processes;
using Sluice.Engine.Hosting;
using Sluice.Engine.Valuation;
using Sluice.Grains.Silos;
using Sluice.Silo;
using static Sluice.Cluster.Tests.Eventually;

namespace Sluice.Cluster.Tests.Running;

public sealed class ControlTests
{
    [Fact]
    public async Task Two_silos_give_the_bits_of_one_thread_for_every_control_method()
    {
        await using var cluster = new LocalCluster(new SiloResources { Cores = 1 });
        await cluster.GrowAsync(2, Cancellation);
        foreach ((string example, string method) in new[] { ("mine", "grid"), ("two-pumped-reservoirs", "regress-later"),
            ("mine", "control-randomisation") })
        {
            Job job = Case.Load(Child.Source($"examples/{example}.yaml"), "time.steps=6",
                $"method={{name: {method}, paths: 2101, test_paths: 1301, detail: true}}");
            Bits.AssertSame(new ThreadHost(1).Value(job, null, Cancellation), await cluster.Host.ValueAsync(job, null, Cancellation));
        }
    }
}
