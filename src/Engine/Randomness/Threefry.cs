using System.Numerics;
using System.Runtime.CompilerServices;

namespace Sluice.Engine.Randomness;

/// <summary>
/// Threefry-2x64 with 20 rounds (Salmon, Moraes, Dror and Shaw, 2011): random bits as a pure function of a key and a counter.
/// </summary>
internal static class Threefry
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static (Vector<ulong>, Vector<ulong>) Bits(ulong key0, ulong key1, Vector<ulong> a, Vector<ulong> b)
    {
        Vector<ulong> k0 = new(key0), k1 = new(key1), k2 = new(0x1BD11BDAA9FC1A22 ^ key0 ^ key1);
        a += k0;
        b += k1;
        for (ulong injection = 1; injection <= 5; injection++)
        {
            if (injection % 2 == 1)
                (a, b) = Mix(Mix(Mix(Mix((a, b), 16), 42), 12), 31);
            else
                (a, b) = Mix(Mix(Mix(Mix((a, b), 16), 32), 24), 21);
            (k0, k1, k2) = (k1, k2, k0);
            a += k0;
            b += k1 + new Vector<ulong>(injection);
        }
        return (a, b);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (Vector<ulong>, Vector<ulong>) Mix((Vector<ulong> A, Vector<ulong> B) x, int rotation)
    {
        Vector<ulong> sum = x.A + x.B;
        return (sum, ((x.B << rotation) | (x.B >>> (64 - rotation))) ^ sum);
    }
}
