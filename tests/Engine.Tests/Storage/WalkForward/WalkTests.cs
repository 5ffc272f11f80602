using Google.OrTools.LinearSolver;
using NodaTime;
using Sluice.Engine.Storage;
using static Sluice.Engine.Tests.MadeUpMarket;

namespace Sluice.Engine.Tests.Storage;

public class WalkTests
{
    private static readonly TimeGrid Week = Grid(Autumn, 7);

    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    public static TheoryData<AuctionPrices?> Markets => [(AuctionPrices?)null, AuctionPrices.Hidden, AuctionPrices.Published];

    [Theory]
    [MemberData(nameof(Markets))]
    public void Changing_any_prices_changes_no_decision_taken_before_they_are_known(AuctionPrices? auction)
    {
        for (int seed = 0; seed < Trials.Count(6); seed++)
        {
            // Every step from a random one on is changed. The first trial changes them all.
            var random = new Random(seed);
            TimeGrid time = seed % 2 == 0 ? Week : Grid(new LocalDateTime(2025, 3, 28, 6, 0), 4, 30);
            int first = seed == 0 ? 0 : random.Next(time.Steps - 48);
            Observations history = Power(time, 1000, seed, spikeChance: 0.01);
            Observations changed = history with
            {
                Values = [.. history.Values.Select((price, row) => row < 1000 + first ? price : random.Next(-200, 400))],
            };
            Backtest Run(Observations given) => WalkOf(Store(time, given, auction) with
            {
                Cap = seed % 3 == 2 ? new ThroughputCap { Cycles = 5 } : null,
                SwitchingCost = seed % 3 == 1 ? new(new ByMode<Quantity>(0.5)) : default,
            }).Backtest();
            Backtest before = Run(history), after = Run(changed);

            int[] days = [.. Enumerable.Range(0, time.Steps + 1).Where(step => step == 0 || time.StartsDay(step))];
            int today = days.Last(start => start <= first), tomorrow = days.First(start => start > first);
            int blind = auction switch { AuctionPrices.Hidden => tomorrow, AuctionPrices.Published => today, _ => first };
            Assert.Equal(Numbers(before, "flow")[..blind], Numbers(after, "flow")[..blind]);
            Assert.NotEqual(Numbers(before, "flow"), Numbers(after, "flow"));
            Assert.Equal(Numbers(before, "predicted_cash")[..tomorrow], Numbers(after, "predicted_cash")[..tomorrow]);
            foreach (string baseline in (string[])["yesterday_cash", "seven_day_mean_cash", "intrinsic_cash"])
                Assert.Equal(Numbers(before, baseline)[..first], Numbers(after, baseline)[..first]);
        }
    }

    [Theory]
    [MemberData(nameof(Markets))]
    public void It_beats_the_simple_rules_and_predicts_what_it_earns(AuctionPrices? auction)
    {
        TimeGrid time = Grid(Autumn, 42);
        Backtest backtest = WalkOf(Store(time, Power(time, 10_000, 1), auction)).Backtest();
        double[] baselines = [.. backtest.Tables[0].Columns[1].Numbers.Select(earned => earned.Value)];
        Assert.InRange(backtest.Earned, baselines[..2].Max(), backtest.PerfectForesight);
        Assert.InRange(backtest.Predicted.Value / backtest.Earned, 0.9, 1.1);

        Table months = backtest.Tables[1];
        Assert.Equal(["2024-10", "2024-11", "2024-12"], months.Columns[0].Labels);
        double[] totals = [backtest.Predicted.Value, backtest.Earned, backtest.PerfectForesight, .. baselines];
        IEnumerable<double> sums = months.Columns.Skip(1).Select(column => column.Numbers.Sum().Value);
        Assert.Equal(totals, sums, (one, other) => Math.Abs(one - other) < 1e-6);
    }

    [Theory]
    [InlineData(1, 0)]
    [InlineData(7, 1)]
    public void A_baseline_is_a_linear_programme_on_the_mean_of_the_last_days(int days, int row)
    {
        // Prices are high enough never to be negative, so the programme needs no integers.
        TimeGrid time = Grid(new LocalDateTime(2024, 11, 4, 0, 0), 6);
        Observations history = Power(time, 1000, 3);
        history = history with { Values = [.. history.Values.Select(price => price + 50)] };
        double earned = 0, level = 1;
        for (int today = 0; today < time.Steps; today += 24)
        {
            using Solver solver = Solver.CreateSolver("GLOP");
            int steps = Math.Min(48, time.Steps - today);
            Variable[] stored = solver.MakeNumVarArray(steps, 0, 1), drawn = solver.MakeNumVarArray(steps, 0, 1);
            LinearExpr cash = new(), held = new LinearExpr() + level;
            for (int step = 0; step < steps; step++)
            {
                double mean = Enumerable.Range(1, days).Average(day => history.At(today + (step % 24) - (24 * day)));
                cash += mean * ((0.9 * drawn[step]) - (stored[step] / 0.9));
                held += stored[step] - drawn[step];
                solver.Add(held >= 0);
                solver.Add(held <= 2);
            }
            solver.Add(held == 1);
            solver.Maximize(cash);
            Assert.Equal(Solver.ResultStatus.OPTIMAL, solver.Solve());
            for (int step = 0; step < 24; step++)
            {
                earned += history.At(today + step) * ((0.9 * drawn[step].SolutionValue()) - (stored[step].SolutionValue() / 0.9));
                level += stored[step].SolutionValue() - drawn[step].SolutionValue();
            }
        }
        Assert.Equal(earned, WalkOf(Store(time, history, AuctionPrices.Hidden)).Backtest().Tables[0].Columns[1].Numbers[row].Value, 1e-6);
    }

