namespace Sluice.Engine.Processes;

/// <summary>Dates a fortnight apart that go once round the year from a fit's end. Each is described by the days near it.</summary>
internal static class Seasons
{
    public const int Count = 26;

    private const double Year = 365.25;

    /// <summary>The seasons on either side of a day so long after the fit's end, and the share of the way between them.</summary>
    public static (int Season, int Next, double Share) Around(int days)
    {
        double years = days / Year;
        double place = Count * (years - Math.Floor(years));
        int season = Math.Min((int)place, Count - 1);
        return (season, (season + 1) % Count, place - season);
    }

    /// <summary>How much a day so long before the fit's end says of a season, given the days in which that falls by e.</summary>
    public static double Nearness(int season, int age, double width) =>
        Math.Exp(-Math.Abs(Math.IEEERemainder((season * Year / Count) + age, Year)) / width);
}
