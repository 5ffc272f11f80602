using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Sluice.Engine.Inventories;
using Sluice.Engine.Storage;
using Sluice.Engine.Vectors;

namespace Sluice.Engine.Policies;

/// <summary>
/// The forward run's choice on a plain state space, vectorised across paths. Each path has its own inventory, so they are first
/// sorted by it: neighbours then reach the same few cells of the grid, and a group of them tries each cell together.
/// </summary>
internal sealed class SortedChoice(StateSpace space, int paths, int frameRows)
{
    private const int Group = 32;

    // Rows in sorted order: four terms for each mode, then the inventory with no flow, then the best choice so far.
    private const int Low = 0, High = 1, PerUnit = 2, Fixed = 3, Terms = 4;
    private const int Stay = 3 * Terms, Score = Stay + 1, Target = Score + 1, Cell = Target + 1;

    // A cell is 4 × its node + the mode, held as the bits of a whole number.
    private const long NoCell = -1;

    private readonly int[] order = new int[Simd.Pad(paths)], ranks = new int[paths], starts = new int[(2 * space.MostNodes) + 1];
    private readonly Panel rows = new(Cell + 1, paths), frame = new(frameRows, paths), continuation = new(space.MostNodes, Group);
    private readonly Contract contract = space.Model.Contract;
    private readonly bool modeMatters = space.ModeMatters;
    private readonly int modes = space.Modes;

    // Where any flow is allowed and modes are free, injecting nothing is as good as idling.
    private readonly int firstMode = space.Model.Contract.Flow == FlowRule.Any && !space.ModeMatters ? 1 : 0;
    private InventoryGrid grid = space.Grids[0];

    /// <summary>Whether every path reaches equally far from its opening inventory, so that only the first one's reach is read.</summary>
    public bool ReachesAlike => contract is { Flow: FlowRule.Any, Rates.AreShifts: true };

    public void Choose(int step, Panel unsorted, StoragePolicy policy, Panel functions, Tariff tariff, State[] states, Reach[] reaches)
    {
        grid = space.Grids[step + 1];
        Sort(tariff.Inventory);
        for (int row = 0; row < frame.Rows - space.Model.Market.Shocks; row++)
            Gather(unsorted[row], frame[row]);
        policy.Basis.Evaluate(step, frame, functions);
        rows[Score].Fill(double.MinValue);
        rows[Cell].Fill(BitConverter.Int64BitsToDouble(NoCell));

        Gather(tariff.Inventory, rows[Stay]);
        for (int mode = firstMode; mode < 3; mode++)
            SetTerms(step, (Mode)mode, tariff, states, reaches, rows.Slice(Terms * mode, Terms));
        Simd.Run(new Search(this, policy.Coefficients(step), functions.Slice(0, policy.Basis.Size)));
    }

    /// <summary>Hands each path's choice back in the paths' own order, and returns a path that had no allowed move, or −1.</summary>
    public int Deliver(ReadOnlySpan<State> states, Span<State> next, Span<Place> arrivals, Actions actions)
    {
        int count = ranks.Length;
        if (MemoryMarshal.Cast<double, long>(rows[Cell])[..count].IndexOf(NoCell) is >= 0 and int stuck)
            return order[stuck];
        if (modeMatters)
        {
            for (int path = 0; path < count; path++)
                actions.EarlierModes[path] = states[path].Mode;
        }

        Span<double> flows = rows[Score];
        Span<Vector<double>> flow = flows.Vectors(), targets = rows[Target].Vectors(), stays = rows[Stay].Vectors();
        for (int i = 0; i < flow.Length; i++)
        {
            Vector<double> moved = targets[i] - stays[i];
            flow[i] = moved & Vector.GreaterThan<double>(Vector.Abs(moved), new(contract.Tolerance));
        }
        Gather(flows, ranks, actions.Drawn[..count]);
        Arrive(next[..count], arrivals[..count], actions);
        Rows.Ramp(actions.Drawn, 1, 0, 0, double.MaxValue, actions.Stored);
        Rows.Ramp(actions.Drawn, -1, 0, 0, double.MaxValue, actions.Drawn);
        return -1;
    }

