namespace Sluice.Engine.Storage;

/// <summary>
/// Control variates for what is learned between one period's decision and the next: each random factor's values less their forecasts.
/// The last step stands alone, since a Markov factor's future hangs on it. Earlier ones are summed in groups where they are too many.
/// </summary>
internal sealed class Surprises
{
    // Every hour of a day with a clock change. More would cost more in the regression than they take out of its noise.
    private const int MostGroups = 25;

    // A smaller share of a forecast is rounding, whose mean need not be 0 and which a regression would scale up.
    private const double Rounding = 1e-11;

    private readonly int[] factors;
    private readonly int groups;

    /// <param name="most">The most functions in all.</param>
    public Surprises(Market market, Periods periods, int most)
    {
        factors = [.. market.Processes.Where(process => process.IsRandom && !process.IsDerived).Select(process => process.ValueRow)];
        if (Appraisal.HasMartingale(market))
            groups = Math.Clamp(most / factors.Length, 0, Math.Min(periods.Longest, MostGroups));
    }

    public int Count => factors.Length * groups;

    /// <summary>Writes a row for each function, over the steps after one up to another.</summary>
    public void Evaluate(int after, int last, Curves real, Curves expected, Panel result)
    {
        result.Clear();
        for (int i = 0; groups > 0 && i < factors.Length; i++)
        {
            int factor = factors[i];
            if (!expected.IsForecast(factor))
                continue;
            Panel own = result.Slice(i * groups, groups);
            double scale = 0;
            for (int step = last; step > after; step--)
            {
                int group = (int)Math.Ceiling((last - step) * (groups - 1.0) / Math.Max(1, last - after - 1));
                Rows.AddScaled(real.At(step)[factor], 1, own[group]);
                Rows.AddScaled(expected.At(step)[factor], -1, own[group]);
                scale = Math.Max(scale, Math.Abs(expected.At(step)[factor, 0]));
            }
            for (int group = 0; group < groups; group++)
            {
                if (Rows.Within(own[group], -Rounding * scale, Rounding * scale))
                    own[group].Clear();
            }
        }
    }
}
