using System.Globalization;
using System.Text;
using Sluice.Engine.Formulas;
using Sluice.Engine.Problems;
using Sluice.Engine.Processes;
using Sluice.Engine.Storage;
using Sluice.Engine.Valuation;
using static Sluice.Cases.Tests.Given;

namespace Sluice.Cases.Tests.Reading;

public class CaseTests
{
    private static readonly string Full = Encoding.UTF8.GetString(Sample("version-1.yaml"));

    [Fact]
    public void Every_key_of_version_1_is_read()
    {
        Job job = Given.Case(Full).Job;
        var expected = new StorageProblem
        {
            Name = "Zürich cavern",
            Time = new(new(2027, 4, 1, 6, 0), new(2027, 4, 4, 6, 0), NodaTime.Period.FromDays(1), "Europe/Zurich"),
            Discount = new() { ZeroRates = [new(new(2027, 4, 1), 0.01), new(new(2028, 4, 1), 0.02)] },
            Settlement = new(20),
            Factors =
            [
                new ForwardFactor("gas", new double[] { 30, 30, 32, 32 }, [new("spot", 0.9, 40), new("term", "0.2 * cos(t)")]),
                new LogOuFactor("power", 80, 75, 12, 1.5) { Shape = new[] { 1, 1.1, 0.9, 1 } },
                new OuFactor("basis", 0, 1, 5, 2),
                new GbmFactor("carbon", 70, 0, 0.4),
                new UniformFactor("noise", 0, -1, 1),
                new DiffusionFactor("fee", 1, "1 - fee", 0.1),
                new KnownFactor("tariff", 0.5),
            ],
            Correlations = [new("power", "gas.spot", 0.6)],
            Price = "gas + basis",
            Spread = 0.1,
            Min = 1,
            Max = new double[] { 10, 10, 9, 9 },
            Initial = 4,
            Final = 3,
            Per = Engine.Time.TimeUnit.Day,
            Inject = "2 - 0.1 * inventory",
            Withdraw = 3,
            Ratchets = [new([new(0, 2, 1), new(10, 1, 2)]), new([new(0, 1, 1)], RatchetShape.Step, 2)],
            Flow = FlowRule.Any,
            InjectEfficiency = 0.99,
            WithdrawEfficiency = 0.98,
            InjectCost = "0.001 * power",
            WithdrawCost = "tariff",
            HoldingCost = 0.01,
            Loss = 0.001,
            RunningCost = new(0.2, 0, 0.3),
            SwitchingCost = new(Inject: new(0.5), Idle: new(Inject: 1, Idle: 0, Withdraw: 2), Withdraw: default),
            InitialMode = Mode.Inject,
            Terminal = "gas * inventory",
        };
        var settings = new Settings
        {
            Method = "grid",
            Paths = 2000,
            TestPaths = 10_000,
            Seed = 7,
            Iteration = Iteration.Value,
            Basis = BasisFamily.Polynomial,
            Degree = 1,
            Nodes = 11,
            Bound = false,
        };
        Assert.Equal(new Job(expected, settings).ToJson(), job.ToJson());
        Assert.Equal(2000, Methods.Plan(job).Settings.Paths);
    }

    [Theory]
    [InlineData("utf-8", "\r\n")]
    [InlineData("utf-16", "\r\n")]
    [InlineData("utf-16BE", "\n")]
    [InlineData("latin1", "\r")]
    public void A_case_reads_the_same_in_any_encoding(string name, string lineEnd)
    {
        string path = Path.GetTempFileName();
        File.WriteAllText(path, Full.ReplaceLineEndings(lineEnd), Encoding.GetEncoding(name));
        string hash = CaseFile.Load(path, []).Job.Hash();
        File.Delete(path);
        Assert.Equal(Given.Case(Full).Job.Hash(), hash);
    }

    [Fact]
    public void Years_that_only_some_inflow_histories_cover_are_left_out_with_a_warning()
    {
        const string Text = """
            time: {start: 2027-01-01, end: 2027-02-01, step: month}
            reservoirs:
              - {name: a, max: 9, initial: 0, inflow: {history: {file: flows.csv, column: a, as: total}}}
              - {name: b, max: 9, initial: 0, inflow: {history: {file: flows.csv, column: b, as: total}}}
            """;
        static List<string> Warnings(string first)
        {
            var months = Enumerable.Range(0, 36).Select(i => $"{2001 + (i / 12)}-{1 + (i % 12):00},1,{(i == 0 ? first : "1")}\n");
            byte[] flows = System.Text.Encoding.UTF8.GetBytes($"month,a,b\n{string.Concat(months)}");
            return CaseFile.Parse("case.yaml", Text, new Dictionary<string, byte[]> { ["flows.csv"] = flows }, []).Warnings([]);
        }
        Assert.Empty(Warnings("1"));
        Assert.Contains("only 2 of its 3 years are used: 2002 to 2003", Warnings("").Single(), StringComparison.Ordinal);
    }

