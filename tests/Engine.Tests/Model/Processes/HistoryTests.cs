using MathNet.Numerics.Statistics;
using NodaTime;
using Sluice.Engine.Storage;
using static Sluice.Engine.Tests.MadeUpMarket;

namespace Sluice.Engine.Tests.Model;

public class HistoryTests
{
    private static readonly LocalDateTime NewYear = new(2025, 1, 1, 0, 0);
    private static readonly Settings Quick = new() { Paths = 1024, TestPaths = 1024 };

    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    [Theory]
    [InlineData(60, false)]
    [InlineData(15, true)]
    [InlineData(1440, false)]
    public void The_forecast_is_the_mean_over_every_outcome(int minutes, bool hasForecast)
    {
        TimeGrid time = Grid(Autumn, 30, minutes);
        for (int seed = 0; seed < Trials.Count(3); seed++)
        {
            var factor = new HistoryFactor("price", minutes == 1440 ? Gas(time, 900, seed) : Power(time, 4000, seed, spikeChance: 0.02))
            {
                Forecast = hasForecast ? Power(time, 4000, seed + 100) : null,
            };
            var market = new Market(Battery(time, factor));
            int from = 1 + seed;
            Panel frame = new ForwardPaths(market, new PathSet(new RandomStream(seed, Purpose.Testing), 64)).At(from);
            var means = new Panel(3, frame.Width);
            Assert.True(market.Forecast(0, from, frame, means));

            // Two steps of the whole tree.
            Panel next = market.NewFrame(frame.Width), last = market.NewFrame(frame.Width), sums = new(2, frame.Width);
            Quadrature first = new(market, from, 8, false), second = new(market, from + 1, 8, false);
            for (int one = 0; one < first.Count; one++)
            {
                double chance = first.Advance(one, from, frame, next);
                Rows.AddScaled(next[0], chance, sums[0]);
                for (int other = 0; other < second.Count; other++)
                {
                    double further = second.Advance(other, from + 1, next, last);
                    Rows.AddScaled(last[0], chance * further, sums[1]);
                }
            }
            for (int path = 0; path < frame.Width; path++)
            {
                Assert.Equal(sums[0, path], means[1, path], 1e-9);
                Assert.Equal(sums[1, path], means[2, path], 1e-9);
            }
        }
    }

    [Fact]
    public void The_expected_day_has_the_shape_of_its_season_and_its_kind()
    {
        TimeGrid time = Grid(NewYear, 365);
        double[] means = Expected(time, Power(time, 17_544, 1));

        // Within each day, where the true shapes span 100 and a year's one shape would miss by 17 on average at noon.
        IEnumerable<double> misses = Enumerable.Range(0, time.Steps).GroupBy(step => time.DateAt(step).Date).SelectMany(day =>
        {
            double[] errors = [.. day.Select(step => means[step] - Usual(time.DateAt(step).LocalDateTime))];
            return errors.Select(error => Math.Abs(error - errors.Average()));
        });
        Assert.InRange(misses.Average(), 0, 2);
        Assert.InRange(misses.Max(), 0, 12);
    }

    [Fact]
    public void The_expected_day_follows_the_last_days()
    {
        TimeGrid time = Grid(NewYear, 2);
        Observations usual = Power(time, 8784, 1);
        Observations changed = usual with
        {
            Values = [.. usual.Values.Select((price, row) => price + (row >= 8784 - 240 && time.Extended(row - 8784).Hour == 7 ? 30 : 0))],
        };
        double Morning(Observations history) => Expected(time, history)[7] - Expected(time, history)[5];
        Assert.InRange(Morning(changed) - Morning(usual), 10, 30);
    }

    [Fact]
    public void Paths_go_negative_about_as_often_as_the_market_does()
    {
        // One year's share of negative prices hangs on its level in summer, so it is taken from many.
        TimeGrid time = Grid(NewYear, 365);
        static double Share(IEnumerable<double> prices) => prices.Average(price => price < 0 ? 1.0 : 0);
        Observations[] years = [.. Enumerable.Range(0, 6).Select(seed => Power(time, 8784, seed))];
        Assert.Equal(
            Share(years.SelectMany(year => year.Values.OfType<double>())),
            Share(years.SelectMany(year => Simulate(time, new HistoryFactor("price", year), 8)).SelectMany(path => path)),
            0.02);
    }

