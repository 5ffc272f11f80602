namespace Sluice.Engine.Numerics;

// The primal method: the column that gains most moves, until some variable reaches a break beyond which nothing is gained.
internal sealed partial class SimplexSolver
{
    private (int Column, double Direction, double Gain, double LeastSpeed) ray;

    /// <summary>After <see cref="LpStatus.Unbounded"/>: how fast the objective grows along the ray.</summary>
    public double RayGain => ray.Gain / program.ObjectiveScale;

    /// <summary>After <see cref="LpStatus.Unbounded"/>: how fast a variable changes along the ray.</summary>
    public double Ray(int column)
    {
        int j = column + rows;
        int row = positions[j];
        double rate = j == ray.Column ? 1 : 0;
        if (row >= 0 && Math.Abs(Solved[row]) > ray.LeastSpeed)
            rate = -Solved[row];
        return ray.Direction * rate * program.ColumnScales[j];
    }

    private LpStatus RestoreOptimality<T>() where T : struct, ILanes<T>
    {
        int stalled = 0;
        isCold = false;
        while (true)
        {
            double margin = FindPrices<T>();
            if (margin >= -priceTolerance)
            {
                pricesAreOptimal = true;
                return LpStatus.Optimal;
            }

            CountPivot();
            int entering = Dense.IndexOf<T>(state.Keys, margin);
            inverse.Solve<T>(program[entering], Solved);
            double distance = Move<T>(entering, state.Prices[entering] < state.Up[entering] ? 1 : -1, -margin);
            if (double.IsInfinity(distance))
                return LpStatus.Unbounded;
            if (inverse.ErrorGrowth > ErrorGrowthLimit && !Reinvert<T>())
                return LpStatus.Optimal;
            stalled = distance > valueTolerance ? 0 : stalled + 1;
            if (stalled > StallLimit)
            {
                ShiftValues();
                stalled = 0;
            }
        }
    }

    // The ratio test and the pivot; returns how far the entering column moved. That column is treated as one more row of the basis.
    [SkipLocalsInit]
    private double Move<T>(int entering, double direction, double gain) where T : struct, ILanes<T>
    {
        Span<double> ratios = stackalloc double[Simd.Pad(rows + 1)];
        Span<int> pieces = stackalloc int[rows + 1];
        double start = breaks[slots[entering]];
        double leastSpeed = PivotTolerance * relaxation * Math.Max(1, Dense.Largest<T>(Solved));
        for (int row = vectors.Width; row < ratios.Length; row++)
            ratios[row] = double.PositiveInfinity;
        Dense.Ratios<T>(Values, -direction, Solved, Lows, Highs, valueTolerance, leastSpeed, ratios);
        for (int row = 0; row < rows; row++)
            pieces[row] = slots[basis[row]];
        pieces[rows] = slots[entering] + (direction > 0 ? 1 : 0);
        ratios[rows] = Gap(pieces[rows], start, direction) + valueTolerance;

        bool hasCrossed = false;
        double least = Dense.Least<T>(ratios);
        while (double.IsFinite(least))
        {
            int row = Dense.IndexOf<T>(ratios, least);
            int piece = pieces[row];
            (double value, double rate) = row == rows ? (start, direction) : (Values[row], -direction * Solved[row]);
            int way = rate > 0 ? 1 : -1;
            double speed = Math.Abs(rate);
            gain -= speed * Math.Abs(slopes[piece] - slopes[piece + way]);

            // A merit order has many breaks close together, so a variable goes on across its own until another's turn comes.
            if (gain > priceTolerance)
            {
                ratios[row] = double.PositiveInfinity;
                double others = Dense.Least<T>(ratios);
                double reach = (others * speed) - valueTolerance;
                hasCrossed = true;
                for (piece += way; Gap(piece, value, rate) < reach; piece += way)
                {
                    gain -= speed * Math.Abs(slopes[piece] - slopes[piece + way]);
                    if (gain <= priceTolerance)
                        break;
                }
                pieces[row] = piece;
                if (gain > priceTolerance)
                {
                    ratios[row] = (Gap(piece, value, rate) + valueTolerance) / speed;
                    least = Native.Min(others, ratios[row]);
                    continue;
                }
            }

            double distance = Gap(piece, value, rate) / Math.Abs(rate);
            Dense.AddScaled<T>(Values, -direction * distance, Solved);
            for (int i = 0; i < rows && hasCrossed; i++)
                Place(i, basis[i], pieces[i]);
            MakeNonbasic(row == rows ? entering : basis[row], rate > 0 ? piece : piece - 1);
            if (row < rows)
            {
                Values[row] = start + (direction * distance);
                Enter<T>(entering, pieces[rows], row);
            }
            return distance;
        }
        ray = (entering, direction, gain, leastSpeed);
        return double.PositiveInfinity;
    }

    // From a value to the end of its piece that it is heading for.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Gap(int piece, double value, double rate) =>
        Native.Max(0, rate > 0 ? breaks[piece] - value : value - breaks[piece - 1]);

    // Perturbs the right side so that no basic value is on a break. The values are computed afresh before any answer is given.
    private void ShiftValues()
    {
        for (int row = 0; row < rows; row++)
        {
            double inset = Math.Min(Perturbation * valueTolerance * Jitter(), (Highs[row] - Lows[row]) / 2);
            Values[row] = Math.Min(Math.Max(Values[row], Lows[row] + inset), Highs[row] - inset);
        }
    }
}
