namespace Sluice.Engine.Numerics;

/// <summary>
/// A matrix, and the passes over all its columns that each pivot makes. It is stored in tiles of 16 columns, so that a pass reads memory
/// in order, and a tile holds only the run of rows in which it has entries. The rows that a pass fills are <see cref="Width"/> long.
/// </summary>
internal sealed class TiledMatrix
{
    // A pass takes two vectors at a time, and a tile holds two of the widest.
    private const int Tile = 2 * Simd.Widest;

    private const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    // The tiles lie end to end, each a run of these lines.
    private readonly Panel lines;
    private readonly (int FirstLine, int FirstRow, int Rows)[] tiles;
    private readonly int rows;

    /// <param name="first">The columns before this one are never priced, and are left as zeros.</param>
    public TiledMatrix(ReadOnlySpan<StoredColumn> columns, int first)
    {
        Width = Pad(columns.Length);
        tiles = new (int, int, int)[Width / Tile];
        int count = 0;
        for (int tile = 0; tile < tiles.Length; tile++)
        {
            int from = int.MaxValue;
            int to = 0;
            for (int j = Math.Max(first, tile * Tile); j < Math.Min(columns.Length, (tile + 1) * Tile); j++)
            {
                from = Math.Min(from, columns[j].FirstRow);
                to = Math.Max(to, columns[j].EndRow);
            }
            from = Math.Min(from, to);
            tiles[tile] = (count, from, to - from);
            count += to - from;
            rows = Math.Max(rows, to);
        }

        lines = Dense.Panel(count, Tile);
        Span<double> cells = lines.Cells;
        for (int j = first; j < columns.Length; j++)
        {
            (int firstLine, int firstRow, _) = tiles[j / Tile];
            StoredColumn column = columns[j];
            int at = ((firstLine + column.FirstRow - firstRow) * Tile) + (j % Tile);
            foreach (double entry in column.Entries[(column.FirstRow - column.Offset)..(column.EndRow - column.Offset)])
            {
                cells[at] = entry;
                at += Tile;
            }
        }
    }

    public int Width { get; }

    private static ReadOnlySpan<double> Lanes => [0, 1, 2, 3, 4, 5, 6, 7];

    public static int Pad(int count) => (count + Tile - 1) / Tile * Tile;

    /// <summary>
    /// Writes each column's price, and its margin inside [up, down], which is negative where it should move. Returns the least margin.
    /// </summary>
    public double Price<T>(ReadOnlySpan<double> duals, in ColumnState state) where T : struct, ILanes<T>
    {
        ref double prices = ref state.Origin(Width);
        var product = new Product(this, duals);
        T least = T.All(double.PositiveInfinity);
        nint width = Width;
        for (nint j = 0; j < width; j += 2 * T.Count)
        {
            (T first, T second) = product.At<T>(j);
            first = Margin(first, ref Unsafe.Add(ref prices, j), width);
            second = Margin(second, ref Unsafe.Add(ref prices, j + T.Count), width);
            least = T.Min(least, T.Min(first, second));
        }
        return Dense.Least(least);
    }

    /// <summary>
    /// For the tiles before column <paramref name="head"/>: moves each price by <paramref name="step"/> times its old rate,
    /// finds its new rate, and writes how long it takes at that rate to pass the end of [up, down] by <paramref name="slack"/>.
    /// Returns the least such ratio. The slack makes the fastest of tied columns win, which is the stablest pivot.
    /// </summary>
    public double Advance<T>(ReadOnlySpan<double> direction, in ColumnState state, int head, double step, double slack, double leastRate)
        where T : struct, ILanes<T>
    {
        ref double prices = ref state.Origin(Width);
        var product = new Product(this, direction);
        T least = T.All(double.PositiveInfinity);
        T moved = T.All(step), allowed = T.All(slack), slowest = T.All(leastRate);
        nint width = Width, end = Math.Min(head, Width);
        for (nint j = 0; j < end; j += 2 * T.Count)
        {
            (T first, T second) = product.At<T>(j);
            first = Ratio(first, ref Unsafe.Add(ref prices, j), width, moved, allowed, slowest);
            second = Ratio(second, ref Unsafe.Add(ref prices, j + T.Count), width, moved, allowed, slowest);
            least = T.Min(least, T.Min(first, second));
        }
        return Dense.Least(least);
    }