    [Fact]
    public void Paths_have_a_level_that_lasts_and_spikes_that_do_not()
    {
        TimeGrid time = Grid(NewYear, 365);
        Observations history = Power(time, 8784, 2, spikeChance: 0.01);
        double[] real = [.. history.Values.Take(8784).Select(price => price.Value)];
        double[][] paths = Simulate(time, new HistoryFactor("price", history), 16);

        static double Share(double[] prices, Func<double, bool> test) => prices.Count(test) / (double)prices.Length;
        static double Persistence(double[] prices)
        {
            double[] days = [.. prices.Chunk(24).Select(day => day.Median())];
            return MathNet.Numerics.Statistics.Correlation.Pearson(days[1..], days[..^1]);
        }
        double[] all = [.. paths.SelectMany(path => path)];
        int[] spikes = [.. Enumerable.Range(0, all.Length - 1).Where(step => all[step] > 300)];
        Assert.Equal(Persistence(real), paths.Average(Persistence), 0.15);
        Assert.Equal(Share(real, price => price > 300), Share(all, price => price > 300), 0.002);
        Assert.Equal(real.Where(price => price > 300).Average(), spikes.Average(step => all[step]), 0.1 * SpikeSize);
        Assert.InRange(spikes.Count(step => all[step + 1] > 300) / (double)spikes.Length, 0, 0.05);
    }

    [Fact]
    public void Gas_stays_above_zero_moves_as_it_did_and_rests_at_weekends()
    {
        TimeGrid time = Grid(NewYear, 730, 1440);
        Observations history = Gas(time, 3000, 1);
        double[][] paths = Simulate(time, new HistoryFactor("price", history), 256);
        double Volatility(bool atWeekends) => paths.SelectMany(path => Enumerable.Range(1, time.Steps - 1)
            .Where(step => (int)time.DateAt(step).DayOfWeek > 5 == atWeekends)
            .Select(step => Math.Log(path[step] / path[step - 1]))).RootMeanSquare();
        Assert.InRange(paths.Min(path => path.Min()), 0.2, 3);
        Assert.Equal(0.07, Volatility(atWeekends: false), 0.007);
        Assert.InRange(Volatility(atWeekends: true), 0, 0.007);

        // Eight years fix the spread of so slow a price only roughly, so the paths are held to the history's own.
        double spread = history.Before(0).Values.OfType<double>().Select(price => Math.Log(price)).StandardDeviation();
        Assert.Equal(spread, paths.Select(path => Math.Log(path[^1])).StandardDeviation(), 0.1);
    }

    [Fact]
    public void Short_spiky_histories_with_gaps_give_paths_on_their_own_scale()
    {
        for (int seed = 0; seed < Trials.Count(40); seed++)
        {
            var random = new Random(seed);
            TimeGrid time = Grid(NewYear, 30, new[] { 60, 30, 240, 1440 }[seed % 4]);
            int rows = (int)(random.Next(16, 70) / time.Length(0, TimeUnit.Day)) + 80;
            Observations history = Power(time, rows, seed, noise: 0.2 + (3 * random.NextDouble()), spikeChance: 0.02 * random.NextDouble());
            history = history with { Values = [.. history.Values.Select(price => random.Next(100) == 0 ? null : price)] };
            double[][] paths = Simulate(time, new HistoryFactor("price", history), 8);
            Assert.InRange(paths.Max(path => path.Max(Math.Abs)), 0, 5 * history.Values.Max(price => Math.Abs(price ?? 0)));
        }
    }

    [Fact]
    public void A_history_that_only_rose_does_not_give_paths_that_explode()
    {
        TimeGrid time = Grid(NewYear, 3650, 1440);
        var rising = new Observations(
            -300, [.. Enumerable.Range(0, 300).Select(day => (double?)(Math.Exp(day / 100.0) + (0.01 * Math.Sin(day))))]);
        Assert.InRange(Expected(time, rising).Max() / rising.At(-1), 0.9, 5);
    }

    [Fact]
    public void A_forward_curve_sets_each_month_s_mean_years_after_the_history_and_leaves_the_shapes()
    {
        TimeGrid time = Grid(new LocalDateTime(2028, 3, 1, 0, 0), 61);
        Observations history = Power(time, 35_000, 1).Before(-26_000);
        double[] Means(Quantity? curve) =>
            Expectations.InClosedForm(new Market(Battery(time, new HistoryFactor("price", history) { Curve = curve })), 0);
        double[] plain = Means(null), shifted = Means("if(step < 743, 120, 35)");
        Assert.Equal(120, shifted[..743].Average(), 1e-9);
        Assert.Equal(35, shifted[743..^1].Average(), 1e-9);
        Assert.Equal(plain[19] - plain[13], shifted[19] - shifted[13], 1e-9);
    }

