namespace Sluice.Engine.Numerics;

/// <summary>
/// A register of doubles. A kernel written against it serves every vector width. Each width names x86's own instructions, for the
/// reason that <see cref="Native"/> gives.
/// </summary>
internal interface ILanes<TSelf> where TSelf : struct, ILanes<TSelf>
{
    static abstract int Count { get; }

    static abstract TSelf All(double value);

    /// <summary>Reads <see cref="Count"/> doubles with no bounds check.</summary>
    static abstract TSelf Load(ref readonly double source, nint offset);

    /// <summary>Writes <see cref="Count"/> doubles with no bounds check.</summary>
    void Store(ref double destination, nint offset);

    /// <summary>The largest lane.</summary>
    double Greatest { get; }

    /// <summary>The sum of the lanes, by halves.</summary>
    double Sum { get; }

    static abstract TSelf operator +(TSelf a, TSelf b);

    static abstract TSelf operator -(TSelf a, TSelf b);

    static abstract TSelf operator *(TSelf a, TSelf b);

    static abstract TSelf operator /(TSelf a, TSelf b);

    /// <summary>a × b + c, fused where the processor can.</summary>
    static abstract TSelf MultiplyAdd(TSelf a, TSelf b, TSelf c);

    /// <summary>The processor's own maximum, which is undefined for NaN.</summary>
    static abstract TSelf Max(TSelf a, TSelf b);

    /// <summary>The processor's own minimum, which is undefined for NaN.</summary>
    static abstract TSelf Min(TSelf a, TSelf b);

    /// <summary>Lane by lane, a &gt; b ? then : otherwise.</summary>
    static abstract TSelf IfGreater(TSelf a, TSelf b, TSelf then, TSelf otherwise);

    /// <summary>Bit i is set where lane i of the two is equal.</summary>
    static abstract uint Matches(TSelf a, TSelf b);

    static abstract TSelf Sqrt(TSelf a);

    /// <summary>Shifts each lane's bits, which is how a whole number becomes a power of two.</summary>
    static abstract TSelf operator <<(TSelf a, int bits);

    /// <summary>Shifts each lane's bits, filling with zeros, and sets the bits of <paramref name="set"/>.</summary>
    static abstract TSelf ShiftRightOr(TSelf a, int bits, TSelf set);
}
