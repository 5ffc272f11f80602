namespace Sluice.Engine.Numerics;

/// <summary>The simplex method's vector loops. Every array is as wide as the padded rows that it goes with.</summary>
internal static class Dense
{
    private const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    /// <summary>A panel that starts on a cache line until the collector moves it. Most die first, so pinning would cost more.</summary>
    public static unsafe Panel Panel(int rows, int columns)
    {
        int width = Simd.Pad(columns);
        double[] data = new double[checked((rows * width) + Simd.Widest)];
        int toCacheLine = (int)((-(nint)Unsafe.AsPointer(ref data[0]) & 63) / sizeof(double));
        Debug.Assert(toCacheLine < Simd.Widest, "The spare numbers cover the way to a cache line.");
        return new Panel(data, toCacheLine, rows, width, width);
    }

    /// <summary>result = Σ weights[i] × rows[i], over as many rows as there are weights.</summary>
    public static void Combine<T>(in Panel rows, ReadOnlySpan<double> weights, Span<double> result) where T : struct, ILanes<T>
    {
        Debug.Assert(weights.Length <= rows.Rows, "Each weight has a row.");
        ref double source = ref rows.Origin;
        ref double target = ref First(result[..rows.Width]);
        nint lanes = T.Count, stride = rows.Stride, width = rows.Width;
        nint j = 0;
        for (; j + (2 * lanes) <= width; j += 2 * lanes)
        {
            T first = T.All(0), second = first;
            nint at = j;
            foreach (double weight in weights)
            {
                T all = T.All(weight);
                first = T.MultiplyAdd(all, T.Load(in source, at), first);
                second = T.MultiplyAdd(all, T.Load(in source, at + lanes), second);
                at += stride;
            }
            first.Store(ref target, j);
            second.Store(ref target, j + lanes);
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

    /// <summary>result[places[i]] = rows[i] · vector, for as many rows as there are places.</summary>
    public static void Dots<T>(in Panel rows, ReadOnlySpan<double> vector, ReadOnlySpan<int> places, Span<double> result)
        where T : struct, ILanes<T>
    {
        Debug.Assert(places.Length <= rows.Rows, "Each place has a row.");
        ref double source = ref rows.Origin, other = ref First(vector[..rows.Width]);
        nint at = 0, width = rows.Width, stride = rows.Stride;
        foreach (int place in places)
        {
            T sum = T.All(0);
            for (nint j = 0; j < width; j += T.Count)
                sum = T.MultiplyAdd(T.Load(in source, at + j), T.Load(in other, j), sum);
            result[place] = sum.Sum;
            at += stride;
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

    /// <summary>target = factor × source.</summary>
    [MethodImpl(Inline)]
    public static void Scale<T>(Span<double> target, double factor, ReadOnlySpan<double> source) where T : struct, ILanes<T>
    {
        ref double to = ref First(target), from = ref First(source[..target.Length]);
        for (nint j = 0; j < target.Length; j += T.Count)
            (T.All(factor) * T.Load(in from, j)).Store(ref to, j);
    }

    /// <summary>rows[i] += factors[i] × source, for as many rows as there are factors.</summary>
    public static void AddOuter<T>(in Panel rows, ReadOnlySpan<double> factors, ReadOnlySpan<double> source) where T : struct, ILanes<T>
    {
        Debug.Assert(factors.Length <= rows.Rows, "Each factor has a row.");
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

    /// <summary>result = other² + Σ rows[i]² over the first so many rows, element by element.</summary>
    public static void SumSquares<T>(in Panel rows, int count, ReadOnlySpan<double> other, Span<double> result) where T : struct, ILanes<T>
    {
        Debug.Assert(count <= rows.Rows, "There are so many rows.");
        ref double extra = ref First(other[..rows.Width]);
        ref double source = ref rows.Origin, target = ref First(result[..rows.Width]);
        for (nint j = 0; j < rows.Width; j += T.Count)
        {
            T sum = T.Load(in extra, j) * T.Load(in extra, j);
            for (nint row = 0, at = j; row < count; row++, at += rows.Stride)
                sum = T.MultiplyAdd(T.Load(in source, at), T.Load(in source, at), sum);
            sum.Store(ref target, j);
        }
    }

    /// <summary>The furthest that any value is outside its bounds.</summary>
    [MethodImpl(Inline)]
    public static double Excess<T>(ReadOnlySpan<double> values, ReadOnlySpan<double> lows, ReadOnlySpan<double> highs)
        where T : struct, ILanes<T>
    {
        ref double x = ref First(values), low = ref First(lows[..values.Length]), high = ref First(highs[..values.Length]);
        T most = T.All(0);
        for (nint j = 0; j < values.Length; j += T.Count)
            most = T.Max(most, T.Max(T.Load(in low, j) - T.Load(in x, j), T.Load(in x, j) - T.Load(in high, j)));
        return most.Greatest;
    }

    /// <summary>
    /// Replaces each squared norm by −excess² / norm, where the value is outside its bounds by more than the tolerance, or else by 0.
    /// Returns the least.
    /// </summary>
    [MethodImpl(Inline)]
    public static double Edges<T>(
        ReadOnlySpan<double> values, ReadOnlySpan<double> lows, ReadOnlySpan<double> highs, double tolerance, Span<double> norms)
        where T : struct, ILanes<T>
    {
        ref double x = ref First(values[..norms.Length]);
        ref double low = ref First(lows[..norms.Length]), high = ref First(highs[..norms.Length]);
        T zero = T.All(0), least = zero;
        for (nint j = 0; j < norms.Length; j += T.Count)
        {
            T excess = T.Max(T.Load(in low, j) - T.Load(in x, j), T.Load(in x, j) - T.Load(in high, j));
            T edge = T.IfGreater(excess, T.All(tolerance), (zero - excess) * excess / T.Load(in First(norms), j), zero);
            edge.Store(ref First(norms), j);
            least = T.Min(least, edge);
        }
        return Least(least);
    }

    /// <summary>Writes how long each value, moving at sign × rate, takes to pass a bound by the slack; +∞ if it is too slow.</summary>
    [MethodImpl(Inline)]
    public static void Ratios<T>(
        ReadOnlySpan<double> values, double sign, ReadOnlySpan<double> rates, ReadOnlySpan<double> lows, ReadOnlySpan<double> highs,
        double slack, double leastSpeed, Span<double> ratios) where T : struct, ILanes<T>
    {
        ref double low = ref First(lows[..values.Length]), high = ref First(highs[..values.Length]);
        ref double unsigned = ref First(rates[..values.Length]), target = ref First(ratios[..values.Length]);
        T zero = T.All(0), never = T.All(double.PositiveInfinity);
        for (nint j = 0; j < values.Length; j += T.Count)
        {
            T value = T.Load(in First(values), j);
            T rate = T.All(sign) * T.Load(in unsigned, j);
            T speed = T.Max(rate, zero - rate);
            T gap = T.Max(zero, T.IfGreater(rate, zero, T.Load(in high, j) - value, value - T.Load(in low, j)));
            T.IfGreater(speed, T.All(leastSpeed), (gap + T.All(slack)) / speed, never).Store(ref target, j);
        }
    }

    [MethodImpl(Inline)]
    public static double Least<T>(ReadOnlySpan<double> values) where T : struct, ILanes<T>
    {
        T least = T.All(double.PositiveInfinity);
        for (nint j = 0; j < values.Length; j += T.Count)
            least = T.Min(least, T.Load(in First(values), j));
        return Least(least);
    }

    /// <summary>The first index that holds a value, so that ties break the same way at every vector width.</summary>
    [MethodImpl(Inline)]
    public static int IndexOf<T>(ReadOnlySpan<double> values, double value) where T : struct, ILanes<T>
    {
        T wanted = T.All(value);
        for (int j = 0; j < values.Length; j += T.Count)
        {
            uint matches = T.Matches(T.Load(in First(values), j), wanted);
            if (matches != 0)
                return j + BitOperations.TrailingZeroCount(matches);
        }
        return -1;
    }

    [MethodImpl(Inline)]
    public static double Largest(ReadOnlySpan<double> values)
    {
        double largest = 0;
        foreach (double value in values)
            largest = Native.Max(largest, Math.Abs(value));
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

    /// <summary>The least lane.</summary>
    [MethodImpl(Inline)]
    public static double Least<T>(T lanes) where T : struct, ILanes<T> => -(T.All(-1) * lanes).Greatest;

    /// <summary>The largest absolute value of a padded row.</summary>
    [MethodImpl(Inline)]
    public static double Largest<T>(ReadOnlySpan<double> values) where T : struct, ILanes<T>
    {
        T least = T.All(0);
        for (nint j = 0; j < values.Length; j += T.Count)
            least = T.Min(least, T.Min(T.Load(in First(values), j), T.All(0) - T.Load(in First(values), j)));
        return -Least(least);
    }

    [MethodImpl(Inline)]
    private static ref double First(ReadOnlySpan<double> values)
    {
        Debug.Assert(values.Length % Simd.Widest == 0, "The loops load and store whole vectors unchecked, so a row must be padded.");
        return ref MemoryMarshal.GetReference(values);
    }
}
