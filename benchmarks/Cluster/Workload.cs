using System.Text;
using Sluice.Cases;
using Sluice.Cases.Campaigns;

namespace Sluice.Benchmarks.Cluster;

/// <summary>What the cluster is measured on.</summary>
internal static class Workload
{
    public const int Members = 1000;
    public const string SweptKey = "factors.price.volatility";

    private const string SmallCase = """
        version: 1
        time: {steps: 12, years: 1}
        factors:
          price: {model: log-ou, initial: 3, level: 3, reversion: 5, volatility: 1}
        storage: {max: 4, initial: 0, inject: 1, withdraw: 2}
        method: {paths: 4000, test_paths: 4000, bound: false}
        """;

    public static CaseBundle Storage => Example("salt-dome", "method.paths=800000", "method.test_paths=1200000");

    public static CaseBundle Reservoirs => Example("twenty-reservoirs", "method.gap=1e-4", "method.vertices=600");

    /// <summary>A campaign's member, so small that the service's own costs show.</summary>
    public static CaseBundle Small =>
        new("case.yaml", new Dictionary<string, byte[]> { ["case.yaml"] = Encoding.UTF8.GetBytes(SmallCase) }, []);

    /// <summary>Values for <see cref="SweptKey"/>.</summary>
    public static string[] Swept(int members) => [.. Enumerable.Range(0, members).Select(i => $"{0.5 + (0.005 * i):0.000}")];

    private static CaseBundle Example(string name, params string[] set)
    {
        string path = Checkout.PathOf($"examples/{name}.yaml");
        return CaseBundle.Of(path, CaseFile.Load(path, set), set);
    }
}
