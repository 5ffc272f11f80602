using Sluice.Engine.Problems;
using Sluice.Engine.Processes;
using Sluice.Engine.Valuation;

namespace Sluice.Engine.Regression;

/// <summary>Chooses basis functions for a market.</summary>
internal static class Bases
{
    public static int Dimensions(Market market) =>
        market.Processes.Where(process => process.IsRandom).Sum(process => process.Initial.Count);

    /// <summary>
    /// Fills in the family and its order: local in one dimension, where it follows any shape; polynomial in more, where cells multiply.
    /// </summary>
    public static Settings WithDefaults(Settings settings, Market market, int paths)
    {
        int dimensions = Dimensions(market);

        // Jumps land far out, where too few paths hold a polynomial down.
        bool jumps = market.Processes.Any(process => process is JumpProcess);
        BasisFamily family = settings.Basis
            ?? (settings.Degree is not null || (settings.Cells is null && dimensions > (jumps ? 2 : 1))
                ? BasisFamily.Polynomial
                : BasisFamily.Local);
        int degree = dimensions switch { <= 1 => 5, 2 => 4, _ => 2 };
        int cells = dimensions switch { <= 1 => 11, 2 => jumps ? 4 : 6, 3 => 3, 4 => 2, _ => 1 };
        return family == BasisFamily.Polynomial
            ? settings with { Basis = family, Degree = settings.Degree ?? Math.Min(degree, paths < 2000 ? 2 : degree), Cells = null }
            : settings with { Basis = family, Cells = settings.Cells ?? Math.Clamp((int)Math.Sqrt(paths / 40.0), 1, cells), Degree = null };
    }

    /// <summary>The functions that settings from <see cref="WithDefaults"/> name.</summary>
    public static IBasisFunctions Create(Settings settings, Market market)
    {
        int dimensions = Dimensions(market);
        if (settings.Basis == BasisFamily.Polynomial)
        {
            int degree = settings.Degree!.Value;
            RequireSize("method.degree", degree is >= 0 and <= 12
                ? null
                : "0 to 12", MathNet.Numerics.Combinatorics.Combinations(dimensions + degree, degree));
            return new PolynomialBasis(market, degree);
        }
        int cells = settings.Cells!.Value;
        RequireSize("method.cells", cells is >= 1 and <= 200 ? null : "1 to 200", Math.Pow(cells + 1.0, dimensions));
        return new LocalBasis(market, cells);
    }

    /// <summary>Functions for the value itself, which has kinks that a continuation value has not.</summary>
    public static IBasisFunctions ForValueFunction(Settings settings, Market market) =>
        Dimensions(market) switch
        {
            <= 1 => new LocalBasis(market, Math.Max(11, settings.Cells ?? 0)),
            2 when settings.Cells is { } cells => new LocalBasis(market, cells),
            var dimensions => new PolynomialBasis(market, Math.Max(settings.Degree ?? 0, dimensions == 2 ? 4 : 2)),
        };

    private static void RequireSize(string key, string? missedRange, double functions)
    {
        if (missedRange is not null)
            throw new ProblemException(key, $"must be from {missedRange}.");
        if (functions > Limits.BasisFunctions)
            throw new ProblemException(key,
                $"gives {functions:N0} basis functions, and the limit is {Limits.BasisFunctions:N0}. Lower it.");
    }
}
