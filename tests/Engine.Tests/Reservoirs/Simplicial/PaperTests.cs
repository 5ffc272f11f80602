using Sluice.Engine.Reservoirs;

namespace Sluice.Engine.Tests.Reservoirs;

/// <summary>The worked examples of Zéphyr, Lamond and Lang.</summary>
public class PaperTests
{
    // Appendix B's names for the corners of the unit square.
    private const int A = 0, B = 1, D = 2, C = 3;

    [Fact]
    public void Appendix_B_Kuhns_two_simplices_have_the_same_error_bound()
    {
        VertexGrid grid = Square();
        Assert.Equal([0, 7, 12.5, 10.5], new[] { A, B, C, D }.Select(corner => grid.Vertices[corner].Value));
        Assert.Equal([[A, B, C], [A, D, C]], ExhaustiveRule.Kuhn(2, [0]));

        AssertDivision(grid.Divide([A, B, C]), 3.6964, 0.6786, 0.6786);
        AssertDivision(grid.Divide([A, C, D]), 3.6964, 0.3214, 0.3214);
    }

    [Fact]
    public void Appendix_B_the_sampled_point_finds_a_better_simplex_than_Kuhns()
    {
        VertexGrid grid = Square();
        (double value, int[] simplex) = grid.Interpolate([0.6, 0.9]);

        Assert.Equal(11.835, Quadratic([0.6, 0.9]).Value, 1e-12);
        Assert.Equal(11.15, value, 1e-12);
        Assert.Equal([B, D, C], simplex);
        AssertDivision(grid.Divide(simplex), 1.8, 1, 0.6);

        var kuhns = new VertexGrid([0, 0], [1, 1]);
        Array.ForEach([A, C, D], corner => kuhns.Add(grid.Vertices[corner]));
        Assert.Equal(10.65, kuhns.Interpolate([0.6, 0.9]).Value, 1e-12);
    }

    [Theory]
    [InlineData(ErrorModel.RightTriangular, 3, 10.04, 11.67, 18.49)]
    [InlineData(ErrorModel.RightTriangular, 30, 10.00, 10.17, 10.63)]
    [InlineData(ErrorModel.Uniform, 3, 10.08, 13.33, 34.20)]
    [InlineData(ErrorModel.Uniform, 30, 10.01, 10.33, 11.31)]
    [InlineData(ErrorModel.LeftTriangular, 3, 11.01, 18.42, 62.97)]
    [InlineData(ErrorModel.LeftTriangular, 30, 10.30, 11.90, 15.16)]
    internal void Table_3(ErrorModel model, int size, double lower, double unbiased, double upper)
    {
        ErrorEstimate estimate = ErrorEstimate.Of(model, [10, .. new double[size - 1]]);

        Assert.Equal([lower, unbiased, upper], new[] { estimate.Lower, estimate.Unbiased, estimate.Upper }.Select(figure =>
            Math.Round(figure, 2)));
    }

    [Fact]
    public void Appendix_C_the_likeliest_limit_reaches_both_its_bounds_and_maximises_the_likelihood()
    {
        static double Likeliest(params double[] sample) => ErrorEstimate.Of(ErrorModel.LeftTriangular, sample).MaximumLikelihood;
        Assert.Equal(12.5, Likeliest(0, 0, 0, 10), 1e-9);
        Assert.Equal(20, Likeliest(10, 10, 10, 10), 1e-9);
        Assert.Equal(0, Likeliest(0, 0));

        double[] sample = [1, 2.5, 4, 7];
        double Likelihood(double b) => sample.Aggregate(1.0, (product, x) => product * 2 * (b - x) / (b * b));
        Assert.Equal(Enumerable.Range(7001, 7000).Select(k => k / 1000.0).MaxBy(Likelihood), Likeliest(sample), 1e-3);
    }

    [Fact]
    public void The_exhaustive_bound_never_rises_and_holds_the_true_error()
    {
        var grid = new VertexGrid([0, 0], [1, 1]);
        var rule = new ExhaustiveRule(grid, 1, 0);
        double bound = double.MaxValue;
        foreach (double[][] points in rule.Rounds(200))
        {
            Array.ForEach(points, point => grid.Add(Quadratic(point)));
            Assert.InRange(rule.ErrorBound(), 0, bound + 1e-12);
            bound = rule.ErrorBound();
        }

        Assert.Equal(200, grid.Vertices.Count);
        Assert.InRange(Errors(grid).Max(), 0, bound);
        Assert.InRange(bound, 0, 3.6964 / 10);
    }

    [Fact]
    public void Batches_beat_single_simplices_which_beat_random_points()
    {
        static double Error(Func<VertexGrid, int, VertexRule> rule) => Enumerable.Range(0, 5).Average(seed =>
        {
            var grid = new VertexGrid([0, 0], [1, 1]);
            foreach (double[][] points in rule(grid, seed).Rounds(100))
                Array.ForEach(points, point => grid.Add(Quadratic(point)));
            return Errors(grid).Average();
        });
        double single = Error((grid, seed) => new SampledRule(grid, seed, 0, 1, 0));

        Assert.True(Error((grid, seed) => new RandomRule(grid, seed, 0)) > single);
        Assert.True(Error((grid, seed) => new SampledRule(grid, seed, 0, 3, 0)) < single);
        Assert.True(Error((grid, seed) => new SampledRule(grid, seed, 0, 3, 4)) < single);
    }

    // The list of simplices gives a guarantee. A sample gives a confidence limit, and can miss a small simplex with a large error.
    [Theory]
    [InlineData(true, 1)]
    [InlineData(false, 0.975)]
    public void An_error_target_stops_the_grid_early_and_is_met(bool isExhaustive, double share)
    {
        var grid = new VertexGrid([0, 0], [1, 1]);
        VertexRule rule = isExhaustive ? new ExhaustiveRule(grid, 1, 0) : new SampledRule(grid, 1, 0, 3, 0);
        foreach (double[][] points in rule.Rounds(5000, () => 0.1))
            Array.ForEach(points, point => grid.Add(Quadratic(point)));

        Assert.InRange(grid.Vertices.Count, 10, 1000);
        Assert.InRange(Errors(grid).Average(error => error <= 0.1 ? 1 : 0), share, 1);
    }

    private static Vertex Quadratic(double[] s)
    {
        double value = (9 * s[0]) + (15 * s[1]) - (2 * s[0] * s[0]) - (5 * s[0] * s[1]) - (4.5 * s[1] * s[1]);
        return new Vertex(VertexKind.Valued, s,
            Hyperplane.Through(s, value, [9 - (4 * s[0]) - (5 * s[1]), 15 - (5 * s[0]) - (9 * s[1])]), value);
    }

    private static VertexGrid Square()
    {
        var grid = new VertexGrid([0, 0], [1, 1]);
        Array.ForEach(grid.Corners(), corner => grid.Add(Quadratic(corner)));
        return grid;
    }

    private static IEnumerable<double> Errors(VertexGrid grid) => Enumerable.Range(0, 1000)
        .Select(k => grid.PointAt(axis => new RandomStream(1, Purpose.Testing).Uniform(k, 0, axis)))
        .Select(point => Quadratic(point).Value - grid.Interpolate(point).Value);

    private static void AssertDivision(Division division, double bound, params double[] point) =>
        Assert.Equal([bound, .. point], division.Point.Prepend(division.ErrorBound).Select(figure => Math.Round(figure, 4)));
}
