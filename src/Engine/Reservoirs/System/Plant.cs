namespace Sluice.Engine.Reservoirs;

/// <summary>A reservoir's turbines and spillway, as numbers by step. Money is not discounted.</summary>
internal sealed class Plant
{
    /// <summary>A curve's steepest slope is measured over this share of a typical range, as it may be vertical at the very end.</summary>
    public const double SteepShare = 1 / 256.0;

    private readonly ReservoirFormula? formula;
    private readonly PiecewiseLinear? table;
    private readonly ConcaveBounds[] energy;
    private readonly double typicalOutflow;

    /// <param name="typicalOutflow">The size of outflow at which the production curve must be accurate.</param>
    /// <param name="tolerance">That accuracy, as a share.</param>
    public Plant(ReservoirProblem problem, int index, PowerSystem power, double typicalOutflow, double tolerance)
    {
        Reservoir reservoir = problem.Reservoirs[index];
        this.typicalOutflow = typicalOutflow;
        string Key(string key) => Network.Key(index, key);
        double[] Amounts(Quantity quantity, string key) => ReservoirFormula.ByStep(problem, quantity, Key(key), ValueRange.NotNegative);
        if (reservoir.ProductionPoints.Count > 0)
            table = Table(reservoir.ProductionPoints, Key("production.points"));
        else
            formula = new ReservoirFormula(problem, reservoir.Production, Key("production"), null, "release");

        Area = power.Find(reservoir.Area, Key("area"));
        CanSpill = reservoir.Spill;
        ReleaseMin = Amounts(reservoir.ReleaseMin, "release_min");
        Quantity most = reservoir.ReleaseMax ?? table?.High
            ?? throw new ProblemException($"reservoirs[{index}]", "needs the key 'release_max'.");
        ReleaseMax = Amounts(most, "release_max");
        Prices = ReservoirFormula.ByBlock(problem, reservoir.Price, Key("price"));
        SpillCosts = Amounts(reservoir.SpillCost, "spill_cost");
        Ramp = RampLimits.Of(problem, reservoir.Ramp, Key("ramp"));
        if (reservoir.MinFlow is { } flow)
            MinFlow = new(Amounts(flow.Least, "min_flow.flow"), Amounts(flow.Penalty, "min_flow.penalty"));
        if (reservoir.MinLevel is { } level)
        {
            // A list for steps 0 to N and a formula are read as 'min' is, at the step that follows. A shorter list is by step.
            int steps = problem.Time.Steps;
            int skipped = level.Least.ByStep?.Length == steps ? 0 : 1;
            double[] levels = new ReservoirFormula(problem, level.Least, Key("min_level.level")).ByStep(steps + skipped);
            MinLevel = new(levels[skipped..], Amounts(level.Penalty, "min_level.penalty"));
        }

        energy = new ConcaveBounds[problem.Time.Steps];
        Dictionary<(double, double, int), ConcaveBounds> built = [];
        for (int step = 0; step < energy.Length; step++)
        {
            RequireSound(step, index, problem.Time);
            (double, double, int) shape = (ReleaseMin[step], ReleaseMax[step], formula is { ChangesWithTime: true } ? step : 0);
            if (!built.ContainsKey(shape))
                built[shape] = Energy(step, ReleaseMin[step], ReleaseMax[step], typicalOutflow, tolerance);
            energy[step] = built[shape];
            foreach (double[] prices in Prices)
                IsConcave &= Area >= 0 || prices[step] >= 0 || energy[step].Chords.Slopes.Length == 1;
        }
    }

    /// <summary>The area that its energy goes to, or -1 if it is sold.</summary>
    public int Area { get; }

    public bool CanSpill { get; }

    public double[] ReleaseMin { get; }

    public double[] ReleaseMax { get; }

    /// <summary>By block, and then by step.</summary>
    public double[][] Prices { get; }

    public double[] SpillCosts { get; }

    public RampLimits? Ramp { get; }

    public SoftLimits? MinFlow { get; }

    /// <summary>For the level that each step ends with.</summary>
    public SoftLimits? MinLevel { get; }

    /// <summary>Whether its chords and tangents are its production itself.</summary>
    public bool IsExact => formula?.IsAffine != false;

