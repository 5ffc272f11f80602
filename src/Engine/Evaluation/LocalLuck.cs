using System.Runtime.CompilerServices;
using Sluice.Engine.Policies;
using Sluice.Engine.Processes;
using Sluice.Engine.Regression;
using Sluice.Engine.Vectors;

namespace Sluice.Engine.Evaluation;

/// <summary>
/// A martingale's increments for the commonest case: a local basis of one dimension on a plain space. The value is then a straight line
/// within each cell, so each trial looks its line up, where <see cref="Innovations"/> would pass over every function.
/// </summary>
internal sealed class LocalLuck(Martingale martingale, PathSet paths)
{
    private readonly LocalBasis basis = (LocalBasis)martingale.Basis.Functions;
    private readonly Trials trials = new(martingale.Space.Model.Market, paths, rules: 1);

    // By cell, an intercept and a slope for each of the space's rows, and for one beyond the last.
    private readonly Panel lines = new(martingale.Basis.Size - 1, 2 * (martingale.Space.MostRows + 1));
    private readonly Panel scratch = new(2, paths.Count), below = new(1, martingale.Space.MostRows + 1);
    private double[]? startsOfCells;

    public static bool Suits(Martingale martingale) =>
        martingale is { Space.IsPlain: true, Basis.Functions: LocalBasis } && Bases.Dimensions(martingale.Space.Model.Market) == 1;

    /// <summary>Adds each path's increment over a step, at the place that its move led to.</summary>
    public void Add(int step, Panel now, Panel next, Place[] arrivals, Panel sums)
    {
        double[] cellStarts = startsOfCells ??= [.. Enumerable.Range(0, lines.Rows).Select(cell => (double)cell * lines.Stride)];
        double[] layout = martingale.Basis.Layouts[step + 1];
        Tabulate(step, basis.Knots(layout, 0, out int row));
        void Subtract(int first, Panel frame, ReadOnlySpan<double> weights)
        {
            Span<double> starts = scratch[0][..weights.Length];
            Simd.Run(new CellFinder(basis.Knots(layout, 0, out _), cellStarts, frame[row], starts));
            ReadOnlySpan<Place> places = arrivals.AsSpan(first, Math.Min(weights.Length, arrivals.Length - first));
            SubtractValues(ref lines.Origin, ref frame[row, 0], ref starts[0], ref Unsafe.AsRef(in weights[0]), places, ref sums[0, first]);
        }

        scratch[1].Fill(-1);
        Subtract(0, next, scratch[1]);
        trials.Run(step, now, Subtract);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Tabulate(int step, ReadOnlySpan<double> knots)
    {
        Panel coefficients = martingale.Coefficients(step);
        Span<double> climbed = below[0][..(martingale.Space.Rows(step + 1) + 1)];
        climbed.Clear();
        for (int cell = 0; cell < lines.Rows; cell++)
        {
            Span<double> rises = coefficients[cell + 1], line = lines[cell];
            double perWidth = LocalBasis.Slope(knots, cell), offset = perWidth * knots[cell];
            for (int row = 0; row < climbed.Length; row++)
            {
                (double rise, double height) = (rises[row], climbed[row]);
                (line[2 * row], line[(2 * row) + 1], climbed[row]) = (height - (rise * offset), rise * perWidth, height + rise);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void SubtractValues(ref double table, ref double xs, ref double starts,
        ref double weights, ReadOnlySpan<Place> places, ref double sums)
    {
        for (int path = 0; path < places.Length; path++)
        {
            ref double line =
                ref Unsafe.Add(ref table, double.ConvertToIntegerNative<int>(Unsafe.Add(ref starts, path)) + (2 * places[path].Row));
            double x = Unsafe.Add(ref xs, path), here = double.MultiplyAddEstimate(Unsafe.Add(ref line, 1), x, line);
            double above = double.MultiplyAddEstimate(Unsafe.Add(ref line, 3), x, Unsafe.Add(ref line, 2));
            Unsafe.Add(ref sums, path) -= Unsafe.Add(ref weights, path)
                * double.MultiplyAddEstimate(places[path].Weight, above - here, here);
        }
    }

    // Finds where each path's cell starts in the table. Beyond either end it is the outermost cell
    // that has a width, since that one goes on straight.
    private readonly ref struct CellFinder(ReadOnlySpan<double> knots, double[] cellStarts, ReadOnlySpan<double> xs, Span<double> starts)
        : IKernel
    {
        private readonly ReadOnlySpan<double> knots = knots, xs = xs;
        private readonly Span<double> starts = starts;

        public void Run<T>() where T : struct, ILanes<T>
        {
            int first = Math.Max(0, knots.IndexOfAnyExcept(knots[0]) - 1);
            int count = Math.Max(0, knots.LastIndexOfAnyExcept(knots[^1]) - first);
            ReadOnlySpan<double> inner = knots.Slice(first + 1, count), next = cellStarts.AsSpan(first + 1, count);
            for (int path = 0; path < starts.Length; path += T.Count)
            {
                T x = T.Load(in xs[path], 0), start = T.All(cellStarts[first]);
                for (int knot = 0; knot < inner.Length; knot++)
                    start = T.IfGreater(x, T.All(inner[knot]), T.All(next[knot]), start);
                start.Store(ref starts[path], 0);
            }
        }
    }
}
