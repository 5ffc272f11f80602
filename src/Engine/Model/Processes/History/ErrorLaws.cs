namespace Sluice.Engine.Processes;

/// <summary>
/// The errors that a history showed, by <see cref="Cells"/> of one shock. A step's spike is a random multiple of the last one, which is
/// mostly 0, plus a new one. So spikes come in short runs, and their mean is still linear in the last.
/// </summary>
/// <param name="Ordinary">By phase, the ordinary errors, with mean 0, before the volatility multiplies them.</param>
/// <param name="Spikes">By phase, the new spikes that came with them, at the sizes observed.</param>
/// <param name="Multiples">What the last spike is multiplied by.</param>
internal sealed record ErrorLaws(double[][] Ordinary, double[][] Spikes, double[] Multiples)
{
    // A spike that more than doubles is in part a new one, or a multiple seen on a small spike would be applied to a huge one.
    private const double MostMultiple = 2;

    /// <param name="errors">Of consecutive steps.</param>
    /// <param name="weights">0 for a step that does not count.</param>
    public static ErrorLaws Of(int phases, StepTerms[] terms, ObservedError[] errors, double[] weights)
    {
        List<Draw>[] byPhase = [.. Enumerable.Range(0, phases).Select(_ => new List<Draw>())];
        List<Draw> multiples = [];
        for (int i = 1; i < errors.Length; i++)
        {
            if (weights[i] == 0)
                continue;
            double last = errors[i - 1].Spike;
            double ratio = last == 0 ? 0 : errors[i].Spike / last;
            double multiple = Math.Clamp(ratio, 0, MostMultiple);
            double fresh = last == 0 ? errors[i].Spike : (ratio - multiple) * last;
            if (last != 0)
                multiples.Add(new Draw(0, multiple, weights[i] * Math.Abs(last)));
            byPhase[terms[i].Phase].Add(new Draw(errors[i].Ordinary / errors[i].Volatility, fresh, weights[i]));
        }

        foreach (List<Draw> draws in byPhase.Append(multiples))
            draws.Sort((one, other) => (one.Spike, one.Ordinary).CompareTo((other.Spike, other.Ordinary)));
        return new ErrorLaws(
            Array.ConvertAll(byPhase, draws => Centred(ByCell(draws, draw => draw.Ordinary))),
            Array.ConvertAll(byPhase, draws => ByCell(draws, draw => draw.Spike)),
            Fading(ByCell(multiples, draw => draw.Spike)));
    }

    private static double[] ByCell(List<Draw> draws, Converter<Draw, double> value) =>
        Cells.From(CollectionsMarshal.AsSpan(draws.ConvertAll(value)), CollectionsMarshal.AsSpan(draws.ConvertAll(draw => draw.Weight)));

    private static double[] Centred(double[] cells)
    {
        double mean = Cells.Mean(cells);
        return Array.ConvertAll(cells, cell => cell - mean);
    }

    // A spike's mean square must fall from step to step, here by a tenth at least, or it would have no variance.
    private static double[] Fading(double[] multiples)
    {
        double excess = Math.Sqrt(Cells.Mean(Array.ConvertAll(multiples, multiple => multiple * multiple)) / 0.9);
        return Array.ConvertAll(multiples, multiple => multiple / Math.Max(1, excess));
    }

    private readonly record struct Draw(double Ordinary, double Spike, double Weight);
}