    /// <summary>
    /// The same for the other tiles, whose columns can only rise. These are most of the matrix and memory sets the pace, so it writes no
    /// ratios, and returns the first column with the least.
    /// </summary>
    public (double Ratio, int Column) AdvanceTail<T>(ReadOnlySpan<double> direction, in ColumnState state,
        int head, double step, double slack, double leastRate)
        where T : struct, ILanes<T>
    {
        ref double prices = ref state.Origin(Width);
        var product = new Product(this, direction);
        T never = T.All(double.PositiveInfinity), least = never, place = never;
        T moved = T.All(step), allowed = T.All(slack), slowest = T.All(leastRate);
        Debug.Assert(T.Count <= Lanes.Length && head % Tile == 0, "Each lane has a number, and the tail starts at a tile.");
        T columns = T.Load(in Lanes[0], 0) + T.All(head);
        T lanes = T.All(T.Count);
        for (nint j = Pad(Math.Max(head, 0)), width = Width; j < width; j += 2 * T.Count)
        {
            (T first, T second) = product.At<T>(j);
            first = RisingRatio(first, ref Unsafe.Add(ref prices, j), width, moved, allowed, slowest);
            second = RisingRatio(second, ref Unsafe.Add(ref prices, j + T.Count), width, moved, allowed, slowest);
            T lesser = T.Min(first, second);
            place = T.IfGreater(least, lesser, T.IfGreater(first, second, columns + lanes, columns), place);
            least = T.Min(least, lesser);
            columns += lanes + lanes;
        }
        double ratio = Dense.Least(least);
        return (ratio, (int)Dense.Least(T.IfGreater(least, T.All(ratio), never, place)));
    }

    [MethodImpl(Inline)]
    private static T RisingRatio<T>(T rate, ref double state, nint width, T step, T slack, T slowest) where T : struct, ILanes<T>
    {
        T zero = T.All(0);
        T price = T.MultiplyAdd(step, T.Load(in state, ColumnState.RateRow * width), T.Load(in state, 0));
        price.Store(ref state, 0);
        rate.Store(ref state, ColumnState.RateRow * width);
        T room = T.Max(price - T.Load(in state, ColumnState.UpRow * width), zero);
        T speed = zero - rate;
        return T.IfGreater(speed, slowest, (room + slack) / speed, T.All(double.PositiveInfinity));
    }

    [MethodImpl(Inline)]
    private static T Margin<T>(T price, ref double state, nint width) where T : struct, ILanes<T>
    {
        T margin = T.Min(price - T.Load(in state, ColumnState.UpRow * width), T.Load(in state, ColumnState.DownRow * width) - price);
        price.Store(ref state, 0);
        margin.Store(ref state, ColumnState.KeyRow * width);
        return margin;
    }

    [MethodImpl(Inline)]
    private static T Ratio<T>(T rate, ref double state, nint width, T step, T slack, T slowest) where T : struct, ILanes<T>
    {
        T zero = T.All(0);
        T price = T.MultiplyAdd(step, T.Load(in state, ColumnState.RateRow * width), T.Load(in state, 0));
        T room = T.IfGreater(rate, zero, T.Load(in state, ColumnState.DownRow * width) - price,
            price - T.Load(in state, ColumnState.UpRow * width));
        T speed = T.Max(rate, zero - rate);
        T ratio = T.IfGreater(speed, slowest, (T.Max(room, zero) + slack) / speed, T.All(double.PositiveInfinity));
        price.Store(ref state, 0);
        rate.Store(ref state, ColumnState.RateRow * width);
        ratio.Store(ref state, ColumnState.KeyRow * width);
        return ratio;
    }

    // Some weights times the matrix. A pass keeps one in registers, where its stores cannot make the fields be read again.
    private readonly ref struct Product
    {
        private readonly ref double lines, weights;
        private readonly ref (int FirstLine, int FirstRow, int Rows) tiles;

        [MethodImpl(Inline)]
        public Product(TiledMatrix matrix, ReadOnlySpan<double> weights)
        {
            lines = ref matrix.lines.Origin;
            tiles = ref MemoryMarshal.GetArrayDataReference(matrix.tiles);
            this.weights = ref MemoryMarshal.GetReference(weights[..matrix.rows]);
        }

        /// <summary>Two vectors of it, which must be inside the matrix.</summary>
        [MethodImpl(Inline)]
        public (T, T) At<T>(nint column) where T : struct, ILanes<T>
        {
            Debug.Assert((column % Tile) + (2 * T.Count) <= Tile, "Both vectors are inside one tile.");
            (int firstLine, int firstRow, int rows) = Unsafe.Add(ref tiles, (nuint)column / Tile);
            ref double entry = ref Unsafe.Add(ref lines, ((nint)firstLine * Tile) + (column & (Tile - 1)));
            T first = T.All(0), second = first;
            for (nint row = firstRow, end = row + rows; row < end; row++)
            {
                T all = T.All(Unsafe.Add(ref weights, row));
                first = T.MultiplyAdd(all, T.Load(in entry, 0), first);
                second = T.MultiplyAdd(all, T.Load(in entry, T.Count), second);
                entry = ref Unsafe.Add(ref entry, Tile);
            }
            return (first, second);
        }
    }
}
