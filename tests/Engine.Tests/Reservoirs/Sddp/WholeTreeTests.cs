using Sluice.Engine.Reservoirs;

namespace Sluice.Engine.Tests.Reservoirs;

/// <summary>Random systems against one linear program over their whole scenario tree.</summary>
public class WholeTreeTests
{
    [Theory]
    [InlineData(1, 1)]
    [InlineData(1e8, 3e-4)]
    [InlineData(1e-4, 1e6)]
    public void The_bracket_closes_on_the_optimum_and_only_infeasible_cases_are_refused(double water, double price)
    {
        (int solved, int refused) = (0, 0);
        Assert.All(Enumerable.Range(0, Trials.Count(250)), seed =>
        {
            var system = new RandomSystem(seed);
            Result Value() => new Job(system.Problem(water, price), new Settings { Gap = 1e-6 }).Solve();
            if (system.Optimum() is not { } optimum)
            {
                Assert.Matches(@"'r\d' (cannot be as .* at|runs dry by) step \d+.* shortfall is \d",
                    Assert.Throws<ProblemException>(Value).Cause);
                refused++;
                return;
            }
            Result result = Value();
            double rounding = 1e-7 * (100 + Math.Abs(optimum)), gap = 1e-6 * Math.Abs(optimum);
            Assert.InRange(result.Value / water / price, optimum - gap - rounding, optimum + rounding);
            Assert.InRange(result.RawBound() / water / price, optimum - rounding, optimum + gap + rounding);
            Assert.Empty(result.Notes);
            solved++;
        });
        Assert.True(solved > 100 && refused > 30, $"{solved} solved and {refused} refused.");
    }

    [Theory]
    [InlineData("simplicial")]
    [InlineData("simplicial-exhaustive")]
    [InlineData("simplicial-random")]
    [InlineData("simplicial-mc")]
    [InlineData("simplicial-batch")]
    [InlineData("simplicial-queue")]
    public void Every_method_meets_every_limit_under_every_outcome_and_comes_near_the_optimum(string method)
    {
        List<double> losses = [];
        Assert.All(Enumerable.Range(1000, Trials.Count(40)), seed =>
        {
            var system = new RandomSystem(seed, mostReservoirs: 4);
            if (system.Optimum() is not { } optimum)
                return;
            ReservoirProblem problem = system.Problem();
            Result result = new Job(problem, new Settings { Method = method, Vertices = 120 }).Solve();

            Assert.True(result.Value <= optimum + 1e-6, $"{result.Value} is above the optimum, {optimum}.");
            Assert.DoesNotContain("breach_share", result.Figures.Keys);
            Operate(system, new ReservoirPolicy(result.Policy), 0, [.. system.Dams.Select(dam => dam.Initial)]);
            losses.Add((optimum - result.Value) / (10 + Math.Abs(optimum)));
        });
        Assert.InRange(losses.Average(), -1e-9, 0.01);
    }

    // Follows the stored policy down every branch, keeping the water balance and the limits by the case's own numbers.
    private static void Operate(RandomSystem system, ReservoirPolicy policy, int step, double[] levels)
    {
        const double Rounding = 1e-7;
        RandomSystem.Dam[] dams = system.Dams;
        for (int k = 0; step < dams[0].Inflows.Length && k < dams[0].Inflows[step].Length; k++)
        {
            double[] inflows = [.. dams.Select(dam => dam.Inflows[step][k])];
            ReservoirDecision decision = policy.Decide(step, levels, inflows);
            double[] releases = decision.Of(policy.System.Ledger.Releases), spills = decision.Of(policy.System.Ledger.Spills);
            double[] next = decision.Choice.NextState;
            foreach ((int i, RandomSystem.Dam dam) in dams.Index())
            {
                double arriving = Enumerable.Range(0, dams.Length).Where(j => dams[j].To == i).Sum(j => releases[j] + spills[j]);
                Assert.Equal(levels[i] + inflows[i] + arriving - releases[i] - spills[i], next[i], Rounding);
                Assert.InRange(releases[i], dam.ReleaseMin[step], dam.ReleaseMax[step]);
                Assert.InRange(spills[i], 0, dam.Spill ? double.MaxValue : 0);
                Assert.InRange(next[i], dam.Min[step + 1], dam.Max[step + 1]);
                if (step + 1 == dam.Inflows.Length && dam.Final is { } final)
                    Assert.Equal(final, next[i]);
            }
            Operate(system, policy, step + 1, next);
        }
    }
}
