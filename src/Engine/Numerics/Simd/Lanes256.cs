using System.Runtime.Intrinsics.X86;

namespace Sluice.Engine.Numerics;

internal readonly struct Lanes256(Vector256<double> lanes) : ILanes<Lanes256>
{
    private const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;
    private readonly Vector256<double> v = lanes;

    public static int Count => 4;

    public double Greatest { [MethodImpl(Inline)] get => Lanes128.Max(new(v.GetLower()), new(v.GetUpper())).Greatest; }

    public double Sum { [MethodImpl(Inline)] get => new Lanes128(v.GetLower() + v.GetUpper()).Sum; }

    [MethodImpl(Inline)] public static Lanes256 All(double value) => new(Vector256.Create(value));
    [MethodImpl(Inline)]
    public static Lanes256 Load(ref readonly double source, nint offset) => new(Vector256.LoadUnsafe(in source, (nuint)offset));
    [MethodImpl(Inline)] public void Store(ref double destination, nint offset) => v.StoreUnsafe(ref destination, (nuint)offset);
    [MethodImpl(Inline)] public static Lanes256 operator +(Lanes256 a, Lanes256 b) => new(a.v + b.v);
    [MethodImpl(Inline)] public static Lanes256 operator -(Lanes256 a, Lanes256 b) => new(a.v - b.v);
    [MethodImpl(Inline)] public static Lanes256 operator *(Lanes256 a, Lanes256 b) => new(a.v * b.v);
    [MethodImpl(Inline)] public static Lanes256 operator /(Lanes256 a, Lanes256 b) => new(a.v / b.v);
    [MethodImpl(Inline)]
    public static Lanes256 MultiplyAdd(Lanes256 a, Lanes256 b, Lanes256 c) => new(Native.MultiplyAdd(a.v, b.v, c.v));
    [MethodImpl(Inline)]
    public static Lanes256 Max(Lanes256 a, Lanes256 b) => new(Avx.IsSupported ? Avx.Max(a.v, b.v) : Vector256.MaxNative(a.v, b.v));
    [MethodImpl(Inline)]
    public static Lanes256 Min(Lanes256 a, Lanes256 b) => new(Avx.IsSupported ? Avx.Min(a.v, b.v) : Vector256.MinNative(a.v, b.v));

    [MethodImpl(Inline)]
    public static Lanes256 IfGreater(Lanes256 a, Lanes256 b, Lanes256 then, Lanes256 otherwise) =>
        new(Vector256.ConditionalSelect(Vector256.GreaterThan(a.v, b.v), then.v, otherwise.v));

    [MethodImpl(Inline)]
    public static uint Matches(Lanes256 a, Lanes256 b) => Vector256.Equals(a.v, b.v).ExtractMostSignificantBits();
    [MethodImpl(Inline)] public static Lanes256 Sqrt(Lanes256 a) => new(Vector256.Sqrt(a.v));
    [MethodImpl(Inline)] public static Lanes256 operator <<(Lanes256 a, int bits) => new(a.v << bits);
    [MethodImpl(Inline)] public static Lanes256 ShiftRightOr(Lanes256 a, int bits, Lanes256 set) => new((a.v >>> bits) | set.v);
}
