using Sluice.Engine.Processes;
using Sluice.Engine.Regression;
using Sluice.Engine.Vectors;

namespace Sluice.Engine.Evaluation;

/// <summary>
/// For each basis function and path, its value at the next step less the estimate of its mean that <see cref="Trials"/> give.
/// Any combination of them that is chosen before the shock has mean 0.
/// </summary>
internal sealed class Innovations(Market market, Basis basis, PathSet paths, int rules)
{
    private readonly Trials trials = new(market, paths, rules);
    private readonly Panel all = new(basis.Size, paths.Count), functions = new(basis.Size, Trials.Tile(paths));

    /// <summary>A row for each function, which holds until the next call.</summary>
    public Panel Of(int step, Panel now, Panel next)
    {
        basis.Evaluate(step + 1, next, all);
        for (int first = 0; first < all.Width; first += functions.Width)
        {
            var sum = new LessMeans(basis, step + 1, functions, all.Columns(first, functions.Width));
            trials.Run(step, now, first, ref sum);
        }

        // The constant's innovation is 0, and must not carry rounding from a large coefficient.
        all[0].Clear();
        return all;
    }

    private readonly struct LessMeans(Basis basis, int step, Panel functions, Panel sums) : ITrialSum
    {
        public void Add(Panel frame, ReadOnlySpan<double> weights)
        {
            basis.Evaluate(step, frame, functions);
            for (int function = 1; function < sums.Rows; function++)
                Rows.SubtractProduct(weights, functions[function], sums[function]);
        }
    }
}
