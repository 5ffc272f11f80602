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

    private readonly int[] order = new int[Simd.Pad(paths)], keys = new int[paths], starts = new int[(2 * space.MostNodes) + 1];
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
        rows[Cell].Fill(-1);

        Gather(tariff.Inventory, rows[Stay]);
        for (int mode = firstMode; mode < 3; mode++)
            SetTerms(step, (Mode)mode, tariff, states, reaches, rows.Slice(Terms * mode, Terms));
        Simd.Run(new Search(this, policy.Coefficients(step), functions.Slice(0, policy.Basis.Size)));
    }

    /// <summary>Hands each path's choice back in the paths' own order, and returns a path that had no allowed move, or −1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Deliver(ReadOnlySpan<State> states, Span<State> next, Span<Place> arrivals, Actions actions)
    {
        ReadOnlySpan<double> cells = rows[Cell], targets = rows[Target], stays = rows[Stay], nodes = grid.Nodes, perWidth = grid.PerWidth;
        Span<double> stored = actions.Stored, drawn = actions.Drawn;
        Span<Mode> chosen = actions.Modes, earlier = actions.EarlierModes;
        (double tolerance, int modeRows, int keepsMode) = (contract.Tolerance, modes == 1 ? 0 : nodes.Length, modeMatters ? 1 : 0);
        for (int lane = 0; lane < states.Length; lane++)
        {
            (int path, int cell, double target) = (order[lane], double.ConvertToIntegerNative<int>(cells[lane]), targets[lane]);
            if (cell < 0)
                return path;
            (int node, int mode, double flow) = (cell >> 2, cell & 3, target - stays[lane]);
            int flows = Math.Abs(flow) > tolerance ? 1 : 0;
            (stored[path], drawn[path]) = (double.MaxNative(flow * flows, 0), double.MaxNative(-flow * flows, 0));
            next[path] = new State(target, chosen[path] = (Mode)(mode * (flows | keepsMode)));
            if (keepsMode == 1)
                earlier[path] = states[path].Mode;
            arrivals[path] = new Place(node + (mode * modeRows), (target - nodes[node]) * perWidth[node]);
        }
        return -1;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Sort(ReadOnlySpan<double> inventories)
    {
        Span<int> first = starts.AsSpan(0, grid.Buckets + 1);
        first.Clear();
        (InventoryGrid next, int[] keys, int[] order) = (grid, this.keys, this.order);
        for (int path = 0; path < keys.Length; path++)
            first[(keys[path] = next.Bucket(inventories[path])) + 1]++;
        for (int bucket = 1; bucket < first.Length; bucket++)
            first[bucket] += first[bucket - 1];
        for (int path = 0; path < keys.Length; path++)
            order[first[keys[path]]++] = path;
        order.AsSpan(keys.Length).Fill(order[keys.Length - 1]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Gather(ReadOnlySpan<double> from, Span<double> to)
    {
        ReadOnlySpan<int> paths = order.AsSpan(0, to.Length);
        ref double first = ref MemoryMarshal.GetReference(from[..keys.Length]);
        for (int lane = 0; lane < paths.Length; lane++)
            to[lane] = Unsafe.Add(ref first, paths[lane]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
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
                    for (int column = 0; first <= last && column < width; column += TLanes.Count)
                        Cells<TLanes>(mode, lane + column, first, last, ref values[first - from, column], values.Stride);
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
        private void Cells<T>(int mode, int lane, int first, int last, ref double values, nint stride) where T : struct, ILanes<T>
        {
            (double[] nodes, double[] perWidth, double tolerance) = (owner.grid.Nodes, owner.grid.PerWidth, owner.contract.Tolerance);
            ref double own = ref owner.rows[Terms * mode, lane], best = ref owner.rows[0, lane];
            nint apart = owner.rows.Stride;
            T low = T.Load(in own, Low * apart), high = T.Load(in own, High * apart), price = T.Load(in own, PerUnit * apart);
            T offset = (price * T.Load(in best, Stay * apart)) - T.Load(in own, Fixed * apart), none = T.All(double.MinValue);
            T score = T.Load(in best, Score * apart), target = T.Load(in best, Target * apart), cell = T.Load(in best, Cell * apart);

            // The last node needs a turn of its own only if no cell leads to it.
            for (int node = first, final = last > first && perWidth[last - 1] > 0 ? last - 1 : last; node <= final; node++)
            {
                int next = node < last && perWidth[node] > 0 ? 1 : 0;
                (double left, double right) = (nodes[node], nodes[node + next]);
                T value = T.Load(in values, (node - first) * stride);
                T slope = (T.Load(in values, (node - first + next) * stride) - value) * T.All(perWidth[node]);
                T end = T.IfGreater(slope, price, high, low);
                T point = T.IfGreater(end, T.All(right - tolerance), T.All(right),
                    T.IfGreater(end, T.All(left + tolerance), end, T.All(left)));
                T tried = T.MultiplyAdd(slope, point - T.All(left), value) + (offset - (price * point));
                tried = T.IfGreater(T.Max(low - point, point - high), T.All(tolerance), none, tried);
                (target, cell) = (T.IfGreater(tried, score, point, target), T.IfGreater(tried, score, T.All((4 * node) + mode), cell));
                score = T.Max(score, tried);
            }
            score.Store(ref best, Score * apart);
            target.Store(ref best, Target * apart);
            cell.Store(ref best, Cell * apart);
        }
    }
}