    [Fact]
    public void The_hosts_culture_changes_nothing()
    {
        const string Table = "date;p\n30/01/2024;-1.5\n31/01/2024;2,000.5\n01/02/2024;3";
        (string hash, CultureInfo usual) = (Given.Case(Full).Job.Hash(), CultureInfo.CurrentCulture);
        var culture = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        (culture.NumberFormat.NumberDecimalSeparator, culture.NumberFormat.NumberGroupSeparator, culture.NumberFormat.NegativeSign) =
            (",", ".", "−");
        (culture.DateTimeFormat.TimeSeparator, culture.DateTimeFormat.DateSeparator) = (".", ".");
        CultureInfo.CurrentCulture = culture;
        try
        {
            Assert.Equal(hash, Given.Case(Full).Job.Hash());
            Assert.Equal([-1.5, 2000.5, 3], Given.Series(Table));
            Assert.Equal([0.5, 1.5], Given.Series(Sample("prices.xlsx"), "sheet: 3",
                "{start: 2024-01-01, end: 2024-01-01 01:00, step: hour}"));
        }
        finally
        {
            CultureInfo.CurrentCulture = usual;
        }
    }

    [Fact]
    public void Json_and_aliases_are_the_same_tree()
    {
        string json = "{\n\t\"time\":{\"steps\":2},\n"
            + "\t\"storage\":{\"max\":1,\"initial\":0,\"final\":null,\"inject\":[1,2],\"withdraw\":[1,2]},\"name\":\"a\\/\\u00e9\"\n}";
        string yaml = "name: a/é\ntime: {steps: 2}\nstorage: {<<: {max: 1, initial: 5}, initial: 0, inject: &rate [1, 2], withdraw: *rate}";
        Assert.Equal(Given.Case(yaml).Job.ToJson(), Given.Case(json).Job.ToJson());
    }

    [Theory]
    [InlineData("injct: 1", 7, "storage.injct: unknown key. Did you mean 'inject'?")]
    [InlineData("flow: fullrate", 7, "storage.flow: cannot be 'fullrate'. Did you mean 'full-rate'?")]
    [InlineData("final: 2 * step", 7, "a formula of numbers alone")]
    [InlineData("final: 1,5", 7, "decimal point")]
    [InlineData("final: 1 / 0", 7, "storage.final: must be")]
    [InlineData("final:", 7, "has no value")]
    [InlineData("max: 3", 7, "already given on line 5")]
    [InlineData("inject:\n  - 1\n  - lots\n  - 3", 9, "storage.inject[1]")]
    [InlineData("inject: {2024-01-31: 1}", 7, "nothing holds at the start")]
    [InlineData("inject: {01/02/2024: 1}", 7, "2024-02-01 or 2024-01-02")]
    [InlineData("inject: {2024-01-01: 1, 2024-01: 2}", 7, "the same date")]
    [InlineData("inject:\n  2024-01-01: 1\n  2024-01-31: 2 *", 9, "at character 4")]
    [InlineData("inject: {file: other.csv}", 7, "no such file")]
    [InlineData("inject: {by_weekday: [1, 2]}", 7, "7 values")]
    [InlineData("inject: {by_month_and_hour: [[1], [2]]}", 7, "12 lists")]
    [InlineData("running_cost: {inject: max(1, 2)}", 7, "in quotes")]
    [InlineData("running_cost: {inject:1}", 7, "space after the colon")]
    [InlineData("ratchets:\n  - {inventory: 0, inject: 1}", 8, "storage.ratchets[0]: needs the key 'withdraw'")]
    [InlineData("inject: [1, 2\nwithdraw: 1", 7, "bracket opened on line 7")]
    [InlineData("inject: *rate", 7, "no anchor")]
    public void A_fault_names_its_line_and_key(string lines, int line, string words) =>
        Refused(() => Storage(lines), $"case.yaml:{line}", words);

