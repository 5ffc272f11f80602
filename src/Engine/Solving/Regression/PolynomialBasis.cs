namespace Sluice.Engine.Solving;

/// <summary>
/// Monomials of the standardised states up to a total degree, then each random factor's value alone and times each state.
/// Cash is linear in a price, and no polynomial in its logarithm is. A history's price is linear in its states already.
/// </summary>
internal sealed class PolynomialBasis : IBasisFunctions
{
    private readonly double[] reaches;
    private readonly int[] states;
    private readonly int[] values;
    private readonly List<(int Parent, int State)> higherMonomials = [];

    public PolynomialBasis(Market market, int degree)
    {
        FactorProcess[] random = [.. market.Processes.Where(process => process.IsRandom && degree > 0)];
        int steps = market.Last - market.First;
        states = [.. random.SelectMany(process => process.StatesThatMove(steps))];
        values = [.. random.Where(process => !process.FollowsItsValues).Select(process => process.ValueRow)];

        // Jumps land many standard deviations out, where too few paths hold a polynomial down, so there it is continued flat.
        // A straight line needs no holding down, and must reach the real prices that lie beyond every path.
        double Reach(FactorProcess process) => process.IsGaussian || (process.FollowsItsValues && degree == 1) ? double.MaxValue : 4.5;
        reaches = [.. random.SelectMany(process => process.StatesThatMove(steps).Select(_ => Reach(process)))];

        List<(int Row, int LastState)> previous = [.. Enumerable.Range(0, states.Length).Select(state => (1 + state, state))];
        for (int power = 2; power <= degree; power++)
        {
            List<(int, int)> current = [];
            foreach ((int parent, int lastState) in previous)
            {
                for (int state = lastState; state < states.Length; state++)
                {
                    current.Add((1 + states.Length + higherMonomials.Count, state));
                    higherMonomials.Add((parent, state));
                }
            }
            previous = current;
        }
        Size = ((1 + states.Length) * (1 + values.Length)) + higherMonomials.Count;
    }

    public int Size { get; }

    /// <summary>A function's degree, counting a factor's value as of degree 1.</summary>
    public int DegreeOf(int function) => (function - 1 - states.Length) switch
    {
        < 0 => Math.Min(function, 1),
        int higher when higher < higherMonomials.Count => DegreeOf(higherMonomials[higher].Parent) + 1,
        int later => (later - higherMonomials.Count) % (1 + states.Length) == 0 ? 1 : 2,
    };

    /// <summary>The slope and intercept that standardise each state, then each value. Stored policies hold them in this order.</summary>
    public double[] LayOut(Panel pilot) =>
        [.. states.Concat(values).Select(row => Standardise(pilot[row])).SelectMany(line => new[] { line.Slope, line.Intercept })];

    public void Evaluate(double[] layout, Panel frame, Panel result)
    {
        int row = 0;
        result[row++].Fill(1);
        for (int i = 0; i < states.Length; i++)
            Rows.Ramp(frame[states[i]], layout[2 * i], layout[(2 * i) + 1], -reaches[i], reaches[i], result[row++]);
        foreach ((int parent, int state) in higherMonomials)
            Rows.Multiply(result[parent], result[1 + state], result[row++]);
        for (int i = states.Length; i < states.Length + values.Length; i++)
        {
            int value = row;
            Rows.Affine(frame[values[i - states.Length]], layout[2 * i], layout[(2 * i) + 1], result[row++]);
            for (int state = 0; state < states.Length; state++)
                Rows.Multiply(result[value], result[1 + state], result[row++]);
        }
    }

    private static (double Slope, double Intercept) Standardise(ReadOnlySpan<double> sample)
    {
        double mean = Rows.Sum(sample) / sample.Length;
        double squares = 0;
        foreach (double x in sample)
            squares += (x - mean) * (x - mean);
        double deviation = Math.Sqrt(squares / sample.Length);

        // A deviation so small beside the mean is rounding alone.
        return deviation > 1e-12 * Math.Abs(mean) ? (1 / deviation, -mean / deviation) : (0, 0);
    }
}
