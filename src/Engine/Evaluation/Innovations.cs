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
/// </summary>
/// <param name="market">The market.</param>
/// <param name="basis">The functions.</param>
/// <param name="paths">The paths, on a stream of the rule's own.</param>
/// <param name="rules">How many independent rules are averaged.</param>
internal sealed class Innovations(Market market, Basis basis, PathSet paths, int rules)
{
    private readonly int dimensions = market.Shocks;
    private readonly Panel result = new(basis.Size, paths.Count), functions = new(basis.Size, paths.Count), probe = market.NewFrame(paths.Count);
    private readonly Panel axes = new(market.Shocks * market.Shocks, paths.Count), scratch = new(4, paths.Count);

    public Panel Of(int step, Panel now, Panel next)
    {
        basis.Evaluate(step + 1, next, result);
        Panel shocks = market.ShocksOf(probe);
        Span<double> radius = scratch[0], weight = scratch[1], centreWeight = scratch[2];
        centreWeight.Fill(1);
        for (int rule = 0; rule < rules; rule++)
        {
            Draw(step, rule, radius, weight);
            Rows.AddScaled(weight, -2 * dimensions, centreWeight);
            for (int point = 0; point < 2 * dimensions; point++)
            {
                Rows.Affine(radius, -1, 0, radius);
                for (int shock = 0; shock < dimensions; shock++)
                    Rows.Multiply(axes[(point / 2 * dimensions) + shock], radius, shocks[shock]);
                Subtract(step, now, weight);
            }
        }
        shocks.Clear();
        Subtract(step, now, centreWeight);

        // The constant's innovation is 0, and must not carry rounding from a large coefficient.
        result[0].Clear();
        return result;
    }

    private void Subtract(int step, Panel now, ReadOnlySpan<double> weight)
    {
        market.Advance(step, now, probe);
        basis.Evaluate(step + 1, probe, functions);
        for (int function = 1; function < basis.Size; function++)
            Rows.SubtractProduct(weight, functions[function], result[function]);
    }

    private void Draw(int step, int rule, Span<double> radius, Span<double> weight)
    {
        Span<double> draw = scratch[3];
        int dimension = rule * (axes.Rows + 2);

        // Gram-Schmidt on normal vectors gives the axes. The first one's length is independent of them, and is d of the radius's d + 2 terms.
        for (int axis = 0; axis < dimensions; axis++)
        {
            Panel vector = axes.Slice(axis * dimensions, dimensions);
            for (int shock = 0; shock < dimensions; shock++)
                paths.Stream.Normals(paths.First, step, dimension++, vector[shock]);
            for (int earlier = 0; earlier < axis; earlier++)
            {
                Dot(vector, axes.Slice(earlier * dimensions, dimensions), draw);
                for (int shock = 0; shock < dimensions; shock++)
                    Rows.SubtractProduct(draw, axes[(earlier * dimensions) + shock], vector[shock]);
            }
            Dot(vector, vector, draw);
            if (axis == 0)
                draw.CopyTo(radius);
            foreach (ref Vector<double> length in draw.Vectors())
                length = Vector<double>.One / Vector.SquareRoot(length + new Vector<double>(1e-300));
            for (int shock = 0; shock < dimensions; shock++)
                Rows.Multiply(vector[shock], draw, vector[shock]);
        }
        for (int term = 0; term < 2; term++)
        {
            paths.Stream.Normals(paths.First, step, dimension++, draw);
            Rows.AddProduct(draw, draw, radius);
        }
        weight.Fill(0.5 / rules);
        Rows.Divide(weight, radius, weight);
        foreach (ref Vector<double> squared in radius.Vectors())
            squared = Vector.SquareRoot(squared);
    }

    private static void Dot(Panel a, Panel b, Span<double> result)
    {
        result.Clear();
        for (int row = 0; row < a.Rows; row++)
            Rows.AddProduct(a[row], b[row], result);
    }
}
