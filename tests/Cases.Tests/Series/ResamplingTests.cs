using static Sluice.Cases.Tests.Given;

namespace Sluice.Cases.Tests.Series;

public class ResamplingTests
{
    private const string Week = "{start: 2024-01-04, end: 2024-01-09, step: day}";
    private const string TradingDays = "date,p\n2024-01-04,1\n2024-01-05,2\n2024-01-08,8\n";
    private const string Months = "month,flow\n2024-01,62\n2024-02,29\n2024-03,93\n";

    [Theory]
    [InlineData("previous", 2, 2)]
    [InlineData("linear", 4, 6)]
    [InlineData("zero", 0, 0)]
    public void A_gap_is_filled_as_the_case_says(string fill, double saturday, double sunday) =>
        Assert.Equal([1, 2, saturday, sunday, 8], Given.Series(TradingDays, $"fill: {fill}", Week));

    [Fact]
    public void What_the_case_reads_must_be_there()
    {
        Refused(() => Given.Series(TradingDays, "", Week), "data.csv:4", "no row from 2024-01-06 until 2024-01-08", "'fill: previous'");
        Refused(() => Given.Series(TradingDays, "fill: previous", Week.Replace("09", "11")), "data.csv:4",
            "ends early", "2024-01-11", "'extend: true'");
        Refused(() => Given.Series(TradingDays, "fill: previous", Week.Replace("04,", "03,")), "data.csv:2", "starts late");
        Refused(() => Given.Series(TradingDays.Replace(",1\n", ",\n"), "fill: previous", Week), "data.csv:2", "is missing");
        Assert.Equal([1, 2, 2, 2, 8, 8, 8], Given.Series(TradingDays, "fill: previous, extend: true", Week.Replace("09", "10")));
    }

    [Fact]
    public void Faults_outside_the_horizon_do_not_matter() =>
        Assert.Equal([1, 2], Given.Series(TradingDays + "2024-01-08,9\n2024-01-09,\n", "",
            "{start: 2024-01-04, end: 2024-01-06, step: day}"));

    [Fact]
    public void The_end_is_covered_only_if_the_series_reaches_it()
    {
        Assert.Equal([62, 29, 93], Given.Series(Months, "", "{start: 2024-01-01, end: 2024-03-01, step: month}"));
        Assert.Equal([29, 93], Given.Series(Months, "", "{start: 2024-02-01, end: 2024-04-01, step: month}"));
    }

    [Fact]
    public void A_duplicate_is_refused_or_chosen()
    {
        const string Text = "date,p\n2024-01-30,1\n2024-01-31,2\n2024-01-31,5\n2024-02-01,3\n";
        Refused(() => Given.Series(Text), "data.csv:4", "2024-01-31 is on line 3 too", "'duplicates: last'");
        Assert.Equal([1, 2, 3], Given.Series(Text, "duplicates: first"));
        Assert.Equal([1, 5, 3], Given.Series(Text, "duplicates: last"));
    }

    [Theory]
    [InlineData("mean", 3)]
    [InlineData("sum", 12)]
    [InlineData("first", 2)]
    [InlineData("last", 3)]
    [InlineData("min", 1)]
    [InlineData("max", 6)]
    public void Finer_rows_combine_only_as_the_case_says(string aggregate, double expected)
    {
        const string Text = "time,p\n2024-01-01 00:00,2\n2024-01-01 00:15,6\n2024-01-01 00:30,1\n2024-01-01 00:45,3\n";
        const string Hour = "{start: 2024-01-01, end: 2024-01-01 01:00, step: hour}";
        Refused(() => Given.Series(Text, "", Hour), "data.csv:2", "finer", "'aggregate: mean'");
        Assert.Equal([expected], Given.Series(Text, $"aggregate: {aggregate}", Hour));
    }

    [Fact]
    public void A_file_may_change_from_hours_to_quarter_hours()
    {
        const string Text =
            "MTU,p\n30.09.2025 23:00 - 01.10.2025 00:00,1\n01.10.2025 00:00 - 01.10.2025 00:15,2\n01.10.2025 00:15 - 01.10.2025 00:30,3\n";
        Assert.Equal([1, 1, 1, 1, 2, 3], Given.Series(Text, "", "{start: 2025-09-30 23:00, end: 2025-10-01 00:30, step: 15 min}"));
    }

