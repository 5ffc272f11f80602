namespace Sluice.Engine.Solving;

/// <summary>
/// An affine function, usually of the state. As a cut it lies above a value function; as a feasibility cut it is below 0 only where there
/// is no solution.
/// </summary>
internal sealed record Hyperplane(double Intercept, double[] Slopes)
{
    public static Hyperplane Through(ReadOnlySpan<double> point, double value, double[] slopes) =>
        new(value - Dense.Dot(slopes, point), slopes);

    public double At(ReadOnlySpan<double> point) => Intercept + Dense.Dot(Slopes, point);
}