    // The paths' flows are in the row of what they draw.
    private void Arrive(Span<State> next, Span<Place> arrivals, Actions actions)
    {
        ref double targets = ref rows[Target, 0], nodes = ref grid.Nodes[0], perWidth = ref grid.PerWidth[0];
        ref long cells = ref Unsafe.As<double, long>(ref rows[Cell, 0]), flows = ref Unsafe.As<double, long>(ref actions.Drawn[0]);
        (int[] lanes, Mode[] chosen) = (ranks, actions.Modes);
        (int modeRows, long keepsMode) = (modes == 1 ? 0 : grid.Count, modeMatters ? 1 : 0);
        for (int path = 0; path < lanes.Length; path++)
        {
            (int cell, double target) = ((int)Unsafe.Add(ref cells, lanes[path]), Unsafe.Add(ref targets, lanes[path]));
            (int node, int mode) = (cell >> 2, (cell & 3) * ((Unsafe.Add(ref flows, path) | keepsMode) != 0 ? 1 : 0));
            next[path] = new State(target, chosen[path] = (Mode)mode);
            arrivals[path] = new Place(node + (mode * modeRows), (target - Unsafe.Add(ref nodes, node)) * Unsafe.Add(ref perWidth, node));
        }
    }

    private void Sort(ReadOnlySpan<double> inventories)
    {
        Span<int> first = starts.AsSpan(0, grid.Buckets + 1);
        first.Clear();
        (int[] ranks, int[] order) = (this.ranks, this.order);
        grid.FindBuckets(inventories, ranks);
        for (int path = 0; path < ranks.Length; path++)
            first[ranks[path] + 1]++;
        for (int bucket = 1; bucket < first.Length; bucket++)
            first[bucket] += first[bucket - 1];
        for (int path = 0; path < ranks.Length; path++)
            order[ranks[path] = first[ranks[path]]++] = path;
        for (int lane = ranks.Length; lane < order.Length; lane++)
            order[lane] = order[lane - 1];
    }

    private void Gather(ReadOnlySpan<double> from, Span<double> to) => Gather(from, order, to);

    private void Gather(ReadOnlySpan<double> from, int[] indices, Span<double> to)
    {
        ReadOnlySpan<int> paths = indices.AsSpan(0, to.Length);
        ref double first = ref MemoryMarshal.GetReference(from[..ranks.Length]);
        for (int lane = 0; lane < paths.Length; lane++)
            to[lane] = Unsafe.Add(ref first, paths[lane]);
    }

    private void SetTerms(int step, Mode mode, Tariff tariff, State[] states, Reach[] reaches, Panel terms)
    {
        Span<double> low = terms[Low], high = terms[High], stay = rows[Stay], fixedCost = terms[Fixed];
        (int[] paths, Contract rules) = (order, contract);
        if (ReachesAlike)
        {
            (double down, double up) = rules.Targets(step, mode, reaches[0] with { Stay = 0 });
            Rows.Affine(stay, 1, down, low);
            Rows.Affine(stay, 1, up, high);
        }
        else
        {
            for (int lane = 0; lane < low.Length; lane++)
            {
                ref Reach reach = ref reaches[paths[lane]];
                ((low[lane], high[lane]), stay[lane]) = (rules.Targets(step, mode, reach), reach.Stay);
            }
        }
        Gather(tariff.PerUnit(mode), terms[PerUnit]);
        if (modeMatters)
            Gather(tariff.Running(mode), fixedCost);
        for (int lane = 0; modes > 1 && lane < fixedCost.Length; lane++)
            fixedCost[lane] += tariff.Switching(states[order[lane]].Mode, mode)[order[lane]];
    }

