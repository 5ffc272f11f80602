using System.Runtime.Intrinsics.X86;

namespace Sluice.Engine.Numerics;

internal readonly struct Lanes128(Vector128<double> lanes) : ILanes<Lanes128>
{
    private const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;
    private readonly Vector128<double> v = lanes;

    public static int Count => 2;

    public double Greatest { [MethodImpl(Inline)] get => Native.Max(v[0], v[1]); }

    public double Sum { [MethodImpl(Inline)] get => v[0] + v[1]; }

    [MethodImpl(Inline)] public static Lanes128 All(double value) => new(Vector128.Create(value));
    [MethodImpl(Inline)]
    public static Lanes128 Load(ref readonly double source, nint offset) => new(Vector128.LoadUnsafe(in source, (nuint)offset));
    [MethodImpl(Inline)] public void Store(ref double destination, nint offset) => v.StoreUnsafe(ref destination, (nuint)offset);
    [MethodImpl(Inline)] public static Lanes128 operator +(Lanes128 a, Lanes128 b) => new(a.v + b.v);
    [MethodImpl(Inline)] public static Lanes128 operator -(Lanes128 a, Lanes128 b) => new(a.v - b.v);
    [MethodImpl(Inline)] public static Lanes128 operator *(Lanes128 a, Lanes128 b) => new(a.v * b.v);
    [MethodImpl(Inline)] public static Lanes128 operator /(Lanes128 a, Lanes128 b) => new(a.v / b.v);
    [MethodImpl(Inline)]
    public static Lanes128 MultiplyAdd(Lanes128 a, Lanes128 b, Lanes128 c) =>
        new(Fma.IsSupported ? Fma.MultiplyAdd(a.v, b.v, c.v) : Vector128.MultiplyAddEstimate(a.v, b.v, c.v));
    [MethodImpl(Inline)]
    public static Lanes128 Max(Lanes128 a, Lanes128 b) => new(Sse2.IsSupported ? Sse2.Max(a.v, b.v) : Vector128.MaxNative(a.v, b.v));
    [MethodImpl(Inline)]
    public static Lanes128 Min(Lanes128 a, Lanes128 b) => new(Sse2.IsSupported ? Sse2.Min(a.v, b.v) : Vector128.MinNative(a.v, b.v));

    [MethodImpl(Inline)]
    public static Lanes128 IfGreater(Lanes128 a, Lanes128 b, Lanes128 then, Lanes128 otherwise) =>
        new(Vector128.ConditionalSelect(Vector128.GreaterThan(a.v, b.v), then.v, otherwise.v));

    [MethodImpl(Inline)]
    public static uint Matches(Lanes128 a, Lanes128 b) => Vector128.Equals(a.v, b.v).ExtractMostSignificantBits();
    [MethodImpl(Inline)] public static Lanes128 Sqrt(Lanes128 a) => new(Vector128.Sqrt(a.v));
    [MethodImpl(Inline)] public static Lanes128 operator <<(Lanes128 a, int bits) => new(a.v << bits);
    [MethodImpl(Inline)] public static Lanes128 ShiftRightOr(Lanes128 a, int bits, Lanes128 set) => new((a.v >>> bits) | set.v);
}
