namespace Sluice.Engine.Numerics;

/// <summary>Two registers that act as one. It unrolls a kernel, so that one chain of results need not wait for another.</summary>
internal readonly struct Twin<T>(T first, T second) : ILanes<Twin<T>> where T : struct, ILanes<T>
{
    private const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;
    private readonly T x = first, y = second;

    public static int Count => 2 * T.Count;

    public double Greatest => T.Max(x, y).Greatest;

    public double Sum => (x + y).Sum;

    [MethodImpl(Inline)] public static uint Matches(Twin<T> a, Twin<T> b) => T.Matches(a.x, b.x) | (T.Matches(a.y, b.y) << T.Count);
    [MethodImpl(Inline)] public static Twin<T> All(double value) => Both(T.All(value));
    [MethodImpl(Inline)]
    public static Twin<T> Load(ref readonly double source, nint offset) =>
        new(T.Load(in source, offset), T.Load(in source, offset + T.Count));
    [MethodImpl(Inline)] public static Twin<T> operator +(Twin<T> a, Twin<T> b) => new(a.x + b.x, a.y + b.y);
    [MethodImpl(Inline)] public static Twin<T> operator -(Twin<T> a, Twin<T> b) => new(a.x - b.x, a.y - b.y);
    [MethodImpl(Inline)] public static Twin<T> operator *(Twin<T> a, Twin<T> b) => new(a.x * b.x, a.y * b.y);
    [MethodImpl(Inline)] public static Twin<T> operator /(Twin<T> a, Twin<T> b) => new(a.x / b.x, a.y / b.y);
    [MethodImpl(Inline)]
    public static Twin<T> MultiplyAdd(Twin<T> a, Twin<T> b, Twin<T> c) =>
        new(T.MultiplyAdd(a.x, b.x, c.x), T.MultiplyAdd(a.y, b.y, c.y));
    [MethodImpl(Inline)] public static Twin<T> Max(Twin<T> a, Twin<T> b) => new(T.Max(a.x, b.x), T.Max(a.y, b.y));
    [MethodImpl(Inline)] public static Twin<T> Min(Twin<T> a, Twin<T> b) => new(T.Min(a.x, b.x), T.Min(a.y, b.y));

    [MethodImpl(Inline)]
    public static Twin<T> IfGreater(Twin<T> a, Twin<T> b, Twin<T> then, Twin<T> otherwise) =>
        new(T.IfGreater(a.x, b.x, then.x, otherwise.x), T.IfGreater(a.y, b.y, then.y, otherwise.y));

    [MethodImpl(Inline)] public static Twin<T> Sqrt(Twin<T> a) => new(T.Sqrt(a.x), T.Sqrt(a.y));
    [MethodImpl(Inline)] public static Twin<T> operator <<(Twin<T> a, int bits) => new(a.x << bits, a.y << bits);
    [MethodImpl(Inline)]
    public static Twin<T> ShiftRightOr(Twin<T> a, int bits, Twin<T> set) =>
        new(T.ShiftRightOr(a.x, bits, set.x), T.ShiftRightOr(a.y, bits, set.y));

    [MethodImpl(Inline)]
    public void Store(ref double destination, nint offset)
    {
        x.Store(ref destination, offset);
        y.Store(ref destination, offset + T.Count);
    }

    [MethodImpl(Inline)] private static Twin<T> Both(T lanes) => new(lanes, lanes);
}
