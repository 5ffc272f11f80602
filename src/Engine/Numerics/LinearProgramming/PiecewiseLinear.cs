namespace Sluice.Engine.Numerics;

/// <summary>
/// A concave function made of lines. Piece i runs from <c>Breaks[i]</c> to <c>Breaks[i + 1]</c>, and the function is not defined
/// beyond the first and last breaks. Those two may be infinite, but some break must be finite.
/// </summary>
internal sealed record PiecewiseLinear(double[] Breaks, double[] Slopes, double[] Intercepts)
{
    public double Low => Breaks[0];

    public double High => Breaks[^1];

    public static PiecewiseLinear Line(double low, double high, double slope = 0, double intercept = 0) =>
        double.IsInfinity(low) && double.IsInfinity(high)
            ? new([low, 0, high], [slope, slope], [intercept, intercept])
            : new([low, high], [slope], [intercept]);

    /// <summary>The least concave function that is nowhere below the points, which are in rising order of x.</summary>
    public static PiecewiseLinear Through(IEnumerable<(double X, double Y)> points)
    {
        static double Slope((double X, double Y) a, (double X, double Y) b) => (b.Y - a.Y) / (b.X - a.X);
        List<(double X, double Y)> hull = [];
        foreach ((double X, double Y) point in points)
        {
            if (hull.Count > 0 && point.X <= hull[^1].X)
            {
                if (point.Y <= hull[^1].Y)
                    continue;
                hull.RemoveAt(hull.Count - 1);
            }
            while (hull.Count > 1 && Slope(hull[^2], hull[^1]) <= Slope(hull[^1], point))
                hull.RemoveAt(hull.Count - 1);
            hull.Add(point);
        }
        if (hull.Count == 1)
            return Line(hull[0].X, hull[0].X, 0, hull[0].Y);
        double[] slopes = [.. hull.Zip(hull.Skip(1), Slope)];
        return new([.. hull.Select(point => point.X)], slopes, [.. slopes.Select((slope, i) => hull[i].Y - (slope * hull[i].X))]);
    }

    /// <summary>The piece that holds x, or the nearest one.</summary>
    public int PieceAt(double x)
    {
        int first = 0;
        int last = Slopes.Length - 1;
        while (first < last)
        {
            int middle = (first + last + 1) / 2;
            if (Breaks[middle] < x)
                first = middle;
            else
                last = middle - 1;
        }
        return first;
    }

    public double At(double x)
    {
        int piece = PieceAt(x);
        return Intercepts[piece] + (Slopes[piece] * x);
    }

    /// <summary>The function times a factor of 0 or more.</summary>
    public PiecewiseLinear Times(double factor) =>
        new(Breaks, Array.ConvertAll(Slopes, slope => slope * factor), Array.ConvertAll(Intercepts, intercept => intercept * factor));

    /// <summary>The function of y = factor × x.</summary>
    public PiecewiseLinear Stretched(double factor)
    {
        if (factor == 1)
            return this;
        PiecewiseLinear stretched = new(
            Array.ConvertAll(Breaks, x => x * factor), Array.ConvertAll(Slopes, slope => slope / factor), [.. Intercepts]);
        if (factor < 0)
            Array.ForEach([stretched.Breaks, stretched.Slopes, stretched.Intercepts], Array.Reverse);
        return stretched;
    }

    /// <summary>The sum of two functions, where both are defined.</summary>
    public PiecewiseLinear Plus(PiecewiseLinear other)
    {
        double low = Math.Max(Low, other.Low);
        double high = Math.Min(High, other.High);
        List<double> breaks = [low], slopes = [], intercepts = [];
        int own = PieceAt(low);
        int theirs = other.PieceAt(low);
        do
        {
            while (own + 1 < Slopes.Length && Breaks[own + 1] <= breaks[^1])
                own++;
            while (theirs + 1 < other.Slopes.Length && other.Breaks[theirs + 1] <= breaks[^1])
                theirs++;
            breaks.Add(Math.Min(Breaks[own + 1], other.Breaks[theirs + 1]));
            slopes.Add(Slopes[own] + other.Slopes[theirs]);
            intercepts.Add(Intercepts[own] + other.Intercepts[theirs]);
        }
        while (breaks[^1] < high);
        return new([.. breaks], [.. slopes], [.. intercepts]);
    }

    /// <summary>The function carried on to infinity at a slope, from where it first falls faster than that or else from its end.</summary>
    public PiecewiseLinear ExtendedUp(double slope)
    {
        int steeper = Array.FindIndex(Slopes, own => own < slope);
        int kept = steeper >= 0 ? steeper : Slopes.Length;
        double from = Breaks[kept];
        if (double.IsInfinity(from))
            return this;
        double intercept = At(from) - (slope * from);
        return new([.. Breaks[..(kept + 1)], double.PositiveInfinity], [.. Slopes[..kept], slope], [.. Intercepts[..kept], intercept]);
    }

    /// <summary>The function carried down to <paramref name="low"/>, at a slope no less than its first.</summary>
    public PiecewiseLinear ExtendedDown(double low, double slope)
    {
        slope = Math.Max(slope, Slopes[0]);
        return low >= Low ? this : new([low, .. Breaks], [slope, .. Slopes], [At(Low) - (slope * Low), .. Intercepts]);
    }

    /// <summary>The concave conjugate, d → min over x of d x − f(x): this function's term in the dual of a linear program.</summary>
    public PiecewiseLinear Conjugate()
    {
        int first = double.IsInfinity(High) ? 1 : 0;
        int end = Breaks.Length - (double.IsInfinity(Low) ? 1 : 0);
        double[] breaks = [double.NegativeInfinity, .. Enumerable.Reverse(Slopes), double.PositiveInfinity];
        double[] slopes = [.. Enumerable.Reverse(Breaks).Take(first..end)];
        return new(breaks[first..(end + 1)], slopes, Array.ConvertAll(slopes, x => -At(x)));
    }
}
