namespace Sluice.Cli.Tests;

internal static class PriceFile
{
    /// <summary>Made-up prices from a moment in UTC: a daily wave as the forecast, and that plus a reverting error as the price.</summary>
    public static string Of(DateTime start, TimeSpan step, int rows)
    {
        var random = new MathNet.Numerics.Random.MersenneTwister(1);
        double error = 0;
        return "Time,Price (EUR),Forecast\n" + string.Concat(Enumerable.Range(0, rows).Select(row =>
        {
            DateTime time = start + (row * step);
            double forecast = 60 - (30 * Math.Cos(2 * Math.PI * (time.TimeOfDay.TotalHours - 2) / 24));
            error = MathNet.Numerics.Distributions.Normal.Sample(random, 0.8 * error, 3);
            string stamp = step.TotalDays < 1 ? $"{time:yyyy-MM-dd'T'HH:mm}Z" : $"{time:yyyy-MM-dd}";
            return FormattableString.Invariant($"{stamp},{forecast + error:F2},{forecast:F2}\n");
        }));
    }
}
