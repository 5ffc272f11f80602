using Sluice.Engine.Reservoirs;
using Sluice.Engine.Solving;
using Sluice.Engine.Valuation;

namespace Sluice.Benchmarks.Reservoirs;

/// <summary>
/// A random function Π sᵢ^αᵢ, equation (22) of Zéphyr, Lamond and Lang, on a box drawn as their table 6 draws the levels.
/// </summary>
internal sealed class CobbDouglas
{
    private readonly int seed;

    public CobbDouglas(int dimensions, int seed)
    {
        this.seed = seed;
        var random = new Random((1000 * dimensions) + seed);
        double[] Draw(double from, double to) =>
            [.. Enumerable.Range(0, dimensions).Select(_ => double.Lerp(from, to, random.NextDouble()))];
        (Low, High, double[] weights, double sum) = (Draw(150, 600), Draw(800, 7000), Draw(0, 1), Draw(0.8, 1)[0]);
        Powers = [.. weights.Select(weight => sum * weight / weights.Sum())];
    }

    public double[] Low { get; }

    public double[] High { get; }

    public double[] Powers { get; }

    /// <summary>Fills a grid with 2ⁿ + 100n vertices, and measures its interpolation error at random points.</summary>
    public (double Mean, double Largest, double Seconds) Errors(SimplicialMethod method, int points, int? batch = null, int? queue = null)
    {
        var grid = new VertexGrid(Low, High);
        var settings = new Settings { Seed = seed, Batch = batch ?? method.Batch, Queue = queue ?? method.Queue };
        double seconds = ProcessorTime.Of(() =>
        {
            foreach (double[][] round in method.Rule(grid, settings, 0).Rounds((1 << Low.Length) + (100 * Low.Length)))
                Array.ForEach(round, point => grid.Add(At(point)));
        });
        var random = new Random(seed);
        double[] errors = [.. Enumerable.Range(0, points).Select(_ => grid.PointAt(_ => random.NextDouble()))
            .Select(point => At(point).Value - grid.Interpolate(point).Value)];
        return (errors.Average(), errors.Max(), seconds);
    }

    private Vertex At(double[] point)
    {
        double value = Math.Exp(point.Zip(Powers, (level, power) => power * Math.Log(level)).Sum());
        return new Vertex(VertexKind.Valued, point,
            Hyperplane.Through(point, value, [.. point.Zip(Powers, (level, power) => power * value / level)]), value);
    }
}
