using System.Runtime.CompilerServices;
using Sluice.Engine.Vectors;

namespace Sluice.Engine.Policies;

/// <summary>Values by path and by a step's row, read one path at a time.</summary>
internal interface ISurface
{
    /// <summary>The value the given share of the way from a row to the next.</summary>
    double At<TLanes>(int path, int row, double weight) where TLanes : struct, ILanes<TLanes>;
}

internal static class Surface
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double At<TLanes, TSurface>(ref TSurface surface, int path, in Place place, int levelRows)
        where TLanes : struct, ILanes<TLanes>
        where TSurface : struct, ISurface, allows ref struct
    {
        double value = surface.At<TLanes>(path, place.Row, place.Weight);
        return place.LevelWeight > 0 ? value + (place.LevelWeight * (surface.At<TLanes>(path, place.Row + levelRows, place.Weight) - value)) : value;
    }
}

/// <summary>Values that are written out, a row for each state and a column for each path.</summary>
internal readonly struct TabulatedSurface(Panel values) : ISurface
{
    public double At<TLanes>(int path, int row, double weight) where TLanes : struct, ILanes<TLanes> =>
        weight > 0 ? double.Lerp(values[row, path], values[row + 1, path], weight) : values[row, path];
}

/// <summary>
/// Values that are combinations of basis functions. Each path needs only a few neighbouring rows, and not the same ones as
/// the next path, so here vectors run along the rows: one pass over the functions gives a window of them.
/// </summary>
internal ref struct FittedSurface(Panel coefficients, Panel functions, Span<double> window) : ISurface
{
    private readonly Span<double> window = window;
    private int windowPath = -1, windowRow;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double At<TLanes>(int path, int row, double weight) where TLanes : struct, ILanes<TLanes>
    {
        if (path != windowPath || (uint)(row - windowRow) >= Simd.Widest - 1)
        {
            Fill<TLanes>(coefficients.Columns(row, Simd.Widest), ref functions[0, path], functions.Stride, ref window[..Simd.Widest][0]);
            (windowPath, windowRow) = (path, row);
        }
        double value = window[row - windowRow];
        return value + (weight * (window[row - windowRow + 1] - value));
    }

    private static void Fill<T>(Panel coefficients, ref double functions, nint along, ref double window) where T : struct, ILanes<T>
    {
        ref double first = ref coefficients.Origin;
        (nint count, nint stride) = (coefficients.Rows, coefficients.Stride);
        for (int lane = 0; lane < Simd.Widest; lane += T.Count)
        {
            T even = default, odd = default;
            nint k = 0;
            for (; k + 1 < count; k += 2)
            {
                even = T.MultiplyAdd(T.All(Unsafe.Add(ref functions, k * along)), T.Load(in first, (k * stride) + lane), even);
                odd = T.MultiplyAdd(T.All(Unsafe.Add(ref functions, (k + 1) * along)), T.Load(in first, ((k + 1) * stride) + lane), odd);
            }
            if (k < count)
                even = T.MultiplyAdd(T.All(Unsafe.Add(ref functions, k * along)), T.Load(in first, (k * stride) + lane), even);
            (even + odd).Store(ref window, lane);
        }
    }
}