    [Fact]
    public void A_mean_may_skip_the_days_without_trade() =>
        Assert.Equal([4], Given.Series(TradingDays + "2024-01-10,5\n", "aggregate: mean, fill: skip",
            "{start: 2024-01-04, end: 2024-01-11, step: week}"));

    [Fact]
    public void A_week_across_two_months_has_a_share_of_each() =>
        Assert.Equal(((3 * 62) + (4 * 29)) / 7.0, Given.Series(Months, "", "{start: 2024-01-29, end: 2024-02-05, step: week}")[0], 1e-12);

    [Fact]
    public void Rows_that_straddle_steps_of_their_own_length_are_refused() =>
        Refused(() => Given.Series("time,p\n2024-01-30 06:00,1\n2024-01-31 06:00,2\n2024-02-01 06:00,3",
            "", "{start: 2024-01-31, end: 2024-02-01, step: day}"),
            "data.csv:2", "do not line up");

    [Fact]
    public void Steps_without_dates_take_a_row_each()
    {
        Assert.Equal([62, 29, 93], Given.Series(Months, "", "{steps: 3}"));
        Assert.Equal([29], Given.Series(Months, "from: 2024-02, to: 2024-03", "{steps: 1}"));
        Refused(() => Given.Series(Months, "", "{steps: 1}"), "data.csv:4", "3 rows for 1 steps");
        Assert.Equal([1, 2, 3], Given.Series("p\n1\nNA\n3\n", "fill: linear", "{steps: 3}"));
    }

    [Theory]
    [InlineData("as: total", 2, 1)]
    [InlineData("as: rate, per: day", 62, 29)]
    [InlineData("as: rate, per: second, scale: 1e-6", 62 * 0.0864, 29 * 0.0864)]
    public void Volumes_are_totals_or_rates(string keys, double january, double february) =>
        Assert.Equal([january, january, february], Reader(Months, ThreeDays).Volume(Keys(keys)).ByStep, (a, b) => Math.Abs(a - b) < 1e-12);

    [Fact]
    public void A_total_is_kept_whatever_the_steps()
    {
        foreach (string step in (string[])["15 minutes", "hour", "day", "week", "month"])
        {
            double[] volumes = Reader(Months, $"{{start: 2024-01-01, end: 2024-04-01, step: {step}, zone: Europe/Oslo}}")
                .Volume(Keys("as: total")).ByStep;
            Assert.Equal(62 + 29 + 93, volumes.Sum(), 1e-9);
        }
        Assert.Equal([3, 3], Reader(Months, "{start: 2024-03-30, end: 2024-04-01, step: day, zone: Europe/Oslo}")
            .Volume(Keys("as: total")).ByStep);
    }

    [Fact]
    public void Dated_volumes_must_say_what_they_are()
    {
        Refused(() => Reader(Months, ThreeDays).Volume(Keys("")), "case.yaml:1", "'as: total'", "'as: rate'");
        Refused(() => Reader(Months, ThreeDays).Volume(Keys("as: rate")), "case.yaml:1", "'per'");
        Refused(() => Reader("", ThreeDays).Volume(Yaml("{2024-01: 62}")), "case.yaml:1", "as: total");
        Assert.Equal([2, 2, 1], Reader("", ThreeDays).Volume(Yaml("{as: total, values: {2024-01: 62, 2024-02: 29}}")).ByStep);
        Assert.Equal([24, 24, 48], Reader("", ThreeDays)
            .Volume(Yaml("{as: rate, per: hour, values: {2024-01-01: 1, 2024-02-01: 2}}")).ByStep);
    }

    [Fact]
    public void A_history_gives_each_year_that_covers_the_season()
    {
        string text = "month,flow\n" + string.Concat(Enumerable.Range(0, 36).Select(i =>
            $"{new DateTime(2001, 2, 1).AddMonths(i).AddDays(-1):yyyy-MM-dd},{i}\n"));
        SortedDictionary<int, double[]> years =
            Reader(text, "{start: 2030-12-01, end: 2031-02-01, step: month}").VolumeByYear(Keys("as: total"));
        Assert.Equal([2001, 2002], years.Keys);
        Assert.Equal([[11, 12], [23, 24]], years.Values);
    }
}