    /// <summary>Whether its production is a smooth curve, which lines can only approach.</summary>
    public bool IsCurved => formula is not null && Array.Exists(energy, bounds => ConcaveBounds.IsCurved(bounds.Chords));

    /// <summary>False if a price below 0 turns its production curve upside down at some step.</summary>
    public bool IsConcave { get; } = true;

    public int Pieces => energy.Max(bounds => bounds.Tangents.Slopes.Length);

    /// <summary>The energy from a whole step's release, by the production formula itself.</summary>
    public double Energy(int step, double release) => table?.At(release) ?? formula!.At(step, release);

    /// <summary>The same by its tangents or its chords, over the releases that are allowed.</summary>
    public PiecewiseLinear Lines(int step, Approximation side) => side == Approximation.Outer ? energy[step].Tangents : energy[step].Chords;

    /// <summary>The size of the energy from a unit of water, over a share of a typical release.</summary>
    public double Yield(int step, double share)
    {
        double low = ReleaseMin[step];
        double over = share * Math.Min(typicalOutflow, ReleaseMax[step] - low);
        return over > 0 ? Math.Abs(Energy(step, low + over) - Energy(step, low)) / over : 0;
    }

    private static PiecewiseLinear Table(IReadOnlyList<ProductionPoint> points, string key)
    {
        if (points.Count < 2)
            throw new ProblemException(key, "needs at least two points, each [release, energy].");
        double Slope(int to) => (points[to].Energy - points[to - 1].Energy) / (points[to].Release - points[to - 1].Release);
        for (int i = 0; i < points.Count; i++)
        {
            ValueRange.NotNegative.Require(points[i].Release, $"{key}[{i}]");
            ValueRange.Finite.Require(points[i].Energy, $"{key}[{i}]");
            if (i > 0 && points[i].Release <= points[i - 1].Release)
            {
                throw new ProblemException($"{key}[{i}]",
                    $"releases must rise, but {points[i].Release:G10} follows {points[i - 1].Release:G10}.");
            }

            // Points that a user typed on one line may bend by rounding.
            if (i > 1 && Slope(i) - Slope(i - 1) > 1e-9 * Math.Abs(Slope(i)))
            {
                throw new ProblemException($"{key}[{i - 1}]",
                    $"the curve must be concave, but its slope rises from {Slope(i - 1):G6} to {Slope(i):G6} "
                    + $"at release = {points[i - 1].Release:G10}. Leave this point out.");
            }
        }
        return PiecewiseLinear.Through(points.Select(point => (point.Release, point.Energy)));
    }

    private void RequireSound(int step, int index, TimeGrid time)
    {
        double low = ReleaseMin[step];
        double high = ReleaseMax[step];
        if (low > high)
        {
            throw new ProblemException(Network.Key(index, "release_min"),
                $"is {low:G10} at {time.Describe(step)}, above release_max, {high:G10}.");
        }
        if (table is not null && (low < table.Low || high > table.High))
        {
            throw new ProblemException(Network.Key(index, "production.points"),
                $"cover releases from {table.Low:G10} to {table.High:G10}, "
                + $"but at {time.Describe(step)} the release may be from {low:G10} to {high:G10}. Add a point, or narrow the limits.");
        }
        if (Area < 0)
            return;
        double worst = Energy(step, low) < Energy(step, high) ? low : high;
        if (Energy(step, worst) < -1e-12 * Math.Abs(Energy(step, (low + high) / 2)))
        {
            throw new ProblemException(Network.Key(index, "production"), $"is {Energy(step, worst):G6} at release = {worst:G10}, but a "
                + "plant in an area cannot draw energy from it. Narrow the limits on the release.");
        }
    }

    private ConcaveBounds Energy(int step, double low, double high, double typical, double tolerance)
    {
        if (table is null)
            return ConcaveBounds.Of(formula!, step, "release", low, high, low + typical, tolerance);
        double[] releases = [low, .. table.Breaks.Where(release => release > low && release < high), high];
        PiecewiseLinear exact = PiecewiseLinear.Through(releases.Select(release => (release, table.At(release))));
        return new ConcaveBounds(exact, exact);
    }
}
