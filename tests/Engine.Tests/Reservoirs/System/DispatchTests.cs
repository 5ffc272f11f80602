using System.Text.Json;
using Sluice.Cases;
using Sluice.Cases.Results;
using Sluice.Engine.Reservoirs;

namespace Sluice.Engine.Tests.Reservoirs;

/// <summary>Hydro-thermal cases whose answers can be worked out by hand, and what is said of those that have none.</summary>
public class DispatchTests
{
    private const string Drought = """
        time: {steps: 3}
        reservoirs:
          - {name: lake, area: grid, min: 20, max: 100, initial: 60, release_min: 2, release_max: 30, production: 2 * release,
             inflow: {outcomes: [[4, 12], [4, 12], [4, 12]]}}
        areas: [{name: grid, demand: 60, thermal: [{max: 25, cost: 10}], deficit: [{cost: 90}]}]
        """;

    [Fact]
    public void The_results_say_who_serves_the_demand_and_at_what_cost()
    {
        // The link is full, so the north's spare coal cannot spare the south its deficit. A dry step has no hydro, and a wet one 5.
        Result result = Text.Value("""
            time: {steps: 1}
            reservoirs: [{name: river, area: south, max: 0, initial: 0, release_max: 9, inflow: {outcomes: [[0, 5, 5, 5]]}}]
            areas:
              - {name: north, demand: 2, thermal: [{kind: coal, max: 20, cost: 10}]}
              - {name: south, demand: 12, thermal: [{kind: gas, max: 6, cost: 40}], deficit: [{cost: 100}]}
            links: [{from: north, to: south, max: 4, cost: 1}]
            """);

        Assert.Equal([10, (100 + 120) / 4.0], result.Column("marginal_costs", "mean"), Near);
        Assert.Equal([10, 100], result.Column("marginal_costs", "p95"), Near);
        Assert.Equal([6, 3.75, (6 + 9) / 4.0], result.Column("generation", "mean"), Near);
        Assert.Equal([4], result.Column("link_flows", "p05"), Near);
        Assert.Equal([0, 0.25], result.Column("deficits", "probability"));
        Assert.Equal(0.25, result.Figures["deficit_probability"]);
        Assert.Equal([0, 0, -60 - 150, -50, -4, 0, 0, 0, 0], result.Column("statement", "value"), Near);
        Assert.Equal(-264, result.Value, 1e-9);
    }

    [Fact]
    public void Pumping_and_penalties_are_reported_by_block_and_in_the_step_s_own_money()
    {
        // Off-peak, lifting a unit costs 2 and saves 5 of the upper lake's penalty. The lower lake then has none left for its river.
        Result result = Text.Value("""
            time: {steps: 2, years: 2}
            discount: 0.1
            blocks: [0.25, 0.75]
            reservoirs:
              - {name: high, max: 99, initial: 0, release_max: 0, spill: false, min_level: {level: [0, 10], penalty: 5}}
              - {name: low, max: 0, initial: 0, inflow: [0, 6], release_max: 0, min_flow: {flow: [0, 2], penalty: 1}}
            pumps: [{from: low, to: high, max: 8, consumption: 2, price: {by_block: [9, 1]}}]
            """);

        Assert.Equal([0, 0, 0, 6], result.Column("pumping", "mean"), Near);
        Assert.Equal([0, 0, 20, 2], result.Column("penalties", "mean"), Near);
        Assert.Equal(-(12 + 20 + 2) * Math.Exp(-0.1), result.Value, 1e-9);
    }

    [Fact]
    public void A_curve_in_an_area_is_bracketed_and_never_delivers_more_than_it_can()
    {
        // The water is shared by the squares of the costs that it saves, in each block alike.
        Result result = Text.Value("""
            time: {steps: 2}
            blocks: [0.5, 0.5]
            reservoirs: [{name: a, area: grid, max: 100, initial: 25, release_max: 50, production: sqrt(release)}]
            areas: [{name: grid, demand: 10, thermal: [{cost: [3, 4]}]}]
            """);

        Assert.InRange(result.Value, -45 * (1 + 1e-5), -45);
        Assert.InRange(result.RawBound(), -45, -45 * (1 - 1e-5));
        Assert.All(result.Column("releases", "mean"), (release, step) =>
            Assert.InRange(result.Column("generation", "mean")[2 * step], 0.999 * Math.Sqrt(release), Math.Sqrt(release) + 1e-12));
    }

