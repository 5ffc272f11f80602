using Microsoft.Extensions.DependencyInjection;
using Sluice.Cases;
using Sluice.Engine.Problems;
using Sluice.Engine.Valuation;
using Sluice.Grains.Silos;
using Sluice.Silo;
using static Sluice.Cluster.Tests.Eventually;

namespace Sluice.Cluster.Tests.Running;

public sealed class ReservoirTests
{
    private const string River = """
        time: {steps: 8}
        reservoirs:
          - {name: lake, to: pond, max: 600, initial: 380, final: 300, release_max: 160, production: 0.9 * release - 0.0012 * release^2,
             price: 50 + 20 * cos(step), inflow: {distribution: uniform, mean: 80, deviation: 30}}
          - {name: pond, max: 60, initial: 30, release_min: 25, release_max: 190, price: 20 + 9 * sin(step), terminal: 90 * sqrt(level),
             inflow: {distribution: lognormal, mean: 15, deviation: 6}}
        """;

    private const string HydroThermal = """
        time: {steps: 7}
        blocks: [0.4, 0.6]
        reservoirs:
          - {name: lake, to: pond, travel: 1, area: a, max: 90, initial: 50, release_max: 20, ramp: 8, min_level: {level: 20, penalty: 3},
             inflow: {outcomes: [&wet [0, 2, 5, 9, 14, 30], *wet, *wet, *wet, *wet, *wet, *wet]}}
          - {name: pond, area: b, max: 9, initial: 4, release_max: 25, production: 2 * sqrt(release)}
        areas:
          - {name: a, demand: {by_block: [16, 9]}, thermal: [{max: 6, cost: 5}], deficit: [{cost: 200}]}
          - {name: b, demand: 12, thermal: [{max: 8, cost: 9}], deficit: [{cost: 150}]}
        links: [{from: a, to: b, max: 4}, {from: b, to: a, max: 4}]
        pumps: [{from: pond, to: lake, area: b, max: 3, consumption: 1.3}]
        method: {vertices: 40}
        """;

    [Fact]
    public async Task Threads_and_any_number_of_silos_give_the_same_bits()
    {
        Job system = CaseFile.Parse("system.yaml", HydroThermal, new Dictionary<string, byte[]>(), []).Job;
        Job[] jobs =
        [
            JobOf("method.vertices=64"), JobOf("method.name=simplicial-queue", "method.vertices=80"),
            system with { Settings = system.Settings with { TestPaths = 64 } },
            system with { Settings = system.Settings with { TestPaths = 64, Method = "simplicial-batch" } },
        ];
        Result[] expected = [.. jobs.Select(job => new ThreadHost(2).Value(job, null, Cancellation))];
        await using var cluster = new LocalCluster(new SiloResources { Cores = 1 });
        IEnumerable<ReplicaTable> Tables() => cluster.Silos.Select(silo => silo.Services.GetRequiredService<ReplicaTable>());
        foreach (int more in new[] { 1, 2 })
        {
            await cluster.GrowAsync(more, Cancellation);
            foreach ((Job job, Result result) in jobs.Zip(expected))
                Bits.AssertSame(result, await cluster.Host.ValueAsync(job, null, Cancellation).WaitAsync(Limit, Cancellation));
        }

        Assert.Equal(3, Tables().Count(replicas => replicas.Load().BlocksRun > 0));
        await HoldsAsync(() => Tables().All(replicas => replicas.Load().Jobs == 0));
        ProblemException fault = await Assert.ThrowsAsync<ProblemException>(
            () => cluster.Host.ValueAsync(JobOf("reservoirs[1].release_min=190"), null, Cancellation).WaitAsync(Limit, Cancellation));
        Assert.Contains("shortfall", fault.Cause);
    }

    [Fact]
    public async Task A_silo_that_loses_the_job_in_the_middle_changes_no_bit()
    {
        Job job = JobOf("method.vertices=200", "method.gap=1e-7");
        await using var cluster = new LocalCluster(new SiloResources { Cores = 1 });
        await cluster.GrowAsync(2, Cancellation);
        ReplicaTable[] tables = [.. cluster.Silos.Select(silo => silo.Services.GetRequiredService<ReplicaTable>())];

        Task<Result> running = cluster.Host.ValueAsync(job, null, Cancellation);
        await HoldsAsync(() => running.IsCompleted || Array.TrueForAll(tables, replicas => replicas.Load().BlocksRun > 20));
        tables.Single(replicas => replicas.Load() is { Jobs: 1, Coordinating: 0 }).Dispose();

        Bits.AssertSame(new ThreadHost(1).Value(job, null, Cancellation), await running.WaitAsync(Limit, Cancellation));
    }

    private static Job JobOf(params string[] overrides) =>
        CaseFile.Parse("river.yaml", River, new Dictionary<string, byte[]>(), ["method.test_paths=512", .. overrides]).Job;
}
