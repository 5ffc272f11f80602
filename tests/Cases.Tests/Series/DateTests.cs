using static Sluice.Cases.Tests.Given;

namespace Sluice.Cases.Tests.Series;

public class DateTests
{
    private const string Year = "{start: 2027-01-01, end: 2028-01-01, step: month}";

    [Theory]
    [InlineData("2024/01/30", "2024/01/31", "2024/2/1")]
    [InlineData("30/01/2024", "31/01/2024", "01/02/2024")]
    [InlineData("1/30/24", "1/31/24", "2/1/24")]
    [InlineData("30-Jan-24", "31-JAN-24", "01-Feb-24")]
    [InlineData("Jan 30, 2024", "Wednesday, January 31st, 2024", "Feb. 1, 2024")]
    [InlineData("30. Januar 2024", "31 janv. 2024", "1 février 2024")]
    [InlineData("20240130", "20240131", "20240201")]
    [InlineData("45321", "45322", "45323")]
    [InlineData("2024-01-30 00:00:00", "2024-01-31T00:00:00.000", "2024-02-01 12:00 AM")]
    [InlineData("2024-01-30T00:00Z", "2024-01-31T01:00+01:00", "2024-01-31 19:00:00 -0500")]
    [InlineData("20240130T000000Z", "20240131T0000Z", "20240201T00Z")]
    [InlineData("1706572800", "1706659200", "1706745600")]
    [InlineData("30.01.2024 00:00 - 31.01.2024 00:00", "31.01.2024 00:00 - 01.02.2024 00:00", "01.02.2024 00:00 - 02.02.2024 00:00")]
    [InlineData("2024-01-30T00:00Z/2024-01-31T00:00Z", "2024-01-31T00:00Z/2024-02-01T00:00Z", "2024-02-01T00:00Z/2024-02-02T00:00Z")]
    public void Days_are_read_however_they_are_spelt(params string[] dates) => Assert.Equal([0, 1, 2], Given.Series(Numbered(dates)));

    [Theory]
    [InlineData("2027-01", "2027-02", "2027-03")]
    [InlineData("2027-01-01", "2027-02-01", "2027-03-01")]
    [InlineData("2027-01-31", "2027-02-28", "2027-03-31")]
    [InlineData("Jan-27", "FEB27", "March 2027")]
    [InlineData("01/2027", "02/2027", "03/2027")]
    [InlineData("01.2027", "02.2027", "03.2027")]
    [InlineData("2027M01", "2027M02", "2027M03")]
    [InlineData("202701", "202702", "202703")]
    [InlineData("01.01.2027 - 31.01.2027", "01.02.2027 - 28.02.2027", "01.03.2027 - 31.03.2027")]
    [InlineData("2027-01-01 to 2027-02-01", "2027-02-01 to 2027-03-01", "2027-03-01 to 2027-04-01")]
    public void A_month_holds_for_each_of_its_days(params string[] months) => Assert.Equal(
        [.. Enumerable.Repeat(0.0, 31), .. Enumerable.Repeat(1.0, 28), .. Enumerable.Repeat(2.0, 31)],
        Given.Series(Numbered(months), "", "{start: 2027-01-01, end: 2027-04-01, step: day}"));

    [Theory]
    [InlineData("0 1 1 2 2 2 2 2 2 3 3 3 3", "Jan-27", "Feb-27 - Mar-27", "Sum-27", "Winter 27/28")]
    [InlineData("0 0 0 1 1 1 2 2 2 3 3 3 4", "Q1 2027", "2027-Q2", "3Q27", "Q4-27", "Cal-28")]
    [InlineData("0 1 2 3 3 3 4 4 4 5 5 5", "2027-01-01", "2027-02-01", "2027-03-01", "Q2 2027", "Q3 2027", "Q4 2027")]
    [InlineData("0 0 0 1 1 1 2 2 2 3 3 3", "2027-03-31", "2027-06-30", "2027-09-30", "2027-12-31")]
    [InlineData("1 1 1 1 1 1 1 1 1 1 1 1 2", "2026", "2027", "2028")]
    public void Delivery_periods_cover_their_months(string expected, params string[] periods) =>
        Assert.Equal(expected, string.Join(' ', Given.Series(Numbered(periods), "", Year)));

