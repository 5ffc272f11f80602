using System.Numerics;
using Sluice.Engine.Processes;
using Sluice.Engine.Regression;
using Sluice.Engine.Vectors;

namespace Sluice.Engine.Evaluation;

/// <summary>
/// For each basis function and path, its value at the next step less an unbiased estimate of its mean given this step. Any
/// combination of them that is chosen before the shock has mean 0. The estimate is Genz and Monahan's random spherical-radial rule:
/// no shock, and a shock of ±ρ along each of d random orthogonal axes, with ρ² from χ²(d + 2) and weights 1 − d/ρ² and 1/(2ρ²).
/// It is exact for cubics in the shocks and unbiased for everything else, so it serves every process and basis.
/// A jump or a change of regime is nothing like a cubic, so the rule is applied within each of the step's <see cref="Strata"/>.
/// </summary>
/// <param name="market">The market.</param>
/// <param name="basis">The functions.</param>
/// <param name="paths">The paths, on a stream of the rule's own.</param>
/// <param name="rules">How many independent rules are averaged.</param>
internal sealed class Innovations(Market market, Basis basis, PathSet paths, int rules)
{
    private readonly Panel all = new(basis.Size, paths.Count), functions = new(basis.Size, Tile(paths)), probe = market.NewFrame(Tile(paths));
    private readonly Panel axes = new(market.Shocks * market.Shocks, Tile(paths)), scratch = new(4, Tile(paths));

    /// <summary>A row for each function, which holds until the next call.</summary>
    public Panel Of(int step, Panel now, Panel next)
    {
        var strata = new Strata(market, step);
        for (int first = 0, width = probe.Width; first < all.Width; first += width)
            Fill(step, strata, paths.First + first, now.Columns(first, width), next.Columns(first, width), all.Columns(first, width));
        return all;
    }

    // Every point of the rule passes over all the functions, so they are kept few enough paths wide to stay in the nearest cache.
    private static int Tile(PathSet paths) => paths.Width % 128 == 0 ? 128 : paths.Width;

    private void Fill(int step, Strata strata, int firstPath, Panel now, Panel next, Panel result)
    {
        basis.Evaluate(step + 1, next, result);
        Panel shocks = market.ShocksOf(probe);
        Span<double> radius = scratch[0], weight = scratch[1], centreWeight = scratch[2];
        int dimensions = strata.Smooth.Length, dimension = 0;
        for (int stratum = 0; stratum < strata.Count; stratum++)
        {
            double chance = strata.Chance(stratum);
            int repeats = dimensions == 0 ? 0 : (int)Math.Ceiling(rules * Math.Pow(chance, 0.25));
            strata.Draw(stratum, paths.Stream, firstPath, step, dimension, shocks);
            dimension += shocks.Rows - dimensions;
            centreWeight.Fill(chance);
            for (int rule = 0; rule < repeats; rule++, dimension += (dimensions * dimensions) + 1)
            {
                Draw(step, firstPath, dimension, dimensions, radius);
                weight.Fill(0.5 * chance / repeats);
                Rows.Divide(weight, radius, weight);
                Rows.AddScaled(weight, -2 * dimensions, centreWeight);
                foreach (ref Vector<double> squared in radius.Vectors())
                    squared = Vector.SquareRoot(squared);
                for (int point = 0; point < 2 * dimensions; point++)
                {
                    Rows.Affine(radius, -1, 0, radius);
                    for (int shock = 0; shock < dimensions; shock++)
                        Rows.Multiply(axes[(point / 2 * dimensions) + shock], radius, shocks[strata.Smooth[shock]]);
                    Subtract(step, now, weight, result);
                }
            }
            foreach (int shock in strata.Smooth)
                shocks[shock].Clear();
            Subtract(step, now, centreWeight, result);
        }

        // The constant's innovation is 0, and must not carry rounding from a large coefficient.
        result[0].Clear();
    }

    private void Subtract(int step, Panel now, ReadOnlySpan<double> weight, Panel result)
    {
        market.Advance(step, now, probe);
        if (basis.Functions.TrySubtract(basis.Layouts[step + 1], probe, weight, result))
            return;
        basis.Evaluate(step + 1, probe, functions);
        for (int function = 1; function < basis.Size; function++)
            Rows.SubtractProduct(weight, functions[function], result[function]);
    }

    // Draws the axes and the squared radius.
    private void Draw(int step, int firstPath, int dimension, int dimensions, Span<double> radius)
    {
        Span<double> draw = scratch[3];

        // Gram-Schmidt on normal vectors gives the axes. The first one's length is independent of them, and is d of the radius's d + 2 terms.
        for (int axis = 0; axis < dimensions; axis++)
        {
            Panel vector = axes.Slice(axis * dimensions, dimensions);
            for (int shock = 0; shock < dimensions; shock++)
                paths.Stream.Normals(firstPath, step, dimension++, vector[shock]);
            for (int earlier = 0; earlier < axis; earlier++)
            {
                Dot(vector, axes.Slice(earlier * dimensions, dimensions), draw);
                for (int shock = 0; shock < dimensions; shock++)
                    Rows.SubtractProduct(draw, axes[(earlier * dimensions) + shock], vector[shock]);
            }
            Dot(vector, vector, draw);
            if (axis == 0)
                draw.CopyTo(radius);
            if (dimensions == 1)
            {
                vector[0].Fill(1);
                break;
            }
            foreach (ref Vector<double> length in draw.Vectors())
                length = Vector<double>.One / Vector.SquareRoot(length + new Vector<double>(1e-300));
            for (int shock = 0; shock < dimensions; shock++)
                Rows.Multiply(vector[shock], draw, vector[shock]);
        }
        paths.Stream.ChiSquares(firstPath, step, dimension, draw);
        Rows.AddScaled(draw, 1, radius);
    }

    private static void Dot(Panel a, Panel b, Span<double> result)
    {
        result.Clear();
        for (int row = 0; row < a.Rows; row++)
            Rows.AddProduct(a[row], b[row], result);
    }
}
