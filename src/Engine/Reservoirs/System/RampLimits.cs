namespace Sluice.Engine.Reservoirs;

/// <summary>A <see cref="SoftLimit"/> by step.</summary>
internal sealed record SoftLimits(double[] Least, double[] Penalties);

/// <summary>A <see cref="Ramp"/> by step.</summary>
internal sealed record RampLimits(string Key, double[] Up, double[] Down, double Initial)
{
    public static RampLimits? Of(Problem problem, Ramp? ramp, string key)
    {
        if (ramp is null)
            return null;
        if (ramp is { Up: null, Down: null })
            throw new ProblemException(key, "needs 'up', 'down' or both.");
        double[] up = ReservoirFormula.Limit(problem, ramp.Up, $"{key}.up");
        double[] down = ReservoirFormula.Limit(problem, ramp.Down, $"{key}.down");
        if (ramp.Initial is null)
            up[0] = down[0] = double.PositiveInfinity;
        return new RampLimits(key, up, down, ValueRange.NotNegative.Require(ramp.Initial ?? 0, $"{key}.initial"));
    }

    /// <summary>The steps that it may take to cross a range, all of which feel a change in where it starts.</summary>
    public double StepsAcross(double range)
    {
        double slowest = Math.Min(Up.Min(), Down.Min());
        return slowest > 0 ? Math.Clamp(Math.Ceiling(range / slowest), 1, Up.Length) : Up.Length;
    }
}