    [Theory]
    [InlineData("simplicial")]
    [InlineData("simplicial-mc")]
    public void From_any_level_a_decision_is_given_and_no_price_is_a_penalty(string method)
    {
        IOperator policy = Open(Text.Value($"{Drought}\nmethod: {method}").Policy);
        Dictionary<string, Reading> Decide(int step, double level) => policy
            .Decide(new Situation(step, new Dictionary<string, double> { [""] = level }, new Dictionary<string, double> { [""] = 4 }))
            .ToDictionary(reading => reading.Name);

        foreach (int step in new[] { 0, 1, 2 })
        {
            foreach (double level in new double[] { -5, 0, 10, 17, 18, 19, 20, 21, 30, 100, 150 })
            {
                // No unit of water can save more than two units of deficit.
                Assert.InRange(Decide(step, level)["lake_water_value"].Number.Value, 0, 180 + 1e-9);
                Assert.InRange(Decide(step, level)["grid_marginal_cost"].Number.Value, 0, 90 + 1e-9);
            }
        }
        Dictionary<string, Reading> dry = Decide(1, 10);
        Assert.Equal(("broken", 0, 14, 35),
            (dry["limits"].Word, dry["lake_release"].Number, dry["lake_next_level"].Number, dry["grid_deficit"].Number));
        Assert.Equal(180, dry["lake_water_value"].Number.Value, 1e-9);
        Assert.Equal("met", Decide(1, 19)["limits"].Word);
    }

    [Fact]
    public void An_opening_level_outside_its_bounds_is_a_warning_when_there_is_a_way_back()
    {
        Result result = Text.Value(Drought.Replace("initial: 60", "initial: 19"));

        // Every unit above the min saves two of deficit: the 24 that are expected to come, less the one that is owed.
        Assert.Equal((3 * (-250 - (35 * 90))) + (180 * 23), result.Value, 1e-6);
        Assert.Equal(19, result.Column("levels", "mean")[0]);
        Assert.Contains("It is 1 short. The first step must bring it back.", Assert.Single(result.Notes));
        Assert.Contains("'min_level'",
            Assert.Throws<CaseException>(() => Text.Value(Drought.Replace("initial: 60", "initial: 9"))).Message);
    }

    [Fact]
    public void A_hard_limit_under_an_unbounded_distribution_says_why_more_outcomes_break_it()
    {
        static Result Value(string limit, int outcomes) => Text.Value($$"""
            time: {steps: 12}
            reservoirs:
              - {name: lake, max: 100, initial: 50, {{limit}}, release_max: 30, inflow: {distribution: lognormal, mean: 10, deviation: 5} }
            method: {outcomes: {{outcomes}}, gap: 0.01}
            """);

        Assert.Contains(Value("final: 50, release_min: 3", 20).Notes, note => note.Contains("has no worst case"));
        Assert.Matches("has no worst case.*'min_level'",
            Assert.Throws<CaseException>(() => Value("final: 50, release_min: 3", 200)).Message);
        Assert.DoesNotContain(Value("min_flow: {flow: 3, penalty: 9}", 200).Notes, note => note.Contains("limit"));
    }