    [Theory]
    [InlineData(AuctionPrices.Hidden, 72)]
    [InlineData(AuctionPrices.Published, 97)]
    public void Decide_gives_the_backtest_s_schedule_for_the_day_that_the_history_leads_up_to(AuctionPrices auction, int known)
    {
        Observations history = Power(Week, 1000, 2);
        Backtest backtest = WalkOf(Store(Week, history, auction)).Backtest();
        Walk walk = WalkOf(Store(Week, history.Before(known), auction));
        Assert.Equal(72, walk.DueStep);

        Table schedule = walk.Decide(At(72, Numbers(backtest, "inventory")[72])).Single(reading => reading.Table is not null).Table;
        Column flows = schedule.Columns.Single(column => column.Name == "flow");
        Assert.Equal(Numbers(backtest, "flow")[72..97], flows.Numbers.Select(flow => flow.Value));
    }

    [Fact]
    public void Step_by_step_it_bids_for_the_next_price_and_decides_on_a_known_one()
    {
        Observations history = Power(Week, 1000, 2);
        Walk walk = WalkOf(Store(Week, history.Before(40), null));
        Assert.Equal(40, walk.DueStep);
        Table bids = Assert.Single(walk.Decide(At(40, 1))).Table;
        Assert.Equal("bid_curve", bids.Name);
        Assert.Equal(history.At(39), walk.Decide(At(39, 1)).Single(reading => reading.Name == "price").Number);
    }

    [Fact]
    public void A_seasonal_store_walks_on_trading_days_with_a_forward_curve_and_the_same_bits_on_any_threads()
    {
        TimeGrid time = Grid(new LocalDateTime(2025, 4, 1, 0, 0), 120, 1440);
        var price = new HistoryFactor("price", Gas(time, 1500, 1)) { Curve = "if(step < 61, 2.5, 4)" };
        var cavern = new StorageProblem { Time = time, Factors = [price], Max = 20, Initial = 0, Final = 0, Inject = 1, Withdraw = 2 };
        Backtest one = WalkOf(cavern, threads: 1).Backtest(), three = WalkOf(cavern, threads: 3).Backtest();
        Assert.Equal((one.Earned, one.Predicted), (three.Earned, three.Predicted));
        Assert.Equal((20, 0), (Numbers(one, "inventory")[61], Numbers(one, "inventory")[^1]));
    }

    [Fact]
    public void Refusals_name_the_key_and_the_cause()
    {
        Observations history = Power(Week, 1000, 1);
        StorageProblem good = Store(Week, history, null);
        void Refused(string key, string words, StorageProblem problem, Settings settings = null)
        {
            var job = new Job(problem, settings ?? new());
            var fault = Assert.Throws<ProblemException>(() => Walk.Of(job, new Workers(1, Cancellation)).Backtest());
            Assert.Equal(key, fault.Key);
            Assert.Contains(words, fault.Cause);
        }
        Observations gapped = history with { Values = [.. history.Values.Select((price, row) => row == 1030 ? null : price)] };
        Refused("factors.price.history", "(step 30). To fill the gap", Store(Week, gapped, null));
        Refused("factors", "none has 'model: history'", good with { Factors = [new KnownFactor("price", 5)] });
        Refused("factors.wind", "save its policy", good with { Factors = [.. good.Factors, new OuFactor("wind", 0, 0, 1, 1)] });
        Refused("method", "only 'grid'", good, new() { Method = "backwash" });
    }

    private static StorageProblem Store(TimeGrid time, Observations history, AuctionPrices? auction) =>
        Battery(time, new HistoryFactor("price", history)) with { Auction = auction is { } prices ? new() { Prices = prices } : null };

    private static Walk WalkOf(StorageProblem problem, int threads = 2) =>
        Walk.Of(new Job(problem, new Settings { Paths = 256 }), new Workers(threads, Cancellation));

    private static Situation At(int step, double inventory) =>
        new(step, new Dictionary<string, double> { [""] = inventory }, new Dictionary<string, double>());

    private static double[] Numbers(Backtest backtest, string name) =>
        [.. backtest.Steps.Columns.Single(column => column.Name == name).Numbers.Select(number => number ?? 0)];
}
