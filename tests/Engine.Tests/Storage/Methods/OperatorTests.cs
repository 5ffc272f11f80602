using Sluice.Engine.Storage;

namespace Sluice.Engine.Tests.Storage;

public class OperatorTests
{
    private static readonly Settings Quick = new() { Paths = 2000, TestPaths = 4, Bound = false };

    private static readonly StorageProblem TwoDrivers = ClosedFormTests.Seasonal with
    {
        Factors = [new ForwardFactor("price", "20 - 3 * sin(2 * pi * t)", [new("spot", 0.8, 6), new("long", 0.2)])],
    };

    private static readonly StorageProblem Spread = ClosedFormTests.Seasonal with
    {
        Factors = [.. ClosedFormTests.Seasonal.Factors, new OuFactor("gas", 3, 3, 5, 1)],
        Price = "price - gas",
    };

    [Fact]
    public void A_backtest_on_a_simulated_path_earns_what_the_forward_run_earned_on_it()
    {
        StorageProblem[] problems = [TwoDrivers, .. Contracts.Feasible(15, seed: 7, counters: true).Select(drawn => drawn.Model.Problem)];
        foreach (StorageProblem problem in problems)
        {
            StoragePolicy policy = StoredStoragePolicy.Restore(problem.Value(Quick with { Nodes = 21 }).Policy);
            var pair = new PathSet(new RandomStream(2, Purpose.Testing), 2);
            var run = new ForwardRun(policy, pair);
            Backtest[] backtests = [.. Enumerable.Range(0, 2).Select(path =>
                new StepwiseOperator(policy).Backtest(History(policy, pair, path), TestContext.Current.CancellationToken))];
            double forward = run.Earnings.Value(run.Run(0, TestContext.Current.CancellationToken)).Value;
            Assert.Equal(forward, backtests.Average(one => one.Earned), 1e-8);
        }
    }

    [Fact]
    public void Perfect_foresight_is_the_optimum_on_the_history()
    {
        var operating = new LsmcByNode().Open((ClosedFormTests.Call with { Withdraw = 1, Discount = 0 }).Value(Quick).Policy);
        Backtest backtest = operating.Backtest(new Dictionary<string, double[]> { ["price"] = [22, 15] },
            TestContext.Current.CancellationToken);

        // The option is worth more than the 1 that selling at once would earn, and then the price falls.
        Assert.Equal((0, 1), (backtest.Earned, backtest.PerfectForesight));
    }

    [Theory]
    [InlineData(8, "inject", 1.0)]
    [InlineData(45, "withdraw", -1.5)]
    public void A_decision_follows_the_price(double price, string action, double flow)
    {
        IReadOnlyList<Reading> readings = Decide(ClosedFormTests.Seasonal, 5, ("price", price));
        Assert.Equal(action, readings[0].Word);
        Assert.Equal(flow, readings[1].Number.Value, 1e-12);
    }

    [Fact]
    public void A_bid_curve_holds_the_decision_at_every_price_and_needs_no_price()
    {
        foreach ((StorageModel model, Random random) in Contracts.Feasible(12, seed: 3))
        {
            IOperator store = new LsmcByNode().Open(model.Problem.Value(Quick).Policy);
            Dictionary<string, double> nothing = [];
            double inventory = store.Decide(new Situation(0, nothing, nothing))[2].Number.Value;
            IReadOnlyList<Reading> At(params (string, double)[] observed) =>
                store.Decide(new Situation(1, new Dictionary<string, double> { [""] = inventory }, observed.ToDictionary(), "idle"));

            IReadOnlyList<Column> curve = Assert.Single(At()).Table.Columns;
            Assert.Equal(curve[0].Numbers.Skip(1), curve[1].Numbers.SkipLast(1));

            // The narrowest rows are merged, so only the wider ones are exact.
            double range = curve[1].Numbers[^1].Value - curve[0].Numbers[0].Value;
            foreach ((int row, double? flow) in curve[3].Numbers.Index())
            {
                (double from, double to) = (curve[0].Numbers[row].Value, curve[1].Numbers[row].Value);
                if (to - from > 0.01 * range)
                    Assert.Equal(flow, At(("price", double.Lerp(from, to, 0.05 + (0.9 * random.NextDouble()))))[1].Number);
            }
        }
    }

    [Fact]
    public void At_the_last_step_a_store_bids_its_terminal_value_less_its_costs()
    {
        StorageProblem problem = RandomStores.Plain with { Terminal = "3 * inventory", InjectCost = 0.2, WithdrawEfficiency = 0.8 };
        var situation = new Situation(11, new Dictionary<string, double> { [""] = 2 }, new Dictionary<string, double>());
        IReadOnlyList<Column> curve = new LsmcByNode().Open(problem.Value(Quick).Policy).Decide(situation)[0].Table.Columns;
        Assert.Equal(["inject", "idle", "withdraw"], curve[2].Labels);
        Assert.Equal(3 - 0.2, curve[0].Numbers[1].Value, 1e-4);
        Assert.Equal(3 / 0.8, curve[0].Numbers[2].Value, 1e-4);
    }

    [Fact]
    public void What_a_decision_lacks_is_named()
    {
        static string Fault(Action decide) => Assert.Throws<SituationException>(decide).Message;
        Assert.Contains("all but one of price.spot, price.long", Fault(() => Decide(TwoDrivers, 5, ("price", 20))));
        Assert.Equal("price", Assert.Throws<SituationException>(() => Decide(Spread, 5, ("gas", 3))).Wanted);
        Assert.Contains("Did you mean 'price'?", Fault(() => Decide(ClosedFormTests.Seasonal, 5, ("prise", 20))));
        Assert.Contains("cannot give -4", Fault(() => Decide(ClosedFormTests.Seasonal, 5, ("price", -4))));
        Assert.Contains("They can from 0 to 10", Fault(() => Decide(ClosedFormTests.Seasonal, 11, ("price", 20))));
        Assert.Contains("the last step's", Fault(() => Decide(ClosedFormTests.Seasonal with { Terminal = "mode" }, 5, ("price", 20))));
    }

    private static IReadOnlyList<Reading> Decide(StorageProblem problem, double inventory, params (string Name, double Value)[] observed) =>
        new LsmcByNode().Open(problem.Value(Quick).Policy).Decide(
            new Situation(10, new Dictionary<string, double> { [""] = inventory }, observed.ToDictionary()));

    // The price and, where it has a second driver, that driver's state.
    private static Dictionary<string, double[]> History(StoragePolicy policy, PathSet paths, int path)
    {
        Market market = policy.Space.Model.Market;
        (ForwardPaths walk, Dictionary<string, double[]> history) = (new(market, paths), []);
        IReadOnlyList<string> names = new StepwiseOperator(policy).Observables;
        for (int step = 0; step <= market.Time.Steps; step++)
        {
            if (step > 0)
                walk.Advance();
            foreach ((int i, string name) in names.Index())
                history[name] = [.. history.GetValueOrDefault(name, []), walk.Frame[2 * i, path]];
        }
        return history;
    }
}
