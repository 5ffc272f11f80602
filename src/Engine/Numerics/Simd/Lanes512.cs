using System.Runtime.Intrinsics.X86;

namespace Sluice.Engine.Numerics;

internal readonly struct Lanes512(Vector512<double> lanes) : ILanes<Lanes512>
{
    private const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;
    private readonly Vector512<double> v = lanes;

    public static int Count => 8;

    public double Greatest { [MethodImpl(Inline)] get => Lanes256.Max(new(v.GetLower()), new(v.GetUpper())).Greatest; }

    public double Sum { [MethodImpl(Inline)] get => new Lanes256(v.GetLower() + v.GetUpper()).Sum; }

    [MethodImpl(Inline)] public static Lanes512 All(double value) => new(Vector512.Create(value));
    [MethodImpl(Inline)]
    public static Lanes512 Load(ref readonly double source, nint offset) => new(Vector512.LoadUnsafe(in source, (nuint)offset));
    [MethodImpl(Inline)] public void Store(ref double destination, nint offset) => v.StoreUnsafe(ref destination, (nuint)offset);
    [MethodImpl(Inline)] public static Lanes512 operator +(Lanes512 a, Lanes512 b) => new(a.v + b.v);
    [MethodImpl(Inline)] public static Lanes512 operator -(Lanes512 a, Lanes512 b) => new(a.v - b.v);
    [MethodImpl(Inline)] public static Lanes512 operator *(Lanes512 a, Lanes512 b) => new(a.v * b.v);
    [MethodImpl(Inline)] public static Lanes512 operator /(Lanes512 a, Lanes512 b) => new(a.v / b.v);
    [MethodImpl(Inline)]
    public static Lanes512 MultiplyAdd(Lanes512 a, Lanes512 b, Lanes512 c) =>
        new(Avx512F.IsSupported ? Avx512F.FusedMultiplyAdd(a.v, b.v, c.v) : Vector512.MultiplyAddEstimate(a.v, b.v, c.v));
    [MethodImpl(Inline)]
    public static Lanes512 Max(Lanes512 a, Lanes512 b) => new(Avx512F.IsSupported ? Avx512F.Max(a.v, b.v) : Vector512.MaxNative(a.v, b.v));
    [MethodImpl(Inline)]
    public static Lanes512 Min(Lanes512 a, Lanes512 b) => new(Avx512F.IsSupported ? Avx512F.Min(a.v, b.v) : Vector512.MinNative(a.v, b.v));

    [MethodImpl(Inline)]
    public static Lanes512 IfGreater(Lanes512 a, Lanes512 b, Lanes512 then, Lanes512 otherwise) =>
        new(Vector512.ConditionalSelect(Vector512.GreaterThan(a.v, b.v), then.v, otherwise.v));

    [MethodImpl(Inline)]
    public static uint Matches(Lanes512 a, Lanes512 b) => (uint)Vector512.Equals(a.v, b.v).ExtractMostSignificantBits();
    [MethodImpl(Inline)] public static Lanes512 Sqrt(Lanes512 a) => new(Vector512.Sqrt(a.v));
    [MethodImpl(Inline)] public static Lanes512 operator <<(Lanes512 a, int bits) => new(a.v << bits);
    [MethodImpl(Inline)] public static Lanes512 ShiftRightOr(Lanes512 a, int bits, Lanes512 set) => new((a.v >>> bits) | set.v);
}
