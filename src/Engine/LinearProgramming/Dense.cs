using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Sluice.Engine.Vectors;

namespace Sluice.Engine.LinearProgramming;

/// <summary>The simplex method's vector loops. Every array is as wide as the padded rows that it goes with.</summary>
internal static class Dense
{
    private const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    /// <summary>A panel that is aligned only when it is large enough to repay the pinning.</summary>
    public static Panel Panel(int rows, int columns) =>
        rows * columns > 1024 ? new(rows, columns) : new(new double[rows * Simd.Pad(columns)], 0, rows, Simd.Pad(columns), Simd.Pad(columns));

    /// <summary>result = Σ weights[i] × rows[i].</summary>
    public static void Combine<T>(in Panel rows, ReadOnlySpan<double> weights, Span<double> result) where T : struct, ILanes<T>
    {
        weights = weights[..rows.Rows];
        ref double source = ref rows.Origin, target = ref First(result[..rows.Width]);
        nint lanes = T.Count, stride = rows.Stride, width = rows.Width, j = 0;
        for (; j + (4 * lanes) <= width; j += 4 * lanes)
        {
            T a = T.All(0), b = a, c = a, d = a;
            nint at = j;
            foreach (double weight in weights)
            {
                T w = T.All(weight);
                a = T.MultiplyAdd(w, T.Load(in source, at), a);
                b = T.MultiplyAdd(w, T.Load(in source, at + lanes), b);
                c = T.MultiplyAdd(w, T.Load(in source, at + (2 * lanes)), c);
                d = T.MultiplyAdd(w, T.Load(in source, at + (3 * lanes)), d);
                at += stride;
            }
            a.Store(ref target, j);
            b.Store(ref target, j + lanes);
            c.Store(ref target, j + (2 * lanes));
            d.Store(ref target, j + (3 * lanes));
        }
        for (; j < width; j += lanes)
        {
            T sum = T.All(0);
            nint at = j;
            foreach (double weight in weights)
            {
                sum = T.MultiplyAdd(T.All(weight), T.Load(in source, at), sum);
                at += stride;
            }
            sum.Store(ref target, j);
        }
    }

    /// <summary>target += factor × source.</summary>
    [MethodImpl(Inline)]
    public static void AddScaled<T>(Span<double> target, double factor, ReadOnlySpan<double> source) where T : struct, ILanes<T>
    {
        ref double to = ref First(target), from = ref First(source[..target.Length]);
        T scale = T.All(factor);
        for (nint j = 0; j < target.Length; j += T.Count)
            T.MultiplyAdd(scale, T.Load(in from, j), T.Load(in to, j)).Store(ref to, j);
    }

    /// <summary>rows[i] += factors[i] × source, for every row.</summary>
    public static void AddOuter<T>(in Panel rows, ReadOnlySpan<double> factors, ReadOnlySpan<double> source) where T : struct, ILanes<T>
    {
        factors = factors[..rows.Rows];
        ref double to = ref rows.Origin, from = ref First(source[..rows.Width]);
        nint stride = rows.Stride;
        for (nint j = 0; j < rows.Width; j += T.Count)
        {
            T part = T.Load(in from, j);
            nint at = j;
            foreach (double factor in factors)
            {
                T.MultiplyAdd(T.All(factor), part, T.Load(in to, at)).Store(ref to, at);
                at += stride;
            }
        }
    }

    /// <summary>result = Σ rows[i]², element by element.</summary>
    public static void SumSquares<T>(in Panel rows, Span<double> result) where T : struct, ILanes<T>
    {
        ref double source = ref rows.Origin, target = ref First(result[..rows.Width]);
        for (nint j = 0; j < rows.Width; j += T.Count)
        {
            T sum = T.All(0);
            for (nint row = 0, at = j; row < rows.Rows; row++, at += rows.Stride)
                sum = T.MultiplyAdd(T.Load(in source, at), T.Load(in source, at), sum);
            sum.Store(ref target, j);
        }
    }

