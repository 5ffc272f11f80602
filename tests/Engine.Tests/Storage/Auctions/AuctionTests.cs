using NodaTime;
using Sluice.Engine.Storage;

namespace Sluice.Engine.Tests.Storage;

public class AuctionTests
{
    private static readonly Settings Quick = new() { Paths = 512, TestPaths = 4, Nodes = 15, Bound = false };
    private static readonly Auction Hidden = new() { Every = 3, Prices = AuctionPrices.Hidden };
    private static readonly Auction Published = Hidden with { Prices = AuctionPrices.Published };

    [Fact]
    public void Publishing_each_step_alone_is_the_same_as_no_auction()
    {
        var settings = new Settings { Paths = 4096, TestPaths = 4096, Nodes = 21 };
        for (int seed = 0; seed < Trials.Count(6); seed++)
        {
            StorageProblem problem = RandomStores.Draw(seed);
            Result plain = problem.Value(settings with { Bound = false });
            Result result = (problem with { Auction = Published with { Every = 1 } }).Value(settings with { Bound = seed < 2 });
            double noise = 4 * double.Hypot(plain.StandardError, result.StandardError);
            Assert.Equal(plain.Value, result.Value, noise);
            if (result.UpperBound is not null)
                result.AssertGap(noise + (0.01 * Math.Abs(plain.Value)));
        }
    }

    [Fact]
    public void One_hidden_period_earns_the_intrinsic_value_with_no_error()
    {
        StorageProblem problem = RandomStores.Plain with { Inject = 1, Withdraw = 2, Terminal = 0, Auction = Hidden with { Every = 99 } };
        Result result = problem.Value(new Settings { Paths = 512 });
        Assert.Equal(result.Intrinsic.Value, result.Value, 1e-9);
        Assert.Equal(result.Intrinsic.Value, result.RawBound(), 1e-9);
    }

    [Theory]
    [InlineData(3, 30, new[] { 6, 23, 24, 5 })]
    [InlineData(10, 26, new[] { 6, 25, 24, 5 })]
    public void Days_follow_the_clock_and_the_first_and_last_are_cut_short(int month, int day, int[] hours)
    {
        var start = new LocalDateTime(2024, month, day, 18, 0);
        StorageProblem problem = RandomStores.Plain with
        {
            Time = new TimeGrid(start, start.PlusHours(59), Period.FromHours(1), "Europe/Berlin"),
            Auction = Hidden with { Every = null },
        };
        IOperator store = Open(problem);
        int step = 0;
        foreach (int length in hours)
        {
            Dictionary<string, double> observed = step == 0 ? [] : new() { ["price"] = 3 };
            Assert.Equal(length, Flows(store.Decide(new Situation(step, Holding(2), observed))[^1].Table).Length);
            step += length;
        }
        Assert.Equal(problem.Time.Steps, step);
    }

    [Theory]
    [InlineData(AuctionPrices.Hidden)]
    [InlineData(AuctionPrices.Published)]
    public void No_flow_depends_on_a_price_that_is_not_yet_known(AuctionPrices prices)
    {
        int changed = 0;
        foreach ((StorageModel model, Random random) in Contracts.Feasible(8, seed: 4, counters: true))
        {
            StorageProblem problem = model.Problem with { Auction = Hidden with { Prices = prices } };
            AuctionPolicy policy = StoredAuctionPolicy.Restore(problem.Value(Quick).Policy);
            double[] history = History(random, 9);
            double[] flows = FlowsOn(policy, history);
            for (int from = 0; from < 8; from++)
            {
                int blind = Math.Min(8, (from / 3 * 3) + (prices == AuctionPrices.Hidden ? 3 : 0));
                double[] others = FlowsOn(policy, [.. history[..from], .. History(random, 9 - from)]);
                Assert.Equal(flows[..blind], others[..blind]);
                changed += flows.SequenceEqual(others) ? 0 : 1;
            }
        }
        Assert.InRange(changed, 5, 64);
    }

    [Theory]
    [InlineData(AuctionPrices.Hidden)]
    [InlineData(AuctionPrices.Published)]
    public void A_schedule_is_what_a_backtest_does_and_keeps_within_the_limits(AuctionPrices prices)
    {
        foreach ((StorageModel model, Random random) in Contracts.Feasible(12, seed: 5))
        {
            StorageProblem problem = model.Problem with { Auction = Hidden with { Prices = prices } };
            IOperator store = Open(problem);
            double[] history = History(random, 9);
            Backtest backtest = Backtest(store, history);
            double inventory = problem.Initial;
            string mode = null;
            for (int start = 0; start < 8; start += 3)
            {
                int end = Math.Min(8, start + 3);
                bool seesLast = prices == AuctionPrices.Hidden && start > 0;
                Dictionary<string, double> observed = seesLast ? new() { ["price"] = history[start - 1] } : [];
                Dictionary<string, double[]> curves = prices == AuctionPrices.Hidden ? [] : new() { ["price"] = history[start..end] };
                IReadOnlyList<Reading> readings = store.Decide(new(start, Holding(inventory), observed, mode) { Curves = curves });
                Assert.Equal(Flows(backtest.Steps)[start..end], Flows(readings[^1].Table), (a, b) => Math.Abs(a - b) < 1e-9);
                inventory = readings[0].Number.Value;
                mode = readings[^1].Table.Columns.Single(column => column.Name == "action").Labels[^1];
                Assert.InRange(inventory, problem.BoundsAt(end).Min - 1e-9, problem.BoundsAt(end).Max + 1e-9);
            }
            Assert.Equal(Backtest(Open(model.Problem), history).PerfectForesight, backtest.PerfectForesight, 0.01);
        }
    }