    [Fact]
    public void A_short_study_that_ends_on_a_long_one_s_cuts_has_the_long_one_s_value()
    {
        static string Case(int steps, string end) => $$"""
            time: {steps: {{steps}}, years: {{steps}} }
            discount: 0.1
            reservoirs:
              - {name: lake, to: pond, travel: 1, area: grid, max: 40, initial: 30, release_max: 12{{(steps == 6 ? ", final: 20" : "")}},
                 inflow: {outcomes: [{{string.Join(", ", Enumerable.Repeat("[2, 9]", steps))}}]} }
              - {name: pond, area: grid, max: 5, initial: 2, release_max: 9, production: release / 2}
            areas: [{name: grid, demand: 16, thermal: [{max: 5, cost: 10}, {cost: 40 - 3 * step}]}]
            method: {gap: 1e-8}
            {{end}}
            """;
        Result whole = Text.Value(Case(6, ""));
        using var csv = new MemoryStream();
        TableCsv.Write(csv, new ReservoirPolicy(whole.Policy).Cuts(3));
        string cuts = System.Text.Encoding.UTF8.GetString(csv.ToArray());

        Assert.StartsWith("kind,intercept,lake,pond,pond_arriving_0\n", cuts);
        Assert.Contains("\nfeasibility,", cuts);
        Assert.Equal(whole.Value, Text.Value(Case(3, "terminal: {cuts: {file: cuts.csv}}"), ("cuts.csv", cuts)).Value, 1e-4);
    }

    [Fact]
    public void The_stronger_control_variate_leaves_the_value_unbiased_and_its_error_true()
    {
        // A rare drought makes a path's cost far from linear in its inflows. Idle steps make the tree too large to walk.
        // The discount and the soft level leave no ties, which a simulation and the walk below could break in different ways.
        static string Case(int idle, int seed) => $$"""
            time: {steps: {{4 + idle}}, years: {{4 + idle}} }
            discount: 0.05
            reservoirs:
              - {name: a, area: grid, max: 12, initial: 6, release_max: 9, min_level: {level: 12, penalty: 0.3 * (step < 4)},
                 inflow: {outcomes: [&wet [0, 1, 3, 5, 8, 13], *wet, *wet, *wet{{string.Concat(Enumerable.Repeat(", [0, 1]", idle))}}]} }
            areas: [{name: grid, demand: 8 * (step < 4), thermal: [{max: 4, cost: 1 + step}], deficit: [{cost: 60}]}]
            method: {seed: {{seed}}, {{(idle == 0 ? "gap: 1e-8" : "vertices: 8, gap: 1e-3")}} }
            """;
        double optimum = Text.Value(Case(0, 1)).Value;
        Result[] results = [.. Enumerable.Range(1, 20).Select(seed => Text.Value(Case(10, seed)))];
        double[] scores = [.. results.Select(result => (result.Value - Earned(new ReservoirPolicy(result.Policy))) / result.StandardError)];

        // Only the stronger one is ever run on so few paths.
        Assert.Contains(results, result => result.Settings.TestPaths < 1024);
        Assert.All(results, result => Assert.True(result.UpperBound >= optimum - 1e-9));
        Assert.InRange(scores.Average(), -0.7, 0.7);
        Assert.InRange(Math.Sqrt(scores.Average(score => score * score)), 0.6, 1.5);

        static double Earned(ReservoirPolicy policy)
        {
            DecisionRule Rule(int step) => new(policy.System, policy.ValueFunctionAt(step + 1), Approximation.Outer);
            DecisionRule[] rules = [.. Enumerable.Range(0, 4).Select(Rule)];
            double Walk(int step, double[] state) => step == 4 ? 0 : policy.System.Inflows.Outcomes[step]
                .Select(inflows => rules[step].Decide(state, inflows))
                .Average(choice => choice.Cash + Walk(step + 1, choice.NextState));
            return Walk(0, policy.System.Initial);
        }
    }

