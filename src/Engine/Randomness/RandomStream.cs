using System.Numerics;
using System.Runtime.CompilerServices;

namespace Sluice.Engine.Randomness;

/// <summary>Random numbers keyed by seed, purpose, path, step and dimension, so that any of them can be drawn again anywhere.</summary>
internal readonly record struct RandomStream(long Seed, Purpose Purpose)
{
    /// <summary>A draw strictly between 0 and 1.</summary>
    public double Uniform(long path, int step, int dimension = 0) => Draw(path, step, dimension).First[0];

    /// <summary><see cref="Uniform"/> for consecutive paths.</summary>
    public void Uniforms(long firstPath, int step, int dimension, Span<double> row)
    {
        for (int i = 0; i < row.Length; i += Vector<double>.Count)
        {
            Vector<double> draws = Draw(firstPath + i, step, dimension).First;
            for (int lane = 0; lane < Vector<double>.Count && i + lane < row.Length; lane++)
                row[i + lane] = draws[lane];
        }
    }

    /// <summary>
    /// Standard normal draws in antithetic pairs: path 2k + 1 mirrors path 2k. The first path and the row's length are multiples of 4.
    /// </summary>
    [SkipLocalsInit]
    public void Normals(long firstPath, int step, int dimension, Span<double> row)
    {
        int lanes = Vector<double>.Count;
        Span<double> drawn = stackalloc double[2 * lanes];
        for (int i = 0; i < row.Length; i += 4 * lanes)
        {
            // Box and Muller: two uniform draws give two normal ones.
            (Vector<double> u, Vector<double> v) = Draw((firstPath + i) / 4, step, dimension);
            Vector<double> radius = Vector.SquareRoot(-2 * Vector.Log(u));
            (Vector<double> sin, Vector<double> cos) = Vector.SinCos(v * Math.Tau);
            (radius * cos).CopyTo(drawn);
            (radius * sin).CopyTo(drawn[lanes..]);
            Deal(drawn, -1, row[i..]);
        }
    }

    /// <summary>Draws from χ²(2), the same for both paths of a pair. The first path and the row's length are multiples of 4.</summary>
    [SkipLocalsInit]
    public void ChiSquares(long firstPath, int step, int dimension, Span<double> row)
    {
        int lanes = Vector<double>.Count;
        Span<double> drawn = stackalloc double[2 * lanes];
        for (int i = 0; i < row.Length; i += 4 * lanes)
        {
            (Vector<double> u, Vector<double> v) = Draw((firstPath + i) / 4, step, dimension);
            (-2 * Vector.Log(u)).CopyTo(drawn);
            (-2 * Vector.Log(v)).CopyTo(drawn[lanes..]);
            Deal(drawn, 1, row[i..]);
        }
    }

    // Each counter's two draws go to two pairs of paths, so a path's draw does not depend on the width of a vector.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Deal(ReadOnlySpan<double> drawn, double mirror, Span<double> row)
    {
        for (int lane = 0; lane < Vector<double>.Count && 4 * lane < row.Length; lane++)
        {
            (double first, double second) = (drawn[lane], drawn[Vector<double>.Count + lane]);
            Span<double> four = row.Slice(4 * lane, 4);
            (four[0], four[1], four[2], four[3]) = (first, mirror * first, second, mirror * second);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private (Vector<double> First, Vector<double> Second) Draw(long firstCounter, int step, int dimension)
    {
        Vector<ulong> counters = new Vector<ulong>((ulong)firstCounter) + Vector<ulong>.Indices;
        (Vector<ulong> a, Vector<ulong> b) =
            Threefry.Bits((ulong)Seed, (ulong)Purpose, counters, new(((ulong)(uint)step << 32) | (uint)dimension));
        return (ToUnit(a), ToUnit(b));
    }

    // 52 bits make a double in [1, 2); the shift down stops half a unit short of 0.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> ToUnit(Vector<ulong> bits) =>
        Vector.AsVectorDouble((bits >>> 12) | new Vector<ulong>(0x3FF0000000000000)) - new Vector<double>(1 - (1.0 / (1L << 53)));
}
