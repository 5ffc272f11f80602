using System.Numerics;

namespace Sluice.Engine.Vectors;

/// <summary>
/// Arithmetic on padded rows. Vectors always start at a row's first element, never at an aligned address,
/// so a result's bits do not depend on where the row lies in memory. A result may be one of the inputs.
/// </summary>
internal static class Rows
{
    /// <summary>result = slope × x + intercept</summary>
    public static void Affine(ReadOnlySpan<double> x, double slope, double intercept, Span<double> result)
    {
        ReadOnlySpan<Vector<double>> from = x.Vectors();
        Span<Vector<double>> to = result.Vectors();
        for (int i = 0; i < to.Length; i++)
            to[i] = Vector.MultiplyAddEstimate(from[i], new(slope), new(intercept));
    }

    /// <summary>sum += weight × x</summary>
    public static void AddScaled(ReadOnlySpan<double> x, double weight, Span<double> sum)
    {
        ReadOnlySpan<Vector<double>> from = x.Vectors();
        Span<Vector<double>> to = sum.Vectors();
        for (int i = 0; i < to.Length; i++)
            to[i] = Vector.MultiplyAddEstimate(from[i], new(weight), to[i]);
    }

    /// <summary>sum += x × y</summary>
    public static void AddProduct(ReadOnlySpan<double> x, ReadOnlySpan<double> y, Span<double> sum)
    {
        ReadOnlySpan<Vector<double>> a = x.Vectors(), b = y.Vectors();
        Span<Vector<double>> to = sum.Vectors();
        for (int i = 0; i < to.Length; i++)
            to[i] = Vector.MultiplyAddEstimate(a[i], b[i], to[i]);
    }

    /// <summary>sum −= x × y</summary>
    public static void SubtractProduct(ReadOnlySpan<double> x, ReadOnlySpan<double> y, Span<double> sum)
    {
        ReadOnlySpan<Vector<double>> a = x.Vectors(), b = y.Vectors();
        Span<Vector<double>> to = sum.Vectors();
        for (int i = 0; i < to.Length; i++)
            to[i] = Vector.MultiplyAddEstimate(-a[i], b[i], to[i]);
    }

    public static void Multiply(ReadOnlySpan<double> x, ReadOnlySpan<double> y, Span<double> result)
    {
        ReadOnlySpan<Vector<double>> a = x.Vectors(), b = y.Vectors();
        Span<Vector<double>> to = result.Vectors();
        for (int i = 0; i < to.Length; i++)
            to[i] = a[i] * b[i];
    }

    public static void Divide(ReadOnlySpan<double> x, ReadOnlySpan<double> y, Span<double> result)
    {
        ReadOnlySpan<Vector<double>> a = x.Vectors(), b = y.Vectors();
        Span<Vector<double>> to = result.Vectors();
        for (int i = 0; i < to.Length; i++)
            to[i] = a[i] / b[i];
    }

    /// <summary>result = slope × x + intercept, held between <paramref name="low"/> and <paramref name="high"/></summary>
    public static void Ramp(ReadOnlySpan<double> x, double slope, double intercept, double low, double high, Span<double> result)
    {
        ReadOnlySpan<Vector<double>> from = x.Vectors();
        Span<Vector<double>> to = result.Vectors();
        for (int i = 0; i < to.Length; i++)
            to[i] = Vector.ClampNative(Vector.MultiplyAddEstimate(from[i], new(slope), new(intercept)), new(low), new(high));
    }

    /// <summary>x = scale × exp(x)</summary>
    public static void Exp(Span<double> x, double scale)
    {
        foreach (ref Vector<double> lanes in x.Vectors())
            lanes = Vector.Exp(lanes) * scale;
    }

    /// <summary>Whether every element lies between the two, as NaN does not.</summary>
    public static bool Within(ReadOnlySpan<double> x, double low, double high)
    {
        Vector<long> inside = Vector<long>.AllBitsSet;
        foreach (Vector<double> lanes in x.Vectors())
            inside &= Vector.GreaterThanOrEqual(lanes, new(low)) & Vector.LessThanOrEqual(lanes, new(high));
        return inside == Vector<long>.AllBitsSet;
    }

    public static double Dot(ReadOnlySpan<double> x, ReadOnlySpan<double> y)
    {
        ReadOnlySpan<Vector<double>> a = x.Vectors(), b = y.Vectors();
        Vector<double> sum = default;
        for (int i = 0; i < a.Length; i++)
            sum = Vector.MultiplyAddEstimate(a[i], b[i], sum);
        return Vector.Sum(sum);
    }

    public static double Sum(ReadOnlySpan<double> x)
    {
        Vector<double> sum = default;
        foreach (Vector<double> lanes in x.Vectors())
            sum += lanes;
        return Vector.Sum(sum);
    }
}