    [Fact]
    public void A_policy_of_version_2_still_decides_from_its_whole_state()
    {
        using JsonDocument sample =
            JsonDocument.Parse(File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "Samples", "policy-2.json")));
        IOperator policy = Open(sample.Deserialize<StoredPolicy>(EngineJson.Options));
        Dictionary<string, double> state = new() { ["lake"] = 10, ["pond"] = 0, ["pond_arriving_0"] = 3, ["lake_last_release"] = 1 };
        Dictionary<string, double?> Decide() => policy.Decide(new Situation(1, state, new Dictionary<string, double>()))
            .ToDictionary(reading => reading.Name, reading => reading.Number);

        // The lake may release 2 more than it did. The pond passes on what arrives, and the peak costs most.
        Assert.Equal((3, 3, 3), (Decide()["lake_release"], Decide()["pond_release"], Decide()["pond_arriving_0_next"]));
        Assert.Equal(9, Decide()["grid_marginal_cost_block_0"].Value, 1e-9);
        state.Remove("pond_arriving_0");
        Assert.Equal("pond_arriving_0", Assert.Throws<SituationException>(Decide).Wanted);
    }

    [Theory]
    [InlineData("areas.g.demand=30", "areas[0].demand: cannot be met in 'g' at step 0, even with water to spare. The shortfall is 16.")]
    [InlineData("areas.g.demand=13.5", "areas[0].demand: cannot be met: 'a' runs dry by step 2.")]
    [InlineData("areas.g.thermal.0.min=7", "areas[0].demand: is 2 less than what must be generated in 'g' at step 0")]
    [InlineData("areas.g.thermal.0.min=11", "areas[0].thermal[0].min: is 11 at step 0, above max, 10.")]
    [InlineData("areas.g.thermal.0.ramp={down: 1, initial: 9}", "areas[0].thermal[0].ramp: the ramps are too slow")]
    [InlineData("areas.g.deficit=[{share: 5, cost: 1}]", "areas[0].deficit[0].share: must be a share of the demand")]
    [InlineData("areas.g.demand={by_block: [1, 2]}", "areas[0].demand.by_block: needs the blocks' shares")]
    [InlineData("reservoirs.a.area=gg", "reservoirs[0].area: there is no area 'gg'. Did you mean 'g'?")]
    [InlineData("reservoirs.a.price=3", "reservoirs[0].price: energy in an area has no price")]
    [InlineData("reservoirs.a.production=release - 1", "reservoirs[0].production: is -1 at release = 0")]
    [InlineData("reservoirs.a.travel=1", "reservoirs[0].travel: is about the water on its way")]
    [InlineData("reservoirs.b.in_transit=[1]", "reservoirs[1].in_transit: has 1 entries, but with 'travel: 0'")]
    [InlineData("reservoirs.a.spill_to=b", "reservoirs[0].spill_to: water cannot flow in a circle: a to b to a.")]
    [InlineData("reservoirs.a.ramp=-1", "reservoirs[0].ramp: must be a finite number, 0 or more")]
    [InlineData("reservoirs.a.min_flow={flow: 1}", "reservoirs[0].min_flow: needs the key 'penalty'.")]
    [InlineData("blocks=[0.3, 0.6]", "blocks: must sum to 1, not 0.9.")]
    [InlineData("links=[{from: g, to: g}]", "links[0].to: a link joins two areas")]
    [InlineData("pumps=[{from: a, to: c, max: 1}]", "pumps[0].to: there is no reservoir 'c'.")]
    [InlineData("terminal={cuts: [{intercept: 1, c: 2}]}", "terminal.cuts[0].c: there is no reservoir 'c'.")]
    [InlineData("terminal={cuts: [{kind: feasibility, intercept: -9, a: 1}]}", "terminal.cuts: no policy ends within")]
    public void A_fault_in_a_system_is_named_at_its_key(string change, string message)
    {
        const string Sound = """
            time: {steps: 3}
            reservoirs:
              - {name: a, area: g, max: 10, initial: 5, release_max: 4}
              - {name: b, to: a, max: 0, initial: 0, release_max: 0}
            areas: [{name: g, demand: 5, thermal: [{max: 10, cost: 1}]}]
            """;
        Assert.Contains(message, Assert.Throws<CaseException>(
            () => CaseFile.Parse("case.yaml", Sound, new Dictionary<string, byte[]>(), [change]).Locating(Methods.Plan)).Message);
    }

    private static bool Near(double expected, double actual) => Math.Abs(expected - actual) <= 1e-9;

    private static IOperator Open(StoredPolicy policy) => Methods.Choose(policy.Job).Open(policy);
}
