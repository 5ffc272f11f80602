namespace Sluice.Engine.Reservoirs;

/// <summary>A reservoir's least and greatest level at steps 0 to N. A final level is both, and step 0's hold the opening level.</summary>
internal sealed class LevelLimits
{
    // A level may pass a bound by this share, as the two may come from different formulas for the same number.
    private const double Rounding = 1e-12;

    public LevelLimits(ReservoirProblem problem, int i)
    {
        Reservoir reservoir = problem.Reservoirs[i];
        TimeGrid time = problem.Time;
        Low = new ReservoirFormula(problem, reservoir.Min, Network.Key(i, "min")).ByStep(time.Steps + 1);
        High = new ReservoirFormula(problem, reservoir.Max, Network.Key(i, "max")).ByStep(time.Steps + 1);
        for (int step = 0; step <= time.Steps; step++)
        {
            if (Low[step] > High[step] + (Rounding * Math.Abs(High[step])))
            {
                throw new ProblemException(Network.Key(i, Low[step] == 0 ? "max" : "min"),
                    $"the min of '{reservoir.Name}' is {Low[step]:G10} at {time.Describe(step)}, above its max, {High[step]:G10}.");
            }
            Low[step] = Math.Min(Low[step], High[step]);
        }

        string? Outside(double level, int step)
        {
            double distance = Math.Max(Low[step] - level, level - High[step]);
            return distance <= Rounding * Math.Abs(level) ? null : $"is {level:G10}, but at {time.Describe(step)} '{reservoir.Name}' must "
                + $"be from {Low[step]:G10} to {High[step]:G10}. It is {distance:G6} {(level < Low[step] ? "short" : "over")}.";
        }
        OpeningFault = Outside(reservoir.Initial, 0);
        Low[0] = Math.Min(Low[0], reservoir.Initial);
        High[0] = Math.Max(High[0], reservoir.Initial);
        if (reservoir.Final is { } final)
        {
            if (Outside(final, time.Steps) is { } fault)
                throw new ProblemException(Network.Key(i, "final"), fault);
            Low[^1] = High[^1] = final;
        }
    }

    public double[] Low { get; }

    public double[] High { get; }

    /// <summary>How the opening level is outside the case's bounds, if it is.</summary>
    public string? OpeningFault { get; }
}
