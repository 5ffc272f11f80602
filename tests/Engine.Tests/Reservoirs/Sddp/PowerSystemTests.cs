using Sluice.Engine.Reservoirs;

namespace Sluice.Engine.Tests.Reservoirs;

/// <summary>Random hydro-thermal systems against one linear program over their whole scenario tree.</summary>
public class PowerSystemTests
{
    [Theory]
    [InlineData(1, 1, 1)]
    [InlineData(1e7, 1e2, 1e4)]
    [InlineData(1e-3, 1e3, 1e-2)]
    public void The_bracket_closes_on_the_optimum_and_only_infeasible_cases_are_refused(double water, double energy, double money)
    {
        int solved = 0, refused = 0;
        Assert.All(Enumerable.Range(0, Trials.Count(300)), seed =>
        {
            Job job = new(RandomPowerSystem.Draw(seed, 4, water, energy, money), new Settings { Gap = 1e-6 });
            if (TreeProgram.Optimum(RandomPowerSystem.Draw(seed)) is not { } optimum)
            {
                Assert.Matches(@"step \d", Assert.Throws<ProblemException>(() => job.Solve()).Cause);
                refused++;
                return;
            }
            Result result = Job.FromJson(job.ToJson()).Solve();
            double rounding = 1e-7 * (100 + Math.Abs(optimum)), gap = 1e-6 * Math.Abs(optimum);
            Assert.InRange(result.Value / money, optimum - gap - rounding, optimum + rounding);
            Assert.InRange(result.RawBound() / money, optimum - rounding, optimum + gap + rounding);
            Assert.Equal(result.Value / money, result.Column("statement", "value").Sum() / money, rounding);
            Assert.Empty(result.Notes);
            solved++;
        });
        Assert.True(solved > 120 && refused > 30, $"{solved} solved and {refused} refused.");
    }

    [Theory]
    [InlineData("simplicial")]
    [InlineData("simplicial-exhaustive")]
    [InlineData("simplicial-random")]
    [InlineData("simplicial-mc")]
    [InlineData("simplicial-batch")]
    [InlineData("simplicial-queue")]
    public void Every_method_meets_the_demand_within_the_limits_and_comes_near_the_optimum(string method)
    {
        List<double> losses = [];
        Assert.All(Enumerable.Range(1000, Trials.Count(60)), seed =>
        {
            ReservoirProblem problem = RandomPowerSystem.Draw(seed, mostReservoirs: 2);
            if (TreeProgram.Optimum(problem) is not { } optimum)
                return;
            Result result = new Job(problem, new Settings { Method = method, Vertices = 200 }).Solve();

            Assert.True(result.Value <= optimum + 1e-6, $"{result.Value} is above the optimum, {optimum}.");
            Assert.DoesNotContain("breach_share", result.Figures.Keys);
            AssertBalanced(problem, result);
            losses.Add((optimum - result.Value) / (10 + Math.Abs(optimum)));
        });
        Assert.InRange(losses.Average(), -1e-9, 0.01);
    }

    [Fact]
    public void Marginal_costs_and_water_values_are_the_slopes_of_the_optimum()
    {
        const double Nudge = 1e-3;
        int compared = 0;
        Assert.All(Enumerable.Range(0, Trials.Count(150)).Select(k => (2 * k) + 1), seed =>
        {
            ReservoirProblem problem = RandomPowerSystem.Draw(seed, mostReservoirs: 3);
            if (problem is not { Blocks: [], Areas: [var drawn, ..] })
                return;

            // A deficit's limits would move with the demand, so an endless unit stands in for it.
            Area area = drawn with { Deficit = [], Thermal = [.. drawn.Thermal, new ThermalUnit { Cost = 25 }] };
            problem = problem with { Areas = [area, .. problem.Areas.Skip(1)] };
            if (TreeProgram.Optimum(problem) is not { } optimum)
                return;
            Result result = new Job(problem, new Settings { Gap = 1e-9 }).Solve();

            // A price lies between the slopes on either side. A side that is infeasible has none.
            void AssertBetween(double price, Func<double, ReservoirProblem> changed) => Assert.InRange(price,
                ((TreeProgram.Optimum(changed(Nudge)) - optimum) / Nudge ?? double.MinValue) - 1e-3,
                ((optimum - TreeProgram.Optimum(changed(-Nudge))) / Nudge ?? double.MaxValue) + 1e-3);
            double[] Demand(double more) => [area.Demand.ByStep[0] + more, .. area.Demand.ByStep[1..]];
            AssertBetween(-result.Column("marginal_costs", "mean")[0],
                more => problem with { Areas = [area with { Demand = Demand(more) }, .. problem.Areas.Skip(1)] });
            Reservoir first = problem.Reservoirs[0];
            AssertBetween(result.Column("water_values", "mean")[0],
                more => problem with { Reservoirs = [first with { Initial = first.Initial + more }, .. problem.Reservoirs.Skip(1)] });
            compared++;
        });
        Assert.True(compared >= 25, $"Only {compared} were compared.");
    }

    // The reported means keep each area's balance at each step, by the case's own numbers.
    private static void AssertBalanced(ReservoirProblem problem, Result result)
    {
        double Total(string table, int step, string heading, string area)
        {
            if (result.Tables.SingleOrDefault(own => own.Name == table) is not { } found)
                return 0;
            string Label(string column, int row) => found.Columns.Single(own => own.Name == column).Labels[row];
            double[] steps = result.Column(table, "step");
            return result.Column(table, "mean").Where((_, row) => steps[row] == step && Label(heading, row) == area).Sum();
        }
        if (problem.Pumps.Any(pump => pump.Area is not null))
            return;
        foreach (Area area in problem.Areas)
        {
            for (int step = 0; step < problem.Time.Steps; step++)
            {
                double demand = problem.Blocks.DefaultIfEmpty(1).Select((share, b) => share * TreeProgram.At(area.Demand, step, b)).Sum();
                double supply = Total("generation", step, "area", area.Name) + Total("deficits", step, "area", area.Name)
                    + Total("link_flows", step, "to", area.Name) - Total("link_flows", step, "from", area.Name);
                Assert.Equal(demand, supply, 1e-7);
            }
        }
        Assert.True(problem.Areas.Count == 0 || result.Tables.All(table => table.Name != "generation")
            || result.Column("generation", "p05").Min() >= -1e-9);
    }
}
