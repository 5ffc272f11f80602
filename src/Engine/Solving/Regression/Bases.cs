namespace Sluice.Engine.Solving;

/// <summary>Chooses basis functions for a market.</summary>
internal static class Bases
{
    public static int Dimensions(Market market) =>
        market.Processes.Where(process => process.IsRandom).Sum(process => process.Initial.Count);

    /// <summary>Fills in the family and its order: local in one dimension, and polynomial in more, where cells would multiply.</summary>
    public static Settings WithDefaults(Settings settings, Market market, int paths)
    {
        // Jumps land far out, where too few paths hold a polynomial down.
        bool polynomial = settings.Degree is not null || (settings.Cells is null && Dimensions(market) > (HasJumps(market) ? 2 : 1));
        settings = settings with { Basis = settings.Basis ?? (polynomial ? BasisFamily.Polynomial : BasisFamily.Local) };
        return IsPolynomial(settings)
            ? settings with { Degree = settings.Degree ?? DefaultDegree(market, paths), Cells = null }
            : settings with { Cells = settings.Cells ?? DefaultCells(market, paths), Degree = null };
    }

    /// <summary>The functions of such settings. A stored policy is read back through this, so they must never change.</summary>
    public static IBasisFunctions Create(Settings settings, Market market)
    {
        bool polynomial = IsPolynomial(settings);
        int order = (polynomial ? settings.Degree : settings.Cells)!.Value;
        settings.Validate();
        double size = polynomial ? Monomials(Dimensions(market), order) : Math.Pow(order + 1.0, Dimensions(market));
        if (size > Limits.BasisFunctions)
            throw new ProblemException(polynomial ? "method.degree" : "method.cells",
                $"gives {size:N0} basis functions, over the limit of {Limits.BasisFunctions:N0}.");
        return polynomial ? new PolynomialBasis(market, order) : new LocalBasis(market, order);
    }

    /// <summary>Functions for the value itself, which has kinks that a continuation value has not.</summary>
    public static IBasisFunctions ForValueFunction(Settings settings, Market market) =>
        Dimensions(market) switch
        {
            <= 1 => new LocalBasis(market, Math.Max(11, settings.Cells ?? 0)),
            2 when settings.Cells is { } cells => new LocalBasis(market, cells),
            var dimensions => new PolynomialBasis(market, Math.Max(settings.Degree ?? 0, dimensions == 2 ? 4 : market.HasHistory ? 1 : 2)),
        };

    private static bool HasJumps(Market market) => market.Processes.Any(process => process is JumpProcess);

    private static bool IsPolynomial(Settings settings) => settings.Basis is null or BasisFamily.Local or BasisFamily.Polynomial
        ? settings.Basis == BasisFamily.Polynomial
        : throw new ProblemException("method.basis", $"there is no basis {settings.Basis}.");

    // A method of its own, so that a local basis does not wait for the library to load.
    private static double Monomials(int states, int degree) => MathNet.Numerics.Combinatorics.Combinations(states + degree, degree);

    // With few paths, a degree above 2 risks fitting noise. A history's states only shift the prices to come, so the worth of a unit in
    // store is nearly linear in them, and their tails are too heavy for squares.
    private static int DefaultDegree(Market market, int paths) =>
        market.HasHistory ? 1 : paths < 2000 ? 2 : Dimensions(market) switch { <= 1 => 5, 2 => 4, _ => 2 };

    // Cells grow as the root of the paths, so that the paths in each grow too. They multiply across dimensions, so more allow fewer.
    private static int DefaultCells(Market market, int paths)
    {
        int most = Dimensions(market) switch { <= 1 => 11, 2 => HasJumps(market) ? 4 : 6, 3 => 3, 4 => 2, _ => 1 };
        return Math.Clamp((int)Math.Sqrt(paths / 40.0), 1, most);
    }
}
