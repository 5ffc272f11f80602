using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Sluice.Engine.Vectors;

/// <summary>Single instructions for hot scalar loops, in a form that can be compiled ahead of time. None is defined for NaN.</summary>
internal static class Scalar
{
    private const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    [MethodImpl(Inline)]
    public static double Max(double a, double b) => Sse2.IsSupported
        ? Sse2.MaxScalar(Vector128.CreateScalarUnsafe(a), Vector128.CreateScalarUnsafe(b)).ToScalar()
        : double.MaxNative(a, b);

    [MethodImpl(Inline)]
    public static double Min(double a, double b) => Sse2.IsSupported
        ? Sse2.MinScalar(Vector128.CreateScalarUnsafe(a), Vector128.CreateScalarUnsafe(b)).ToScalar()
        : double.MinNative(a, b);

    /// <summary>The whole part of a number that fits an <see cref="int"/>.</summary>
    [MethodImpl(Inline)]
    public static int Truncate(double a) =>
        Sse2.IsSupported ? Sse2.ConvertToInt32WithTruncation(Vector128.CreateScalarUnsafe(a)) : double.ConvertToIntegerNative<int>(a);
}
