namespace Sluice.Engine.Numerics;

// The dual method: a basic variable that is outside its piece leaves, and the prices move until another column takes its place.
internal sealed partial class SimplexSolver
{
    // Computes the basic values, and picks by steepest edge among those outside their pieces; -1 if there are none.
    private int FindLeavingRow<T>() where T : struct, ILanes<T>
    {
        inverse.Solve<T>(Residual, Values);
        valueTolerance = Tolerance * relaxation * Math.Max(LeastSize, Dense.Largest<T>(Values));
        if (isCold)
            MoveToOwnPieces();
        if (Dense.Excess<T>(Values, Lows, Highs) <= valueTolerance)
            return -1;
        inverse.SquaredRowNorms<T>(Scratch);
        double steepest = Dense.Edges<T>(Values, Lows, Highs, valueTolerance, Scratch);
        return steepest < 0 ? Dense.IndexOf<T>(Scratch, steepest) : -1;
    }

    // From a basis of slacks the prices are not worth keeping, so a basic variable takes whichever of its pieces holds its value.
    private void MoveToOwnPieces()
    {
        for (int row = 0; row < rows; row++)
        {
            int piece = slots[basis[row]];
            while (Values[row] < breaks[piece - 1] && double.IsFinite(slopes[piece - 1]))
                piece--;
            while (Values[row] > breaks[piece] && double.IsFinite(slopes[piece + 1]))
                piece++;
            Place(row, basis[row], piece);
        }
    }

    private LpStatus RestoreFeasibility<T>(int row) where T : struct, ILanes<T>
    {
        if (!pricesAreOptimal)
        {
            FindPrices<T>();
            ShiftPrices(0);
        }
        pricesAreOptimal = false;

        // The prices lag one step behind, which the next pass over the columns makes up.
        double step = 0;
        for (int stalled = 0; row >= 0; row = FindLeavingRow<T>())
        {
            CountPivot();
            int leaving = basis[row];
            int piece = slots[leaving];
            bool isBelow = Values[row] < breaks[piece - 1];
            MakeNonbasic(leaving, isBelow ? piece - 1 : piece);
            state.Prices[leaving] = Slope(leaving, piece);
            state.Rates[leaving] = 0;
            program[leaving].AddTo<T>(Residual, -breaks[slots[leaving]]);

            inverse.Row(row, isBelow ? 1 : -1, Scratch);
            int entering = FindEnteringColumn<T>(step, Math.Abs(Values[row] - breaks[slots[leaving]]));
            if (entering < 0)
            {
                Place(row, leaving, piece);
                state.SetSlopes(leaving, double.NegativeInfinity, double.PositiveInfinity);
                return LpStatus.Infeasible;
            }

            double rate = state.Rates[entering];
            double room = Room(entering, rate);
            step = room / Math.Abs(rate);
            program[entering].AddTo<T>(Residual, breaks[slots[entering]]);
            inverse.Solve<T>(program[entering], Solved);
            Enter<T>(entering, rate > 0 ? slots[entering] : slots[entering] + 1, row);

            if (inverse.ErrorGrowth > ErrorGrowthLimit && !Reinvert<T>())
            {
                FindResidual<T>();
                FindPrices<T>();
                ShiftPrices(RestartPerturbation * priceTolerance);
                step = 0;
            }
            stalled = room > priceTolerance ? 0 : stalled + 1;
            if (stalled > StallLimit)
            {
                Dense.AddScaled<T>(state.Prices, step, state.Rates);
                ShiftPrices(Perturbation * priceTolerance);
                stalled = 0;
                step = 0;
            }
        }
        return LpStatus.Optimal;
    }

    // The ratio test. A column that can cross its whole piece without using up the leaving variable's excess does so.
    private int FindEnteringColumn<T>(double step, double excess) where T : struct, ILanes<T>
    {
        int head = TiledMatrix.Pad(program.Head);
        Span<double> ratios = state.Keys;
        Span<double> rates = state.Rates;
        double leastRate = PivotTolerance * relaxation * Dense.Largest<T>(Scratch);
        double inHead = matrix.Advance<T>(Scratch, state, head, step, priceTolerance, leastRate);
        (double inTail, int tailColumn) = matrix.AdvanceTail<T>(Scratch, state, head, step, priceTolerance, leastRate);
        while (inHead <= inTail && double.IsFinite(inHead))
        {
            int j = Dense.IndexOf<T>(ratios, inHead);
            double speed = Math.Abs(rates[j]);
            int way = rates[j] > 0 ? -1 : 1;
            int slot = slots[j];
            double moved = speed * Math.Abs(breaks[slot + way] - breaks[slot]);
            if (excess - moved <= valueTolerance)
                return j;

            // It goes on across its own pieces until another's turn comes, or the next would use up the excess.
            ratios[j] = double.PositiveInfinity;
            double others = Dense.Least<T>(ratios[..head]);
            double reach = (Native.Min(others, inTail) * speed) - priceTolerance;
            double price = state.Prices[j];
            do
            {
                excess -= moved;
                slot += way;
                if (way * (price - Slope(j, way > 0 ? slot + 1 : slot)) >= reach)
                    break;
                moved = speed * Math.Abs(breaks[slot + way] - breaks[slot]);
            }
            while (excess - moved > valueTolerance);
            program[j].AddTo<T>(Residual, breaks[slots[j]] - breaks[slot]);
            MakeNonbasic(j, slot);
            ratios[j] = (Room(j, rates[j]) + priceTolerance) / speed;
            inHead = Native.Min(others, ratios[j]);
        }
        return double.IsFinite(inTail) ? tailColumn : -1;
    }

    private double Room(int j, double rate) => Math.Max(0, rate > 0 ? state.Down[j] - state.Prices[j] : state.Prices[j] - state.Up[j]);

    // Perturbs the costs so that every column is optimal where it is, by a random margin. The primal method undoes it.
    private void ShiftPrices(double margin)
    {
        Span<double> prices = state.Prices, up = state.Up, down = state.Down;
        for (int j = rows; j < program.Columns; j++)
        {
            if (prices[j] >= up[j] + margin && prices[j] <= down[j] - margin)
                continue;
            double inset = Math.Min(Math.Max(margin, Perturbation * priceTolerance) * Jitter(), (down[j] - up[j]) / 2);
            prices[j] = Math.Min(Math.Max(prices[j], up[j] + inset), down[j] - inset);
        }
    }
}
