namespace Sluice.Engine.Processes;

/// <summary>The stretch of a history that a fit reads, by step, with a weight for its age. A missing value is NaN.</summary>
internal sealed class Sample
{
    // Markets change, so the latest span counts in full, the one before it 0.3 times, and a third 0.09 times.
    private const double Ageing = 0.3;
    private const int Spans = 3;

    // A span is a year, or for daily prices as many rows as fix a rate of reversion to about a third: four years.
    private const int FewestInSpan = 1461;

    private readonly double[] values;
    private readonly double[] weights;

    /// <param name="past">The values from the timetable's first step.</param>
    public Sample(Timetable timetable, ReadOnlySpan<double> past)
    {
        int span = (int)Math.Max(365 * timetable.StepsInDay, FewestInSpan);
        past = past[..(past.LastIndexOfAnyExcept(double.NaN) + 1)];
        End = timetable.First + past.Length;
        past = past[Math.Max(0, past.Length - (Spans * span))..];
        values = [.. past[Math.Max(0, past.IndexOfAnyExcept(double.NaN))..]];
        First = End - values.Length;

        weights = new double[values.Length];
        for (int age = 0; age * span < weights.Length; age++)
            weights.AsSpan(..^(age * span)).Fill(Math.Pow(Ageing, age));
        double sum = 0, total = 0;
        for (int i = 0; i < values.Length; i++)
        {
            if (double.IsNaN(values[i]))
            {
                weights[i] = 0;
                continue;
            }
            Count++;
            sum += weights[i] * values[i];
            total += weights[i];
            Least = Math.Min(Least, values[i]);
            Most = Math.Max(Most, values[i]);
        }
        Mean = sum / total;
    }

    public int First { get; }

    /// <summary>The step after the last value.</summary>
    public int End { get; }

    /// <summary>The values that are not missing.</summary>
    public int Count { get; }

    public double Mean { get; }

    public double Least { get; } = double.MaxValue;

    public double Most { get; } = double.MinValue;

    public double this[int step] => values[step - First];

    /// <summary>0 where the value is missing.</summary>
    public double Weight(int step) => weights[step - First];
}