    [Theory]
    [InlineData("version: 2\nnew_key: 1", 1, "version 1, not 2")]
    [InlineData("time: {steps: 1}", 1, "needs an asset")]
    [InlineData("storage: {}\ntime: {steps: 0}", 2, "time.steps")]
    [InlineData("storage: {}\ntime: {steps: 2, start: 2024-01-01}", 2, "either")]
    [InlineData("storage: {}\ntime:\n  start: 2024-01-01\n  end: 2024-01-02\n  step: day\n  zone: Europe/Berln", 6, "Europe/Berlin")]
    [InlineData("name: a\ntime: {steps: 1}\n\nstorage:\n\tmax: 1", 5, "tab")]
    [InlineData("version: 1\nname:\u00A0a\ntime: {steps: 1}", 2, "no-break space")]
    [InlineData("a: 1\n---\nb: 2", 3, "second document")]
    [InlineData("date,price\n2024-01-01,3", 1, "not a case")]
    public void A_broken_case_is_placed(string text, int line, string words) => Refused(() => Given.Case(text), $"case.yaml:{line}", words);

    [Theory]
    [InlineData("storage.max", "storage.max", "  max:")]
    [InlineData("factors.gas.drivers[1].volatility", "factors.gas.drivers[1].volatility", "name: term")]
    [InlineData("factors.gas.drivers[1].reversion", "factors.gas.drivers[1].reversion", "name: term")]
    [InlineData("correlation[0]", "correlation[0]", "between")]
    [InlineData("storage.ratchets[0].rows[1].inject", "storage.ratchets.2027-04-01[1].inject", "inventory: 10")]
    [InlineData("storage.ratchets[1].rows[0].withdraw", "storage.ratchets.2027-04-03.rows[0].withdraw", "shape: step")]
    [InlineData("storage.switching_cost.inject.idle", "storage.switching_cost.inject.idle", "inject: 0.5")]
    [InlineData("method.cells", "method.cells", "method:")]
    public void The_engines_keys_are_placed_as_written(string key, string written, string lineHolds)
    {
        CaseException fault = Given.Case(Full).Locate(new ProblemException(key, "is wrong."));
        Assert.Equal($"case.yaml:{fault.Line}: {written}: is wrong.", fault.Message);
        Assert.Contains(lineHolds, Full.Split('\n')[fault.Line.Value - 1], StringComparison.Ordinal);
    }

    [Fact]
    public void A_plain_ratchet_table_is_placed_by_row()
    {
        CaseFile file =
            Given.Case(StorageCase("ratchets:\n  - {inventory: 0, inject: 1, withdraw: 1}\n  - {inventory: 5, inject: 1, withdraw: 1}"));
        Assert.StartsWith("case.yaml:9: storage.ratchets[1].inject: ",
            file.Locate(new("storage.ratchets[0].rows[1].inject", "x")).Message, StringComparison.Ordinal);
        Assert.StartsWith("case.yaml:7: storage.ratchets: ", file.Locate(new("storage.ratchets[0].rows", "x")).Message,
            StringComparison.Ordinal);
    }

    [Fact]
    public void Overrides_replace_add_and_remove_keys()
    {
        Job job = Given.Case(Full, "storage.final=null", "storage.min=[0, 1, 2, 3]",
            "factors.gas.drivers[0].volatility=0.5", "factors.gas.drivers.term.reversion=2").Job;
        var drivers = ((ForwardFactor)job.Problem.Factors[0]).Drivers;
        Assert.Null(((StorageProblem)job.Problem).Final);
        Assert.Equal([0, 1, 2, 3], ((StorageProblem)job.Problem).Min.ByStep);
        Assert.Equal((0.5, 2), (drivers[0].Volatility.Constant, drivers[1].Reversion.Constant));
        Assert.Equal(new Settings { Method = "grid", Paths = 10 },
            Given.Case(StorageCase("") + "\nmethod: grid", "method.paths=10").Job.Settings);

        Refused(() => Given.Case(Full, "storage.mxa=1"), "--set", "storage.mxa", "Did you mean");
        Refused(() => Given.Case(Full, "storage.max"), "--set", "key.path=value");
        Refused(() => Given.Case(Full, "correlation[3].value=1"), "--set", "no item '3'");
        Refused(() => Given.Case(Full, "name.first=1"), "--set", "single value");
    }