    [Fact]
    public void Overlapping_periods_combine_only_as_the_case_says()
    {
        const string Text = "product,price\nJan-27,40\nQ1-27,30\nCal-27,20\n";
        Refused(() => Given.Series(Text, "", Year), "data.csv:3", "overlaps", "'overlap: shortest'");
        Assert.Equal([40, 30, 30, 20], Given.Series(Text, "overlap: shortest", Year)[..4]);

        double[] days = Given.Series(Text, "overlap: implied", Year.Replace("month", "day"));
        Assert.Equal(40, days[..31].Average(), 1e-12);
        Assert.Equal(30, days[..90].Average(), 1e-12);
        Assert.Equal(20, days.Average(), 1e-12);
    }

    [Fact]
    public void An_order_that_reads_both_ways_is_refused()
    {
        string text = Numbered("01/01/2027", "01/02/2027", "01/03/2027");
        Refused(() => Given.Series(text), "data.csv:3", "1 February 2027 or 2 January 2027",
            "'date_format: day-first'", "'date_format: month-first'");
        Assert.Equal([0, 1, 2], Given.Series(text, "date_format: dd/MM/yyyy", "{start: 2027-01-01, end: 2027-04-01, step: month}"));
        Assert.Equal([0, 1, 2], Given.Series(text, "date_format: month-first", "{start: 2027-01-01, end: 2027-01-04, step: day}"));
        Refused(() => Given.Series(Numbered("24-01-30", "24-01-31")), "data.csv:2", "'date_format: year-first'");
        Refused(() => Given.Series(Numbered("30/01/2024", "31/01/2024", "01/30/2024")), "data.csv:4", "not a day-first date");
    }

    [Fact]
    public void Months_stamped_in_their_middle_need_a_period()
    {
        const string Quarter = "{start: 2027-02-01, end: 2027-04-01, step: month}";
        string text = Numbered("2027-01-15", "2027-02-15", "2027-03-15");
        Refused(() => Given.Series(text, "", Quarter), "data.csv:3", "'period: month'");
        Assert.Equal([1, 2], Given.Series(text, "period: month", Quarter));
    }

    [Fact]
    public void Weeks_may_be_stamped_by_their_last_day()
    {
        const string Weeks = "{start: 2024-01-06, end: 2024-01-20, step: week}";
        Assert.Equal([1, 2], Given.Series("Week ending,p\n2024-01-12,1\n2024-01-19,2\n", "", Weeks));
        Assert.Equal([1, 2], Given.Series("date,p\n2024-01-12,1\n2024-01-19,2\n", "stamp: end", Weeks));
        Assert.Equal([1, 2], Given.Series("date,p\n2024-W01,1\n2024-W02,2\n", "", "{start: 2024-01-01, end: 2024-01-15, step: week}"));
    }

    [Fact]
    public void Two_columns_of_dates_need_a_choice()
    {
        const string Text = "traded,flowed,p\n2024-01-26,2024-01-30,1\n2024-01-27,2024-01-31,2\n2024-01-28,2024-02-01,3\n";
        Refused(() => Given.Series(Text), "data.csv:1", "'time: traded'");
        Assert.Equal([1, 2, 3], Given.Series(Text, "time: flowed"));
    }

    [Fact]
    public void A_day_of_trading_is_not_mistaken_for_the_start_of_a_period()
    {
        const string Text = "trade date,delivery date,p\n2024-01-29,2024-01-30,1\n2024-01-30,2024-01-31,2\n2024-01-31,2024-02-01,3\n";
        Refused(() => Given.Series(Text), "data.csv:1", "several columns hold dates");
        Assert.Equal([1, 2, 3], Given.Series(Text, "time: delivery"));
    }

    [Fact]
    public void Bare_dates_are_gas_days_in_a_case_of_gas_days() => Assert.Equal([0, 1, 2], Given.Series(
        Numbered("2024-03-30", "2024-03-31", "2024-04-01"),
        time: "{start: 2024-03-30 06:00, end: 2024-04-02 06:00, step: day, zone: Europe/Berlin}"));

    private static string Numbered(params string[] dates) => "date;p\n" + string.Concat(dates.Select((date, i) => $"{date};{i}\n"));
}
