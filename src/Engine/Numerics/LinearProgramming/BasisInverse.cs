namespace Sluice.Engine.Numerics;

/// <summary>
/// The inverse of a basis, factorised into its singletons and its kernel. A singleton is a column with one entry: it covers that row, and
/// the inverse's column for a covered row has one entry too. Only the columns for the other rows are stored, so where most of a basis is
/// singletons, a pivot costs rows × kernel and not rows².
/// </summary>
internal sealed class BasisInverse(int size)
{
    // The kernel's rows and then the covered ones; each row's place in that order; and for a covered place, its singleton's position.
    private readonly int[] order = new int[size], places = new int[size], positions = new int[size];

    // By position: the row that a singleton covers, or -1.
    private readonly int[] covered = new int[size];
    private readonly Panel vectors = Dense.Panel(4, size);

    // The inverse's column for each of the kernel's rows. A small basis has room for all of them from the start.
    private Panel columns = Dense.Panel(Math.Min(size, 32), size);
    private int kernel;

    /// <summary>About how many units of rounding the updates have let in since the last inversion.</summary>
    public double ErrorGrowth { get; private set; }

    // By position: one over a singleton's entry, or 0.
    private Span<double> Reciprocals => vectors[0];

    private Span<double> Weights => vectors[1];

    private Span<double> Factors => vectors[2];

    private Span<double> Spread => vectors[3];

    /// <summary>result = sign × a row of B⁻¹.</summary>
    public void Row(int position, double sign, Span<double> result)
    {
        result.Clear();
        for (int k = 0; k < kernel; k++)
            result[order[k]] = sign * columns[k, position];
        if (covered[position] >= 0)
            result[covered[position]] = sign * Reciprocals[position];
    }

    /// <summary>result = B⁻¹ column.</summary>
    public void Solve<T>(ReadOnlySpan<double> column, Span<double> result) where T : struct, ILanes<T>
    {
        Span<double> weights = Weights[..kernel];
        Span<double> reciprocals = Reciprocals;
        for (int k = 0; k < weights.Length; k++)
            weights[k] = column[order[k]];
        Dense.Combine<T>(columns, weights, result);
        for (int k = kernel; k < size; k++)
            result[positions[k]] += column[order[k]] * reciprocals[positions[k]];
    }

    public void Solve<T>(in StoredColumn column, Span<double> result) where T : struct, ILanes<T>
    {
        int place = column.OnlyRow < 0 ? size : places[column.OnlyRow];
        if (place < kernel)
        {
            Dense.Scale<T>(result, column.OnlyEntry, columns[place]);
            return;
        }
        if (column.Length == vectors.Width)
        {
            Solve<T>(column.Entries, result);
            return;
        }
        column.AddTo<T>(Spread, 1);
        Solve<T>(Spread, result);
        column.AddTo<T>(Spread, -1);
    }

    /// <summary>result = row B⁻¹.</summary>
    public void SolveTransposed<T>(ReadOnlySpan<double> row, Span<double> result) where T : struct, ILanes<T>
    {
        Span<double> reciprocals = Reciprocals;
        Dense.Dots<T>(columns, row, order.AsSpan(0, kernel), result);
        for (int k = kernel; k < size; k++)
            result[order[k]] = row[positions[k]] * reciprocals[positions[k]];
    }

    public void SquaredRowNorms<T>(Span<double> result) where T : struct, ILanes<T> =>
        Dense.SumSquares<T>(columns, kernel, Reciprocals, result);

    public void SetIdentity()
    {
        kernel = 0;
        for (int i = 0; i < size; i++)
            order[i] = places[i] = positions[i] = covered[i] = i;
        Reciprocals[..size].Fill(1);
        ErrorGrowth = 0;
    }

    /// <summary>Puts a singleton in the place of the one that covers its row, while the kernel is empty.</summary>
    public void SetSingleton(in StoredColumn column)
    {
        Debug.Assert(kernel == 0, "No stored column depends on the old one.");
        Reciprocals[column.OnlyRow] = 1 / column.OnlyEntry;
    }

    /// <summary>Replaces the basis's column at a position by another, for which a solve gave these values.</summary>
    public void Replace<T>(int position, in StoredColumn column, ReadOnlySpan<double> solved) where T : struct, ILanes<T>
    {
        if (covered[position] >= 0)
            Uncover(position);
        if (column.OnlyRow >= 0)
            Cover(position, column);

        Span<double> factors = Factors;
        Span<double> pivotRow = Weights[..kernel];
        double reciprocal = 1 / solved[position];
        double largest = Dense.Largest<T>(solved);
        Dense.Scale<T>(factors, -reciprocal, solved);
        factors[position] = reciprocal - 1;
        for (int k = 0; k < pivotRow.Length; k++)
            pivotRow[k] = columns[k, position];
        Dense.AddOuter<T>(columns, pivotRow, factors);

        // Even a well-conditioned update counts for 20, so that the inverse is renewed every so many pivots.
        ErrorGrowth += 20 + largest + (Math.Max(largest, 1) * Math.Abs(reciprocal));
    }

    /// <summary>
    /// Inverts afresh, by elimination with partial pivoting, and puts the basis in the new order. False if its columns are dependent.
    /// </summary>
    public bool Invert<T>(LinearProgram program, Span<int> basis) where T : struct, ILanes<T>
    {
        SetIdentity();
        Span<double> solved = stackalloc double[vectors.Width];
        Span<int> holders = stackalloc int[size];
        holders.Fill(-1);
        foreach (int j in basis)
        {
            int row = program[j].OnlyRow;
            if (row < 0)
                continue;
            if (holders[row] >= 0)
                return false;
            holders[row] = j;
            SetSingleton(program[j]);
        }
        foreach (int j in basis)
        {
            if (program[j].OnlyRow >= 0)
                continue;
            Solve<T>(program[j], solved);
            int best = holders.IndexOf(-1);
            for (int i = best + 1; i < size; i++)
                best = holders[i] < 0 && Math.Abs(solved[i]) > Math.Abs(solved[best]) ? i : best;

            // Columns are scaled to a largest entry near 1, so a smaller pivot is rounding.
            if (!(Math.Abs(solved[best]) > 1e-13))
                return false;
            Replace<T>(best, program[j], solved);
            holders[best] = j;
        }
        holders.CopyTo(basis);
        ErrorGrowth = 0;
        return true;
    }

    // The row of a singleton that leaves joins the kernel.
    private void Uncover(int position)
    {
        if (kernel == columns.Rows)
        {
            Panel larger = Dense.Panel(Math.Min(size, 2 * kernel), size);
            columns.CopyTo(larger);
            columns = larger;
        }
        Swap(places[covered[position]], kernel);
        columns[kernel].Clear();
        columns[kernel, position] = Reciprocals[position];
        kernel++;
        covered[position] = -1;
        Reciprocals[position] = 0;
    }

    // The row of one that enters leaves the kernel, whose last row fills the hole.
    private void Cover(int position, in StoredColumn column)
    {
        int place = places[column.OnlyRow];
        Debug.Assert(place < kernel, "Two singletons on one row would be dependent.");
        kernel--;
        columns[kernel].CopyTo(columns[place]);
        Swap(place, kernel);
        positions[kernel] = position;
        covered[position] = column.OnlyRow;
        Reciprocals[position] = 1 / column.OnlyEntry;
    }

    private void Swap(int a, int b)
    {
        (order[a], order[b]) = (order[b], order[a]);
        (positions[a], positions[b]) = (positions[b], positions[a]);
        places[order[a]] = a;
        places[order[b]] = b;
    }
}
