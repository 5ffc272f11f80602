using System.Text.Json;
using Sluice.Engine.Valuation;

namespace Sluice.Cluster.Tests.Running;

internal static class Bits
{
    /// <summary>Asserts that two results, with their tables and policies, agree in every bit.</summary>
    public static void AssertSame(Result expected, Result actual)
    {
        Assert.Equal(JsonSerializer.Serialize(expected, EngineJson.Options), JsonSerializer.Serialize(actual, EngineJson.Options));
        Assert.Equal(expected.Policy?.Arrays.Keys, actual.Policy?.Arrays.Keys);
        foreach ((string name, double[][] rows) in expected.Policy?.Arrays ?? new Dictionary<string, double[][]>())
        {
            double[][] others = actual.Policy!.Arrays[name];
            Assert.Equal(rows.Length, others.Length);
            Assert.All(rows, (row, i) => Assert.True(row.AsSpan().SequenceEqual(others[i]), $"Row {i} of {name} differs."));
        }
    }
}