    /// <summary>Writes each price's margin inside [up, down], which is negative where the column should move, and returns the least.</summary>
    public static double Margins<T>(ReadOnlySpan<double> prices, ReadOnlySpan<double> up, ReadOnlySpan<double> down, Span<double> margins)
        where T : struct, ILanes<T>
    {
        ref double z = ref First(prices[..margins.Length]), low = ref First(up[..margins.Length]), high = ref First(down[..margins.Length]);
        ref double target = ref First(margins);
        T least = T.All(double.PositiveInfinity);
        for (nint j = 0; j < margins.Length; j += T.Count)
        {
            T price = T.Load(in z, j), margin = T.Min(price - T.Load(in low, j), T.Load(in high, j) - price);
            margin.Store(ref target, j);
            least = T.Min(least, margin);
        }
        return Least(least);
    }

    /// <summary>
    /// Writes how long each price, moving at its rate, takes to pass the end of [up, down] by <paramref name="slack"/>, and returns the least.
    /// The slack makes the fastest of tied columns win, which is the stablest pivot.
    /// </summary>
    public static double Ratios<T>(
        ReadOnlySpan<double> prices, ReadOnlySpan<double> rates, ReadOnlySpan<double> up, ReadOnlySpan<double> down, double slack, double leastRate,
        Span<double> ratios) where T : struct, ILanes<T>
    {
        ref double z = ref First(prices[..ratios.Length]), low = ref First(up[..ratios.Length]), high = ref First(down[..ratios.Length]);
        ref double alpha = ref First(rates[..ratios.Length]), target = ref First(ratios);
        T zero = T.All(0), never = T.All(double.PositiveInfinity), least = never, allowed = T.All(slack), slowest = T.All(leastRate);
        for (nint j = 0; j < ratios.Length; j += T.Count)
        {
            T price = T.Load(in z, j), rate = T.Load(in alpha, j), speed = T.Max(rate, zero - rate);
            T room = T.IfGreater(rate, zero, T.Load(in high, j) - price, price - T.Load(in low, j));
            T ratio = T.IfGreater(speed, slowest, (T.Max(room, zero) + allowed) / speed, never);
            ratio.Store(ref target, j);
            least = T.Min(least, ratio);
        }
        return Least(least);
    }

    public static double Least<T>(ReadOnlySpan<double> values) where T : struct, ILanes<T>
    {
        T least = T.All(double.PositiveInfinity);
        for (nint j = 0; j < values.Length; j += T.Count)
            least = T.Min(least, T.Load(in First(values), j));
        return Least(least);
    }

    /// <summary>The first index that holds a value, so that ties break the same way at every vector width.</summary>
    [MethodImpl(Inline)]
    public static int IndexOf(ReadOnlySpan<double> values, double value) =>
        MemoryMarshal.Cast<double, long>(values).IndexOf(BitConverter.DoubleToInt64Bits(value));

    [MethodImpl(Inline)]
    public static double Largest(ReadOnlySpan<double> values)
    {
        double largest = 0;
        foreach (double value in values)
            largest = double.MaxNative(largest, Math.Abs(value));
        return largest;
    }

    [MethodImpl(Inline)]
    public static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        double sum = 0;
        for (int i = 0; i < a.Length; i++)
            sum += a[i] * b[i];
        return sum;
    }

    [MethodImpl(Inline)]
    private static double Least<T>(T lanes) where T : struct, ILanes<T>
    {
        ref double first = ref Unsafe.As<T, double>(ref lanes);
        double least = first;
        for (int lane = 1; lane < T.Count; lane++)
            least = double.MinNative(least, Unsafe.Add(ref first, lane));
        return least;
    }

    [MethodImpl(Inline)]
    private static ref double First(ReadOnlySpan<double> values) => ref MemoryMarshal.GetReference(values);
}
