using System.Runtime.CompilerServices;
using Sluice.Engine.Storage;
using Sluice.Engine.Vectors;

namespace Sluice.Engine.Policies;

/// <summary>Says at compile time whether a best move is credited with what it was expected to earn or with what it went on to earn.</summary>
internal interface ICredit
{
    static abstract bool IsRealised { get; }
}

internal readonly struct Expected : ICredit
{
    public static bool IsRealised => false;
}

internal readonly struct Realised : ICredit
{
    public static bool IsRealised => true;
}

/// <summary>For each source and path, the best over its moves of cash now plus continuation value.</summary>
/// <param name="table">The moves.</param>
/// <param name="sources">Those of its sources to do.</param>
/// <param name="tariff">The rows of a <see cref="Tariff"/>.</param>
/// <param name="continuation">By the next step's row, the values that moves are chosen on.</param>
/// <param name="realised">By the next step's row, the values that <see cref="Realised"/> credits.</param>
/// <param name="values">By this step's row, the results.</param>
internal readonly ref struct BellmanKernel<TCredit>(MoveTable table, ReadOnlySpan<Source> sources, Panel tariff, Panel continuation, Panel realised, Panel values) : IKernel
    where TCredit : struct, ICredit
{
    private const double Impossible = -1e300;
    private readonly ReadOnlySpan<Source> sources = sources;

    public void Run<TLanes>() where TLanes : struct, ILanes<TLanes>
    {
        int paired = values.Width / (2 * TLanes.Count) * 2 * TLanes.Count;
        if (paired > 0)
            Columns<Twin<TLanes>>(0, paired);
        if (paired < values.Width)
            Columns<TLanes>(paired, values.Width);
    }

    private void Columns<T>(int first, int end) where T : struct, ILanes<T>
    {
        ReadOnlySpan<Move> moves = table.Moves;
        (int modes, bool switches) = (table.ModesShared, table.Space.Modes > 1);
        (nint costs, nint stride, nint modeStride) = (tariff.Stride, values.Stride, table.Space.Grids[table.Step].Count * (nint)values.Stride);
        (nint next, nint level) = (continuation.Stride, table.Space.LevelStride(table.Step + 1));
        for (int column = first; column < end; column += T.Count)
        {
            ref double cost = ref Unsafe.Add(ref tariff.Origin, column), result = ref Unsafe.Add(ref values.Origin, column);
            ref double expected = ref Unsafe.Add(ref continuation.Origin, column), actual = ref Unsafe.Add(ref realised.Origin, column);
            foreach (ref readonly Source source in sources)
            {
                MoveRanges ranges = source.Moves;
                var withdraw = Best<T>(Mode.Withdraw, moves[ranges.Start..ranges.Idle], in cost, costs, in expected, in actual, next, level);
                var idle = Best<T>(Mode.Idle, moves[ranges.Idle..ranges.Inject], in cost, costs, in expected, in actual, next, level);
                var inject = Best<T>(Mode.Inject, moves[ranges.Inject..ranges.End], in cost, costs, in expected, in actual, next, level);
                T holding = T.Load(in cost, Tariff.HoldingRow * costs) * T.All(source.Inventory);
                for (int shared = 0; shared < modes; shared++)
                {
                    nint from = Tariff.SwitchingRow + (3 * ((int)source.Mode + shared));
                    Choice<T> best = switches
                        ? idle.Less(T.Load(in cost, from * costs)).Or(inject.Less(T.Load(in cost, (from + 1) * costs))).Or(withdraw.Less(T.Load(in cost, (from + 2) * costs)))
                        : idle.Or(inject).Or(withdraw);

                    // A row with no moves is never reached, but must stay small enough to regress.
                    (ranges.End > ranges.Start ? best.Credit - holding : default).Store(ref result, (source.Row * stride) + (shared * modeStride));
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Choice<T> Best<T>(Mode mode, ReadOnlySpan<Move> moves, in double cost, nint costs, in double expected, in double actual, nint stride, nint level)
        where T : struct, ILanes<T>
    {
        T perUnit = default(T) - T.Load(in cost, (Tariff.PerUnitRow + (int)mode) * costs);
        var best = new Choice<T>(T.All(Impossible), T.All(Impossible));
        foreach (ref readonly Move move in moves)
        {
            T flow = T.All(move.Flow), score = T.MultiplyAdd(flow, perUnit, move.To.In<T>(in expected, stride, level));
            best = best.Or(new Choice<T>(score, TCredit.IsRealised ? T.MultiplyAdd(flow, perUnit, move.To.In<T>(in actual, stride, level)) : default));
        }
        return best.Less(T.Load(in cost, (Tariff.RunningRow + (int)mode) * costs));
    }

    private readonly struct Choice<T>(T score, T earned) where T : struct, ILanes<T>
    {
        private readonly T score = score, earned = earned;

        public T Credit => TCredit.IsRealised ? earned : score;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Choice<T> Less(T cost) => new(score - cost, TCredit.IsRealised ? earned - cost : default);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Choice<T> Or(Choice<T> other) => new(T.Max(score, other.score), TCredit.IsRealised ? T.IfGreater(other.score, score, other.earned, earned) : default);
    }
}
