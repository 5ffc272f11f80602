using Sluice.Engine.Vectors;

namespace Sluice.Engine.LinearProgramming;

// The dual method: a basic variable that is outside its piece leaves, and the prices move until another column takes its place.
internal sealed partial class Simplex
{
    // Computes the basic values, and picks by steepest edge among those outside their pieces; -1 if there are none.
    private int FindLeavingRow<T>() where T : struct, ILanes<T>
    {
        inverse.Solve<T>(residual, values);
        inverse.SquaredRowNorms<T>(scratch);
        valueTolerance = Tolerance * Math.Max(LeastSize, Dense.Largest(values.AsSpan(0, rows)));
        (int leaving, double steepest) = (-1, 0);
        for (int row = 0; row < rows; row++)
        {
            int slot = slots[basis[row]];
            double excess = double.MaxNative(breaks[slot - 1] - values[row], values[row] - breaks[slot]);
            if (excess > valueTolerance && excess * excess / scratch[row] is var edge && edge > steepest)
                (leaving, steepest) = (row, edge);
        }
        return leaving;
    }

    private Verdict RestoreFeasibility<T>(int row) where T : struct, ILanes<T>
    {
        if (!pricesAreOptimal)
        {
            FindPrices<T>();
            ShiftPrices(0);
        }
        pricesAreOptimal = false;
        for (int stalled = 0; row >= 0; row = FindLeavingRow<T>())
        {
            CountPivot();
            int leaving = basis[row], piece = slots[leaving];
            bool isBelow = values[row] < breaks[piece - 1];
            Seat(leaving, isBelow ? piece - 1 : piece);
            Prices[leaving] = Slope(leaving, piece);
            Dense.AddScaled<T>(residual, -breaks[slots[leaving]], program.ByColumn[leaving]);

            scratch.AsSpan().Clear();
            Dense.AddScaled<T>(scratch, isBelow ? 1 : -1, inverse.Row(row));
            Dense.Combine<T>(program.ByRow, scratch, Rates);
            int entering = FindEnteringColumn<T>(Math.Abs(values[row] - breaks[slots[leaving]]));
            if (entering < 0)
            {
                (slots[leaving], Up[leaving], Down[leaving]) = (piece, double.NegativeInfinity, double.PositiveInfinity);
                return Verdict.Infeasible;
            }

            double rate = Rates[entering], room = Room(entering, rate);
            Dense.AddScaled<T>(Prices, room / Math.Abs(rate), Rates);
            Dense.AddScaled<T>(residual, breaks[slots[entering]], program.ByColumn[entering]);
            inverse.Solve<T>(program.ByColumn[entering], solved);
            Enter<T>(entering, rate > 0 ? slots[entering] : slots[entering] + 1, row);

            if (inverse.Wear > WearLimit && !Reinvert<T>())
            {
                FindResidual<T>();
                FindPrices<T>();
                ShiftPrices(1e4 * priceTolerance);
            }
            stalled = room > priceTolerance ? 0 : stalled + 1;
            if (stalled > StallLimit)
            {
                ShiftPrices(1e3 * priceTolerance);
                stalled = 0;
            }
        }
        return Verdict.Optimal;
    }

    // The ratio test. A column that can cross its whole piece without using up the leaving variable's excess does so, and the search goes on.
    private int FindEnteringColumn<T>(double excess) where T : struct, ILanes<T>
    {
        int head = Simd.Pad(program.Head);
        Span<double> ratios = Keys, rates = Rates;
        double leastRate = PivotTolerance * Dense.Largest(scratch.AsSpan(0, rows));
        double inHead = Dense.Ratios<T>(Prices, rates, Up, Down, priceTolerance, leastRate, ratios[..head]);
        double inTail = Dense.Ratios<T>(Prices[head..], rates[head..], Up[head..], Down[head..], priceTolerance, leastRate, ratios[head..]);
        while (inHead <= inTail && double.IsFinite(inHead))
        {
            int j = Dense.IndexOf(ratios, inHead), next = slots[j] + (rates[j] > 0 ? -1 : 1);
            double move = breaks[next] - breaks[slots[j]];
            excess -= Math.Abs(rates[j] * move);
            if (excess <= valueTolerance)
                return j;
            Dense.AddScaled<T>(residual, -move, program.ByColumn[j]);
            Seat(j, next);
            ratios[j] = (Room(j, rates[j]) + priceTolerance) / Math.Abs(rates[j]);
            inHead = Dense.Least<T>(ratios[..head]);
        }
        return double.IsFinite(inTail) ? head + Dense.IndexOf(ratios[head..], inTail) : -1;
    }

    private double Room(int j, double rate) => Math.Max(0, rate > 0 ? Down[j] - Prices[j] : Prices[j] - Up[j]);

    // Pretends that the slopes are such that every column is content where it is, by a random margin. The primal method undoes the pretence.
    private void ShiftPrices(double margin)
    {
        Span<double> prices = Prices, up = Up, down = Down;
        for (int j = rows; j < program.Columns; j++)
        {
            if (prices[j] >= up[j] + margin && prices[j] <= down[j] - margin)
                continue;
            double inset = Math.Min(Math.Max(margin, 1e3 * priceTolerance) * Jitter(), (down[j] - up[j]) / 2);
            prices[j] = Math.Min(Math.Max(prices[j], up[j] + inset), down[j] - inset);
        }
    }
}
