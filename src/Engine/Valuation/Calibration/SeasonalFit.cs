using MathNet.Numerics.LinearAlgebra;

namespace Sluice.Engine.Valuation;

/// <summary>
/// Least squares for the calendar's part of a series: two yearly harmonics, and an effect for each weekday and hour.
/// In a seasonal daily pattern, each hour has two harmonics of its own.
/// </summary>
internal static class SeasonalFit
{
    // Two harmonics allow a peak in both winter and summer, and leave a short history little room to fit its noise.
    private const int Harmonics = 2;

    // Where each part's terms begin, after the constant and the waves. The hours come once for the constant, and may come for each wave.
    private const int Waves = 2 * Harmonics, Weekdays = 1 + Waves, Hours = Weekdays + 7;

    /// <summary>Fits prices or their logarithms. Each part sums to zero over the days or hours seen, and is zero for the others.</summary>
    /// <param name="wanders">Whether the values have no level to return to, so that their changes are fitted instead.</param>
    public static (Seasonality Pattern, double YearlyAmplitude) Of(Observation[] history, double[] values, Patterns seasons, bool wanders)
    {
        bool isSeasonal = seasons.HasFlag(Patterns.SeasonalDaily);
        int terms = HoursOf(isSeasonal ? Waves + 1 : 1);
        double[,] gram = new double[terms, terms];
        double[] moments = new double[terms];
        double[] row = new double[terms];
        for (int i = wanders ? 1 : 0; i < values.Length; i++)
        {
            Array.Clear(row);
            Add(row, history[i].Local, seasons, 1);
            double years = wanders ? history[i].Years - history[i - 1].Years : 1;
            if (wanders)
                Add(row, history[i - 1].Local, seasons, -1);
            row[0] = years;
            double target = wanders ? values[i] - values[i - 1] : values[i];
            for (int a = 0; a < terms; a++)
            {
                moments[a] += row[a] * target / years;
                for (int b = 0; row[a] != 0 && b < terms; b++)
                    gram[a, b] += row[a] * row[b] / years;
            }
        }

        // The effects of all weekdays add up to the constant, so the equations are singular. Any solution serves once it is centred.
        double[] fit = (Matrix<double>.Build.DenseOfArray(gram).PseudoInverse() * CreateVector.Dense<double>(moments)).ToArray();

        // The effects' mean moves to the term that they add up to: the constant, or a wave.
        double[] Centred(int first, int count, Func<DateTime, int> slot, int total = 0)
        {
            HashSet<int> seen = [.. history.Select(observation => slot(observation.Local))];
            double mean = seen.Average(index => fit[first + index]);
            fit[total] += mean;
            return [.. Enumerable.Range(0, count).Select(index => seen.Contains(index) ? fit[first + index] - mean : 0)];
        }
        double[][] hours = [.. Enumerable.Range(0, isSeasonal ? Waves + 1 : 1).Select(term => Centred(HoursOf(term), 24, HourOf, term))];
        double OverWaves(int month, Func<int, double> weight) => Enumerable.Range(1, Waves).Sum(term => weight(term) * Wave(term, month));
        double Yearly(int month) => OverWaves(month, term => fit[term]);
        double[] Day(int month) => [.. hours[0].Select((usual, hour) => usual + OverWaves(month, term => hours[term][hour]))];
        var pattern = new Seasonality
        {
            IsSum = true,
            Smooth = true,
            ByMonth = seasons.HasFlag(Patterns.Yearly) ? [.. Enumerable.Range(0, 12).Select(Yearly)] : null,
            ByWeekday = seasons.HasFlag(Patterns.Weekly) ? Centred(Weekdays, 7, Seasonality.Weekday) : null,
            ByHour = seasons.HasFlag(Patterns.Daily) && !isSeasonal ? hours[0] : null,
            ByMonthAndHour = isSeasonal ? [.. Enumerable.Range(0, 12).Select(Day)] : null,
        };
        return (pattern, double.Hypot(fit[1], fit[2]));
    }

    // The waves are sampled by month and joined by lines, just as a case reads them back.
    private static void Add(double[] row, DateTime local, Patterns seasons, int sign)
    {
        (int month, double share) = Seasonality.BetweenMonths(local);
        for (int term = 1; term <= Waves; term++)
        {
            double wave = sign * double.Lerp(Wave(term, month), Wave(term, month + 1), share);
            if (seasons.HasFlag(Patterns.Yearly))
                row[term] += wave;
            if (seasons.HasFlag(Patterns.SeasonalDaily))
                row[HoursOf(term) + local.Hour] += wave;
        }
        row[Weekdays + Seasonality.Weekday(local)] += seasons.HasFlag(Patterns.Weekly) ? sign : 0;
        row[Hours + local.Hour] += (seasons & (Patterns.Daily | Patterns.SeasonalDaily)) != 0 ? sign : 0;
    }

    private static int HoursOf(int term) => Hours + (24 * term);

    private static int HourOf(DateTime local) => local.Hour;

    private static double Wave(int term, int month)
    {
        int harmonic = (term + 1) / 2;
        double halfTurns = harmonic * month / 6.0;
        return term % 2 == 1 ? double.CosPi(halfTurns) : double.SinPi(halfTurns);
    }
}