    private readonly struct Search(SortedChoice owner, Panel coefficients, Panel functions) : IKernel
    {
        public void Run<TLanes>() where TLanes : struct, ILanes<TLanes>
        {
            Span<(int First, int Last)> reach = stackalloc (int, int)[3];
            for (int lane = 0; lane < owner.rows.Width; lane += Group)
            {
                int width = Math.Min(Group, owner.rows.Width - lane);
                for (int mode = owner.firstMode; mode < 3; mode++)
                    reach[mode] = Nodes<TLanes>(mode, lane, width);
                Panel values = default;
                for (int mode = owner.firstMode, from = 0; mode < 3; mode++)
                {
                    // Modes that share their rows share one evaluation, from the lowest withdrawal to the highest injection.
                    if (mode == owner.firstMode || owner.modes > 1)
                    {
                        (from, int to) = owner.modes > 1 ? reach[mode] : (reach[(int)Mode.Withdraw].First, reach[(int)Mode.Inject].Last);
                        values = owner.continuation.Slice(0, Math.Max(0, to - from + 1)).Columns(0, width);
                        int firstRow = from + (owner.modes > 1 ? mode * owner.grid.Count : 0);
                        MatrixProduct.OfTransposed(coefficients.Columns(firstRow, values.Rows),
                            functions.Columns(lane, width), values).Run<TLanes>();
                    }
                    (int first, int last) = reach[mode];
                    if (first <= last)
                        Cells<TLanes>(mode, lane, width, first, last, ref values[first - from, 0], values.Stride);
                }
            }
        }

        // The nodes around everything that a mode can reach on any path of a group.
        private (int First, int Last) Nodes<T>(int mode, int lane, int width) where T : struct, ILanes<T>
        {
            ref double low = ref owner.rows[(Terms * mode) + Low, lane], high = ref owner.rows[(Terms * mode) + High, lane];
            T least = T.Load(in low, 0), most = T.Load(in high, 0);
            for (int column = T.Count; column < width; column += T.Count)
                (least, most) = (T.Min(least, T.Load(in low, column)), T.Max(most, T.Load(in high, column)));
            (int last, double beyond) = owner.grid.Locate(most.Greatest);
            return (Math.Max(0, owner.grid.Locate(-(default(T) - least).Greatest).Node),
                last + (beyond is > 0 and < double.PositiveInfinity ? 1 : 0));
        }

        // Within a cell the score is linear in the inventory, so its best point is the allowed one furthest up its slope.
        [MethodImpl(MethodImplOptions.NoInlining)]
        private void Cells<T>(int mode, int lane, nint width, int first, int last, ref double values, nint stride)
            where T : struct, ILanes<T>
        {
            (double[] nodes, double[] perWidth, nint apart) = (owner.grid.Nodes, owner.grid.PerWidth, owner.rows.Stride);
            ref double lows = ref owner.rows[Terms * mode, lane], highs = ref Unsafe.Add(ref lows, High * apart);
            ref double prices = ref Unsafe.Add(ref lows, PerUnit * apart), charges = ref Unsafe.Add(ref lows, Fixed * apart);
            ref double stays = ref owner.rows[Stay, lane], scores = ref Unsafe.Add(ref stays, (Score - Stay) * apart);
            ref double targets = ref Unsafe.Add(ref scores, apart), cells = ref Unsafe.Add(ref targets, apart);
            T tolerance = T.All(owner.contract.Tolerance), none = T.All(double.MinValue);

            // The last node needs a turn of its own only if no cell leads to it.
            for (int node = first, final = last > first && perWidth[last - 1] > 0 ? last - 1 : last; node <= final; node++)
            {
                int next = node < last && perWidth[node] > 0 ? 1 : 0;
                T left = T.All(nodes[node]), right = T.All(nodes[node + next]), per = T.All(perWidth[node]);
                T nearLeft = left + tolerance, nearRight = right - tolerance;
                T cell = T.All(BitConverter.Int64BitsToDouble((4 * node) + mode));
                ref double here = ref Unsafe.Add(ref values, (node - first) * stride), above = ref Unsafe.Add(ref here, next * stride);
                for (nint i = 0; i < width; i += T.Count)
                {
                    T low = T.Load(in lows, i), high = T.Load(in highs, i), price = T.Load(in prices, i), score = T.Load(in scores, i);
                    T value = T.Load(in here, i), slope = (T.Load(in above, i) - value) * per, end = T.IfGreater(slope, price, high, low);
                    T point = T.IfGreater(end, nearRight, right, T.IfGreater(end, nearLeft, end, left));
                    T outlay = T.MultiplyAdd(price, point - T.Load(in stays, i), T.Load(in charges, i));
                    T tried = T.MultiplyAdd(slope, point - left, value) - outlay;
                    tried = T.IfGreater(T.Max(low - point, point - high), tolerance, none, tried);
                    T.IfGreater(tried, score, point, T.Load(in targets, i)).Store(ref targets, i);
                    T.IfGreater(tried, score, cell, T.Load(in cells, i)).Store(ref cells, i);
                    T.Max(score, tried).Store(ref scores, i);
                }
            }
        }
    }
}
