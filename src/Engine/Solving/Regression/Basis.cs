namespace Sluice.Engine.Solving;

/// <summary>A family of functions of the market's state, of which the first is the constant 1.</summary>
internal interface IBasisFunctions
{
    int Size { get; }

    /// <summary>The numbers that fit the functions to where paths lie at one step, such as knots or means.</summary>
    double[] LayOut(Panel pilot);

    /// <summary>Writes a row for each function, for each column of a frame.</summary>
    void Evaluate(double[] layout, Panel frame, Panel result);

    /// <summary>False spares a caller filling in that row of the frame.</summary>
    bool Reads(double[] layout, int row) => true;
}

/// <summary>Basis functions laid out for every step, the end included.</summary>
internal sealed record Basis(IBasisFunctions Functions, double[][] Layouts)
{
    public int Size => Functions.Size;

    /// <summary>Lays the functions out on a few paths of their own, so that every block of every host has the same basis.</summary>
    /// <param name="isRead">The steps that need a layout; null for all.</param>
    public static Basis LayOut(IBasisFunctions functions, Market market, long seed, Predicate<int>? isRead = null)
    {
        // Enough paths to place the outermost knots, at 2.8 deviations, on one other than the most extreme.
        int paths = functions.Size == 1 ? Simd.Widest : 512;
        var pilot = new ForwardPaths(market, new PathSet(new RandomStream(seed, Purpose.Pilot), paths));
        var layouts = new double[market.Time.Steps + 1][];
        for (int step = market.First; step <= market.Last; step++)
            layouts[step] = isRead?.Invoke(step) == false ? [] : functions.LayOut(pilot.At(step));
        return new Basis(functions, layouts);
    }

    public void Evaluate(int step, Panel frame, Panel result) => Functions.Evaluate(Layouts[step], frame, result);
}
