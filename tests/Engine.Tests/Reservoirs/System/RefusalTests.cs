using Sluice.Cases;

namespace Sluice.Engine.Tests.Reservoirs;

public class RefusalTests
{
    [Theory]
    [InlineData("final: 9, inflow: 1", "reservoirs[1].final",
        "'b' cannot be as high as 9 at step 3. With every earlier limit met, the shortfall is 1.")]
    [InlineData("min: [0, 0, 8.25, 0], inflow: 1", "reservoirs[1].min", "at step 2. With every earlier limit met, the shortfall is 1.25.")]
    [InlineData("release_min: 2, inflow: {outcomes: [[0, 9], [0, 9], [0.5, 9]]}", "reservoirs[1].release_min",
        "'b' runs dry by step 3 under the worst inflows. With every earlier limit met, the shortfall is 0.5.")]
    [InlineData("release_min: 2, final: 0", "reservoirs[1].release_min", "the shortfall is 1. Lower it.")]
    [InlineData("inflow: -2", "reservoirs[1].inflow", "'b' runs dry by step 3. With every earlier limit met, the shortfall is 1.")]
    [InlineData("inflow: [0, 0, -9], release_min: 0.5", "reservoirs[1].inflow", "the shortfall is 5.5.")]
    [InlineData("min: 3, release_min: 1", "reservoirs[1].min", "the shortfall is 1. Lower it, or lower the release_min of 'b'.")]
    [InlineData("final: 6", "reservoirs[1].final", "the shortfall is 1. Lower it.")]
    [InlineData("spill: false, inflow: [0, 0, 17]", "reservoirs[1].max",
        "as low as 10 at step 3. With every earlier limit met, the shortfall is 3.")]
    [InlineData("spill: false, final: 5, inflow: {outcomes: [[0], [0], [0, 4.5]]}", "reservoirs[1].final", "the shortfall is 0.5.")]
    [InlineData("final: 11", "reservoirs[1].final", "It is 1 over")]
    [InlineData("min: 6", "reservoirs[1].initial", "It is 1 short. There is no way back by step 1")]
    [InlineData("min: [0, 0, 0]", "reservoirs[1].min", "needs 4 entries")]
    [InlineData("release_min: 5", "reservoirs[1].release_min", "above release_max")]
    [InlineData("to: b", "reservoirs[1].to", "circle: b to b")]
    [InlineData("to: aa", "reservoirs[1].to", "Did you mean 'a'?")]
    [InlineData("spil: true", "reservoirs[1].spil", "Did you mean 'spill'?")]
    [InlineData("spill_cost: -1", "reservoirs[1].spill_cost", "0 or more")]
    [InlineData("production: release^2", "reservoirs[1].production", "must be concave")]
    [InlineData("production: floor(release)", "reservoirs[1].production", "must be concave")]
    [InlineData("production: log(release)", "reservoirs[1].production", "release = 0")]
    [InlineData("production: release * level", "reservoirs[1].production", "typical head")]
    [InlineData("production: {points: [[0, 0], [2, 1], [4, 4]]}", "reservoirs[1].production.points[1]", "must be concave")]
    [InlineData("production: {points: [[0, 0], [3, 1]]}", "reservoirs[1].production.points", "cover releases from 0 to 3")]
    [InlineData("production: {points: [[0, 0], [4]]}", "reservoirs[1].production.points[1]", "a pair")]
    [InlineData("terminal: level^2", "reservoirs[1].terminal", "must be concave")]
    [InlineData("price: gas", "reservoirs[1].price", "only the inflows are random")]
    [InlineData("inflow: {outcomes: [[1], [1]]}", "reservoirs[1].inflow.outcomes", "each of the 3 steps")]
    [InlineData("inflow: {outcomes: [[1], [], [1]]}", "reservoirs[1].inflow.outcomes[1]", "at least one")]
    [InlineData("inflow: {distribution: lognormal, mean: 0, deviation: 1}", "reservoirs[1].inflow.mean", "above 0")]
    [InlineData("inflow: {outcome: [[1]]}", "reservoirs[1].inflow.outcome", "Did you mean 'outcomes'?")]
    public void A_fault_in_a_reservoir_is_named_at_its_line(string keys, string key, string cause)
    {
        string message = Refusal($"  - {{name: b, max: 10, initial: 5, release_max: 4, {keys}}}");

        Assert.StartsWith($"case.yaml:5: {key}:", message);
        Assert.Contains(cause, message);
    }

    [Theory]
    [InlineData("  - {name: a, max: 1, initial: 0, release_max: 1}", "already a reservoir named 'a'")]
    [InlineData("  - {name: b, max: 1, initial: 0}", "needs the key 'release_max'")]
    [InlineData("terminal: a^2", "terminal: must be concave")]
    [InlineData("inflow_correlation: 2", "from 0 to 1")]
    [InlineData("method: {name: simplicial-mc, vertices: 1}", "at least the 2 corners")]
    [InlineData("method: {name: simplicial-batch, batch: 0}", "method.batch: must be from 1")]
    [InlineData("method: grid", "Use 'simplicial'")]
    [InlineData("""
          - {name: b, max: 1, initial: 0, release_max: 1, inflow: {outcomes: [[1, 2], [1], [1]]}}
          - {name: c, max: 1, initial: 0, release_max: 1, inflow: {outcomes: [[1, 2, 3], [1], [1]]}}
        """, "has 3 values, but 'b' has 2 at step 0")]
    [InlineData("""
          - {name: low, max: 10, initial: 0, final: 9, release_max: 1}
          - {name: high, to: low, max: 10, initial: 8, final: 2, release_max: 1}
        """, "'low' cannot be as high as 9 at step 3. With every earlier limit met, the shortfall is 3.")]
    [InlineData("""
          - {name: lake, to: pond, max: 100, initial: 20, release_max: 50, inflow: {outcomes: [[2, 20], [2, 20], [2, 20]]}}
          - {name: pond, max: 5, initial: 0, release_min: 12, release_max: 50}
        """, "case.yaml:6: reservoirs[2].release_min: cannot be kept up: 'pond' runs dry by step 3 under the worst inflows.")]
    [InlineData("""
          - {name: lake, to: pond, max: 100, initial: 20, release_min: 3, release_max: 50}
          - {name: pond, max: 5, initial: 0, release_max: 1, spill: false}
        """, "or allow spill, or lower the release_min of 'lake'.")]
    [InlineData("  - {name: b, max: [1, 1, -1, 1], initial: 0, release_max: 1}", "reservoirs[1].max: the min of 'b' is 0 at step 2")]
    public void A_fault_in_the_system_is_explained(string lines, string cause) => Assert.Contains(cause, Refusal(lines));

    private static string Refusal(string lines) => Assert.Throws<CaseException>(() => Text.Value($$$"""
        time: {steps: 3, years: 1}
        factors: {gas: {model: uniform, low: 1, high: 2, initial: 1}}
        reservoirs:
          - {name: a, max: 10, initial: 5, release_max: 4}
        {{{lines}}}
        """)).Message;
}