    [Fact]
    public void Watching_a_path_gives_the_states_that_made_it()
    {
        // Errors of two sizes are never spikes.
        TimeGrid time = Grid(Autumn, 5);
        var random = new Random(1);
        var history = new Observations(-3000, [.. Enumerable.Range(0, 3000).Select(_ => (double?)(40 + (20 * random.Next(2))))]);
        var market = new Market(Battery(time, new HistoryFactor("price", history) { Shape = 2 }));
        var path = new ForwardPaths(market, new PathSet(new RandomStream(1, Purpose.Testing), 2));
        var watch = new MarketWatch(market, Input.Series);
        for (int step = 0; step < time.Steps; step++)
        {
            Panel seen = watch.At(step, new Dictionary<string, double> { ["price"] = path.At(step)[0, 0] });

            // Step 0 is simulated with no error at all, which a watcher takes for a sign of calm.
            for (int row = 0; row < 1 + (step < 100 ? RecentPrices.Turbulence : RecentPrices.Count); row++)
                Assert.Equal(path.Frame[row, 0], seen[row, 0], row > RecentPrices.Turbulence ? 1e-4 : 1e-9);
        }
    }

    [Theory]
    [InlineData(null, 0.03)]
    [InlineData(AuctionPrices.Hidden, 0.005)]
    [InlineData(AuctionPrices.Published, 0.01)]
    public void A_value_has_a_bound_and_reads_no_price_from_the_start_on(AuctionPrices? auction, double gap)
    {
        TimeGrid time = Grid(Autumn, 5);
        Observations history = Power(time, 2000, 1, spikeChance: 0.002);
        Result Value(Observations given) => Valuer.Value(
            Battery(time, new HistoryFactor("price", given)) with { Auction = auction is { } prices ? new() { Prices = prices } : null },
            Quick,
            cancellation: Cancellation);
        Result result = Value(history);
        result.AssertGap(gap * result.Value);
        Assert.Equal(result.Value, Value(history.Before(0)).Value);
    }

    [Fact]
    public void A_stored_policy_holds_the_fit_in_place_of_the_history()
    {
        TimeGrid time = Grid(Autumn, 5);
        Observations history = Power(time, 2000, 1);
        StorageProblem battery = Battery(time, new HistoryFactor("price", history));
        Result result = Valuer.Value(battery, Quick with { Bound = false }, cancellation: Cancellation);
        StoredPolicy stored = result.Policy with { Job = Job.FromJson(result.Policy.Job.ToJson()) };
        Assert.True(stored.Job.Problem.Factors[0] is HistoryFactor { History: null, Fit: not null });

        var real = new Dictionary<string, double[]> { ["price"] = [.. Enumerable.Range(0, time.Steps).Select(history.At)] };
        IOperator policy = Methods.Choose(stored.Job).Open(stored);
        Backtest backtest = policy.Backtest(real, Cancellation);
        Assert.InRange(backtest.Earned / backtest.PerfectForesight, 0.85, 1);

        var later = new Situation(30, new Dictionary<string, double> { [""] = 1 }, new Dictionary<string, double> { ["price"] = 50 });
        Assert.Contains("run 'sluice decide' on the case", Assert.Throws<SituationException>(() => policy.Decide(later)).Message);
    }

    [Fact]
    public void Refusals_name_the_key_and_the_cause()
    {
        TimeGrid time = Grid(Autumn, 2);
        var good = new HistoryFactor("price", Power(time, 400, 1));
        void Refused(string key, string words, Factor factor, TimeGrid grid = null)
        {
            var fault = Assert.Throws<ProblemException>(() => new Market(Battery(grid ?? time, factor)));
            Assert.Equal(key, fault.Key);
            Assert.Contains(words, fault.Cause);
        }
        Refused("factors.price", "needs dates", good, new TimeGrid(48, 0.01));
        Refused("factors.price", "divide a day", good, Grid(Autumn.PlusDays(7), 7, 420));
        Refused("factors.price.history", "is missing", good with { History = null });
        Refused("factors.price.history", "has 100 prices before the start", good with { History = Power(time, 100, 1) });
        Refused("factors.price.history", "has 0 prices", good with { History = Power(time, 0, 1) });
        Refused("factors.price.history", "never differ", good with { History = new(-400, [.. Enumerable.Repeat<double?>(5, 400)]) });
        Refused("factors.price.history", "finite", good with { History = new(-1, [double.PositiveInfinity]) });
        Refused("factors.price.forecast", "must cover the horizon", good with { Forecast = Power(time, 400, 2).Before(30) });
    }

    private static double[] Expected(TimeGrid time, Observations history) =>
        Expectations.InClosedForm(new Market(Battery(time, new HistoryFactor("price", history))), 0);

    private static double[][] Simulate(TimeGrid time, Factor factor, int count)
    {
        var walk = new ForwardPaths(new Market(Battery(time, factor)), new PathSet(new RandomStream(1, Purpose.Testing), count));
        double[][] paths = [.. Enumerable.Range(0, count).Select(_ => new double[time.Steps])];
        for (int step = 0; step < time.Steps; step++)
        {
            for (int path = 0; path < count; path++)
                paths[path][step] = walk.At(step)[0, path];
        }
        return paths;
    }
}
