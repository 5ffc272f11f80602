using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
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
    // Trials are looked up four at a time, which is all of a Gaussian step's: what happened, and the rule's three.
    private const int Together = 4;
    private const int Xs = 0, Weights = Together, Starts = 2 * Together;

    private readonly LocalBasis basis = (LocalBasis)martingale.Basis.Functions;
    private readonly Trials trials = new(martingale.Space.Model.Market, paths, rules: 1);

    // For each cell a row of intercepts and a row of slopes, by the space's rows. The last row is scratch.
    private readonly Panel lines = new((2 * martingale.Basis.Size) - 1, martingale.Space.MostRows + 1);
    private readonly Panel held = new(3 * Together, Trials.Tile(paths));

    public static bool Suits(Martingale martingale) =>
        martingale is { Space.IsPlain: true, Basis.Functions: LocalBasis } && Bases.Dimensions(martingale.Space.Model.Market) == 1;

    /// <summary>Adds each path's increment over a step, at the <see cref="Dispatcher.Arrivals"/> that its move led to.</summary>
    public void Add(int step, Panel now, Panel next, ReadOnlySpan<double> arrivals, Span<double> sums)
    {
        ReadOnlySpan<double> knots = basis.Knots(martingale.Basis.Layouts[step + 1], 0, out int row);
        Tabulate(step, knots);
        for (int first = 0; first < now.Width; first += held.Width)
        {
            next[row].Slice(first, held.Width).CopyTo(held[Xs]);
            held[Weights].Fill(-1);
            var tile = new Tile(this, knots, row, arrivals.Slice(first, held.Width), sums[first..]);
            trials.Run(step, now, first, ref tile);
            tile.Subtract();
        }
    }

    private void Tabulate(int step, ReadOnlySpan<double> knots)
    {
        Panel coefficients = martingale.Coefficients(step), table = lines.Columns(0, coefficients.Width);
        Span<double> climbed = table[table.Rows - 1];
        climbed.Clear();
        for (int cell = 0; cell + 1 < knots.Length; cell++)
        {
            Span<double> rises = coefficients[cell + 1], intercepts = table[2 * cell], slopes = table[(2 * cell) + 1];
            Rows.Affine(rises, LocalBasis.Slope(knots, cell), 0, slopes);
            Rows.Affine(slopes, -knots[cell], 0, intercepts);
            Rows.AddScaled(climbed, 1, intercepts);
            Rows.AddScaled(rises, 1, climbed);
        }
    }

    // A path's row and the one above it are looked up side by side.
    private void SubtractValues(ReadOnlySpan<double> arrivals, Span<double> sums)
    {
        ref double table = ref lines.Origin, first = ref held.Origin;
        (nint slopes, nint apart) = (lines.Stride, held.Stride);
        for (int path = 0; path < arrivals.Length; path++)
        {
            int row = Native.Truncate(arrivals[path]);
            ref double intercept = ref Unsafe.Add(ref table, row), slope = ref Unsafe.Add(ref intercept, slopes);
            ref double x = ref Unsafe.Add(ref first, path), weight = ref Unsafe.Add(ref x, Weights * apart);
            ref double start = ref Unsafe.Add(ref x, Starts * apart);
            Vector128<double> both = Term(ref intercept, ref slope, ref x, ref weight, ref start, 0)
                + Term(ref intercept, ref slope, ref x, ref weight, ref start, apart)
                + (Term(ref intercept, ref slope, ref x, ref weight, ref start, 2 * apart)
                + Term(ref intercept, ref slope, ref x, ref weight, ref start, 3 * apart));
            sums[path] -= both[0] + ((arrivals[path] - row) * (both[1] - both[0]));
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        static Vector128<double> Term(ref double intercept, ref double slope, ref double x, ref double weight, ref double start, nint trial)
        {
            nuint cell = (nuint)Unsafe.As<double, long>(ref Unsafe.Add(ref start, trial));
            return Unsafe.Add(ref weight, trial)
                * (Vector128.LoadUnsafe(in intercept, cell) + (Vector128.LoadUnsafe(in slope, cell) * Unsafe.Add(ref x, trial)));
        }
    }

    // Holds a tile's trials, after what happened, until there are four.
    private ref struct Tile(LocalLuck owner, ReadOnlySpan<double> knots, int row, ReadOnlySpan<double> arrivals, Span<double> sums)
        : ITrialSum
    {
        private readonly ReadOnlySpan<double> knots = knots, arrivals = arrivals;
        private readonly Span<double> sums = sums;
        private int count = 1;

        public void Add(Panel frame, ReadOnlySpan<double> weights)
        {
            if (count == Together)
                Subtract();
            frame[row].CopyTo(owner.held[Xs + count]);
            weights.CopyTo(owner.held[Weights + count++]);
        }

        public void Subtract()
        {
            Panel held = owner.held;
            for (int trial = 0; trial < count; trial++)
                Simd.Run(new CellFinder(knots, 2 * owner.lines.Stride, held[Xs + trial], held[Starts + trial]));
            held.Slice(Weights + count, Together - count).Clear();
            owner.SubtractValues(arrivals, sums);
            count = 0;
        }
    }

    // Finds where each path's cell starts in the table, as the bits of a whole number. Beyond either end it is the outermost cell
    // that has a width, since that one goes on straight.
    private readonly ref struct CellFinder(ReadOnlySpan<double> knots, long apart, ReadOnlySpan<double> xs, Span<double> starts) : IKernel
    {
        private readonly ReadOnlySpan<double> knots = knots, xs = xs[..starts.Length];
        private readonly Span<double> starts = starts;

        public void Run<T>() where T : struct, ILanes<T>
        {
            (int first, int last) = (0, knots.Length - 2);
            while (first < last && knots[first + 1] == knots[0])
                first++;
            while (last > first && knots[last] == knots[^1])
                last--;
            int path = 0;
            for (; path + (4 * T.Count) <= starts.Length; path += 4 * T.Count)
            {
                ref readonly double at = ref xs[path];
                T x0 = T.Load(in at, 0), x1 = T.Load(in at, T.Count), x2 = T.Load(in at, 2 * T.Count), x3 = T.Load(in at, 3 * T.Count);
                T s0 = Start<T>(first), s1 = s0, s2 = s0, s3 = s0;
                for (int cell = first + 1; cell <= last; cell++)
                {
                    T knot = T.All(knots[cell]), start = Start<T>(cell);
                    (s0, s1) = (T.IfGreater(x0, knot, start, s0), T.IfGreater(x1, knot, start, s1));
                    (s2, s3) = (T.IfGreater(x2, knot, start, s2), T.IfGreater(x3, knot, start, s3));
                }
                ref double found = ref starts[path];
                s0.Store(ref found, 0);
                s1.Store(ref found, T.Count);
                s2.Store(ref found, 2 * T.Count);
                s3.Store(ref found, 3 * T.Count);
            }
            for (; path < starts.Length; path++)
            {
                int cell = first;
                while (cell < last && xs[path] > knots[cell + 1])
                    cell++;
                starts[path] = BitConverter.Int64BitsToDouble(cell * apart);
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private T Start<T>(int cell) where T : struct, ILanes<T> => T.All(BitConverter.Int64BitsToDouble(cell * apart));
    }
}