    [Theory]
    [InlineData("price * fx", "0.01 * price * inventory", true)]
    [InlineData("max(price, 3)", "0", false)]
    [InlineData("price", "0.01 * price ^ 2", false)]
    public void Hidden_prices_have_a_bound_only_where_cash_is_linear_in_the_random_factors(string price, string cost, bool isLinear)
    {
        StorageProblem problem = RandomStores.Plain with
        {
            Factors = [.. RandomStores.Plain.Factors, new KnownFactor("fx", "1 + 0.1 * step")],
            Price = price,
            InjectCost = cost,
            Auction = Hidden,
        };
        Result result = problem.Value(Quick with { TestPaths = 1024, Bound = true });
        Assert.Equal(isLinear, result.UpperBound is not null);
        Assert.Equal(isLinear, !result.Notes.Any(note => note.Contains("not linear", StringComparison.Ordinal)));
    }

    [Fact]
    public void Supplied_paths_can_be_published_but_not_hidden()
    {
        // Half the paths rise and half fall after the first step, and seeing both steps earns 2 on every one that rises.
        double[][] paths = [.. Enumerable.Range(0, 16).Select(path => new double[] { 3, path % 2 == 0 ? 5 : 1 })];
        var problem = new StorageProblem
        {
            Time = new TimeGrid(2),
            Factors = [new PathsFactor("price", paths)],
            Max = 1,
            Initial = 0,
            Inject = 1,
            Withdraw = 1,
        };
        Assert.Equal(1, (problem with { Auction = Published }).Value().Value, 1e-12);
        Assert.Contains("'published' takes any", Contracts.Refusal(problem with { Auction = Hidden }).Message);
    }

    [Fact]
    public void What_cannot_take_an_auction_says_what_can()
    {
        StorageProblem problem = RandomStores.Plain with { Auction = Hidden };
        string Fault(Settings settings) => Assert.Throws<ProblemException>(() => problem.Value(settings)).Message;
        foreach (IMethod method in Methods.For(problem).Skip(1))
            Assert.EndsWith("a period at a time. Use 'grid'.", Fault(new Settings { Method = method.Name }));
        Assert.Contains("must be 'value'", Fault(new Settings { Iteration = Iteration.Performance }));
        Assert.Contains("from 1, not 0", Contracts.Refusal(problem with { Auction = Hidden with { Every = 0 } }).Message);
        Assert.Contains("a day or less", Contracts.Refusal(problem with { Auction = Hidden with { Every = null } }).Message);
    }

    [Fact]
    public void What_a_schedule_lacks_is_named()
    {
        static string Fault(Auction auction, int step, params (string, double)[] observed) => Assert.Throws<SituationException>(
            () => Open(RandomStores.Plain with { Auction = auction }).Decide(new(step, Holding(2), observed.ToDictionary()))).Message;
        Assert.Contains("this one starts at step 3", Fault(Hidden, 4, ("price", 3)));
        Assert.Contains("'price' at step 2 is needed", Fault(Hidden, 3));
        Assert.Contains("leave out 'price'", Fault(Hidden, 0, ("price", 3)));
        Assert.Contains("needs 3 values, not 1", Fault(Published, 3, ("price", 3)));
        Assert.Contains("needs 3 values, not 0", Fault(Published, 0));
    }

    private static IOperator Open(StorageProblem problem) => new LsmcByNode().Open(problem.Value(Quick).Policy);

    private static Dictionary<string, double> Holding(double inventory) => new() { [""] = inventory };

    private static double[] History(Random random, int count) =>
        [.. Enumerable.Range(0, count).Select(_ => 0.5 + (7 * random.NextDouble()))];

    private static Backtest Backtest(IOperator store, double[] prices) =>
        store.Backtest(new Dictionary<string, double[]> { ["price"] = prices }, TestContext.Current.CancellationToken);

    private static double[] FlowsOn(AuctionPolicy policy, double[] prices)
    {
        var watch = new MarketWatch(policy.Market, Input.Series);
        Panel FrameAt(int step) => watch.At(step, new Dictionary<string, double> { ["price"] = prices[step] });
        return Flows(SinglePath.Along(policy, FrameAt, TestContext.Current.CancellationToken).Schedule.Table("flows"));
    }

    private static double[] Flows(Table table) => [.. table.Columns.Single(column => column.Name == "flow").Numbers.OfType<double>()];
}