    [Fact]
    public void Caps_and_targets_are_read()
    {
        Job job = Given.Case(StorageCase("max_switches: 4\ncap: {cycles: 1.5, per: day}")
            + "\nmethod: {gap: 0.7%, time_limit: 30, detail: yes}").Job;
        var problem = (StorageProblem)job.Problem;
        Assert.Equal((4, new ThroughputCap { Cycles = 1.5, Per = CapPeriod.Day }), (problem.MaxSwitches, problem.Cap));
        Assert.Equal(new Settings { Gap = 0.007, TimeLimit = 30, Detail = true }, job.Settings);
    }

    [Fact]
    public void An_auction_is_read()
    {
        Assert.Equal(new Auction { Prices = AuctionPrices.Hidden }, Storage("auction: {every: day, prices: hidden}").Auction);
        Assert.Equal(
            new Auction { Every = 2, Prices = AuctionPrices.Published }, Storage("auction: {every: 2, prices: published}").Auction);
        Refused(() => Storage("auction: {every: week, prices: hidden}"), "case.yaml:7", "'day' or a number of steps");
    }

    [Fact]
    public void A_map_by_date_may_hold_formulas()
    {
        StorageProblem problem = Storage("inject: {2024-02-01: 7, 2023-01-01: 9, 2024-01-15: 2 * inventory, 2024-01-31: inventory + 1}");
        BoundQuantity inject = new Scope(problem.Time, "inventory").Bind(problem.Inject.Value, "inject");
        Assert.Equal([6, 4, 7, 7], Enumerable.Range(0, 4).Select(step => inject.At(step, 3)));
        Assert.Equal([1, 1, 2, 2], Storage("min: {0: 1, 2: 2}", "{steps: 3}").Min.ByStep);
    }

    [Fact]
    public void A_profile_follows_the_local_clock()
    {
        string hours = $"by_hour: [{string.Join(", ", Enumerable.Range(0, 24))}]";
        Assert.Equal([1, 2, 2, 3, 4], Storage($"min: {{{hours}}}",
            "{start: 2024-10-27 01:00, end: 2024-10-27 04:00, step: hour, zone: Europe/Berlin}").Min.ByStep);
        Assert.Equal([23, 34.5, 46, 57.5], Storage($"min: {{{hours}, by_weekday: [1, 2, 3, 4, 5, 6, 7]}}").Min.ByStep);
        const string Months = "by_month: [10, 20, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0]";
        Assert.Equal([12, 13, 24, 25], Storage($"min: {{{Months}, by_weekday: [1, 2, 3, 4, 5, 6, 7], combine: sum}}").Min.ByStep);
        Assert.Equal(20, Storage($"min: {{{Months}, smooth: true}}", "{start: 2024-02-15, end: 2024-02-16, step: day}").Min.ByStep[0],
            1e-12);
    }

    [Fact]
    public void A_shift_moves_the_mean_of_an_ou_factor_by_itself()
    {
        const string Factor = "factors.price={model: ou, initial: 5, level: 2, reversion: 100, volatility: 1, shift: [3, -4, 10, 0]}";
        double[] means = Expectations.InClosedForm(new Market(Given.Case(StorageCase(""), Factor).Job.Problem), 0);
        foreach ((int step, double shift) in new double[] { 3, -4, 10, 0 }.Index())
            Assert.Equal(2 + (3 * Math.Exp(-100.0 * step / 365)) + shift, means[step], 1e-12);
    }

    [Fact]
    public void A_case_on_disk_travels_with_its_files_and_then_opens_no_path()
    {
        DirectoryInfo folder = Directory.CreateTempSubdirectory();
        string path = Path.Combine(folder.CreateSubdirectory("cases").FullName, "case.yaml");
        string data = Path.Combine(folder.FullName, "rates.csv");
        File.WriteAllText(path, StorageCase(@"inject: {file: ..\rates.csv}"));
        File.WriteAllText(data, "rate\n1\n2\n3\n");

        CaseFile local = CaseFile.Load(path, []);
        Assert.Equal(local.Job.Hash(), CaseFile.Parse("sent.yaml", local.Text, local.Files, []).Job.Hash());
        Refused(() => CaseFile.Parse("sent.yaml", StorageCase($"inject: {{file: '{data}'}}"), local.Files, []),
            "sent.yaml:7", "no such file was sent");
        Refused(() => CaseFile.Load(path.Replace("case.yaml", "cse.yaml"), []), path.Replace("case.yaml", "cse.yaml"),
            "Did you mean 'case.yaml'?");
        folder.Delete(recursive: true);
    }
}
