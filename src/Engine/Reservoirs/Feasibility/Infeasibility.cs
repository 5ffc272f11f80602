namespace Sluice.Engine.Reservoirs;

/// <summary>Explains an infeasible case by the first limit, in time and then along the river, that makes it so.</summary>
internal static class Infeasibility
{
    public const string WhyUnbounded =
        "A normal or lognormal inflow has no worst case: the more outcomes are sampled, the further they reach, so a hard limit that "
        + "holds with a few may fail with more. A soft limit does not: use 'min_level' for 'min' or 'final', 'min_flow' for "
        + "'release_min', and a 'deficit' for a demand.";

    /// <summary>For a case that only the feasibility cuts met while solving have proved infeasible.</summary>
    public static ProblemException Explain(ReservoirSystem system, Hyperplane cut)
    {
        IEnumerable<int> involved = Enumerable.Range(0, system.Dimension).Where(i => cut.Slopes[i] != 0);
        string names = string.Join(", ", (involved.Any() ? involved : system.Network.Order).Select(i => $"'{system.Layout.Names[i]}'"));
        return WithCause(system, new("reservoirs", $"no policy meets every limit of {names} under every outcome. "
            + $"At {system.Time.Describe(0)} their levels are already {-cut.At(system.Initial):G5} away "
            + "from where they would have to be."));
    }

    public static ProblemException Explain(ReservoirSystem system)
    {
        int holds = -1;
        int fails = (LimitsInStep(system) * system.Steps) - 1;
        if (system.Terminal.FeasibilityCuts.Length > 0 && Holds(system, fails, 0))
        {
            return WithCause(system, new("terminal.cuts", "no policy ends within the feasibility cuts under every outcome, so the study "
                + "that they come from could not meet its own limits from there. Leave them out, or make that study's limits soft."));
        }
        while (fails - holds > 1)
        {
            int middle = (holds + fails) / 2;
            if (Holds(system, middle, 0))
                holds = middle;
            else
                fails = middle;
        }
        Limit limit = LimitAt(system, fails);
        return limit.Reservoir < 0 ? DescribeStep(system, limit.Step - 1) : WithCause(system, DescribeLevel(system, fails));
    }

    private static ProblemException WithCause(ReservoirSystem system, ProblemException fault) =>
        system.Inflows.IsUnbounded ? new(fault.Key, $"{fault.Cause} {WhyUnbounded}") : fault;

    private static int LimitsInStep(ReservoirSystem system) => 1 + (2 * system.Count);

    // Limits are numbered by the step that they lead to. First come those that no water would help to meet, then the levels of each
    // reservoir from upstream, min before max.
    private static Limit LimitAt(ReservoirSystem system, int number)
    {
        (int before, int own) = Math.DivRem(number, LimitsInStep(system));
        return new Limit(before + 1, own == 0 ? -1 : system.Network.Order[(own - 1) / 2], IsMin: own % 2 == 1);
    }

    // Whether the limits up to a number can be met together, with the last of them eased.
    private static bool Holds(ReservoirSystem system, int last, double easing)
    {
        int end = LimitAt(system, last).Step;
        double[] low = [.. system.Low[end]];
        double[] high = [.. system.High[end]];
        for (int number = last; number < LimitsInStep(system) * end; number++)
        {
            (_, int reservoir, bool isMin) = LimitAt(system, number);
            double by = number == last ? easing : double.PositiveInfinity;
            if (reservoir >= 0 && isMin)
                low[reservoir] -= by;
            else if (reservoir >= 0)
                high[reservoir] += by;
        }
        return new FeasibleStates(system, [.. system.Low[..end], low], [.. system.High[..end], high], []).Search();
    }

    // With water to spare, a step fails only by a balance or a ramp. The relaxed stage gives up the ramps first.
    private static ProblemException DescribeStep(ReservoirSystem system, int step)
    {
        StageProblem strict = system.StageAt(step, Approximation.Outer);
        StageProblem stage = strict.Relaxed;
        PiecewiseLinear[] free =
            Array.ConvertAll(system.States, _ => PiecewiseLinear.Line(double.NegativeInfinity, double.PositiveInfinity));
        var solver = new OuterProgram.Solver(new OuterProgram(system, stage, free, [new Hyperplane(0, new double[free.Length])], []));
        solver.Solve(system.Initial, []);
        double[] columns = new double[stage.Columns.Length];
        solver.Read(columns, new double[free.Length]);
        double[] amounts = stage.Split(columns);

        string at = system.Time.Describe(step);
        int blocks = system.Power.Shares.Length;
        for (int j = strict.Decisions.Length; j < amounts.Length; j++)
        {
            (int row, double sign) = stage.Decisions[j].Column[0];
            (int area, int block) = Math.DivRem(row - system.Dimension, blocks);
            if (row < system.Dimension || area >= system.Power.Areas.Length || amounts[j] <= Breaches.Rounding * system.Sizes.Energy)
                continue;
            string where = $"'{system.Power.Areas[area]}' at {at}{(blocks > 1 ? $", block {block}" : "")}";
            return new($"areas[{area}].demand", sign > 0
                ? $"cannot be met in {where}, even with water to spare. The shortfall is {amounts[j]:G5}. "
                    + "Give the area a 'deficit' that covers it, or more capacity."
                : $"is {amounts[j]:G5} less than what must be generated in {where}, and the links cannot take that away. "
                    + "Lower a thermal unit's 'min'.");
        }
        RampLimits[] ramps = Ramps(system);
        return new(ramps.Length == 1 ? ramps[0].Key : "reservoirs", $"the ramps are too slow to meet the limits and demands at {at}, "
            + $"with every earlier limit met. Widen {string.Join(" or ", ramps.Select(ramp => ramp.Key))}.");
    }

    private static RampLimits[] Ramps(ReservoirSystem system) =>
        [.. system.Plants.Select(plant => plant.Ramp).Concat(system.Power.Units.Select(unit => unit.Ramp)).OfType<RampLimits>()];

    // The search widens, up to more water than any case has, and then narrows to the five digits that are shown.
    private static double Shortfall(ReservoirSystem system, int failing)
    {
        double tooLittle = 0;
        double enough = system.WaterUnit;
        while (enough < 1e12 * system.WaterUnit && !Holds(system, failing, enough))
        {
            tooLittle = enough;
            enough *= 8;
        }
        while (enough - tooLittle > Math.Max(2e-6 * enough, system.Rounding))
        {
            double middle = (tooLittle + enough) / 2;
            if (Holds(system, failing, middle))
                enough = middle;
            else
                tooLittle = middle;
        }
        return (tooLittle + enough) / 2;
    }

    private static ProblemException DescribeLevel(ReservoirSystem system, int failing)
    {
        (int step, int reservoir, bool isMin) = LimitAt(system, failing);
        double shortfall = Shortfall(system, failing);
        double bound = (isMin ? system.Low : system.High)[step][reservoir];
        string amount = double.Parse($"{shortfall:G5}", System.Globalization.CultureInfo.InvariantCulture).ToString("G15", null);
        string when = system.Inflows switch
        {
            { Scenarios: 1 } => "",
            { IsSample: true } => " under the worst of the sampled inflows",
            _ => " under the worst inflows",
        };
        string name = system.Network.Names[reservoir];
        string at = $"{system.Time.Describe(step)}{when}. With every earlier limit met, the shortfall is {amount}.";
        double Owed(int i) => system.Plants[i].ReleaseMin[..step].Sum();

        if (step == 1 && system.Levels[reservoir].OpeningFault is { } fault && isMin == system.Initial[reservoir] < bound)
        {
            return new(Network.Key(reservoir, "initial"), $"{fault} There is no way back by {at} "
                + (isMin ? "A 'min_level' in place of 'min' lets it recover in its own time." : "Raise 'max' for the first steps."));
        }

        // A demand that no deficit covers draws on every reservoir that can serve it.
        PowerSystem power = system.Power;
        bool IsFirm(int a) => PowerSystem.Largest(power.Demands[a]) > 0
            && power.Tiers.Sum(tier => tier.Area == a ? tier.Shares.Min() : 0) < 1 - 1e-9
            && !Array.Exists(power.Units, unit => unit.Area == a && double.IsInfinity(unit.Max.Min()));
        bool serves = Array.Exists(system.Network.Course(reservoir), i => system.Plants[i].Area >= 0);
        int[] firm = [.. Enumerable.Range(0, isMin && serves ? power.Areas.Length : 0).Where(IsFirm)];
        string others = string.Concat(firm.Select(a => $", or give '{power.Areas[a]}' a 'deficit'"))
            + string.Concat(Ramps(system).Select(ramp => $", or widen {ramp.Key}"));

        // A min of 0 only says that water cannot be borrowed, so the fault lies with what drains the reservoir.
        if (isMin && bound == 0)
        {
            bool loses = system.Inflows.Outcomes[..step].Any(outcomes => outcomes.Any(inflows => inflows[reservoir] < 0));
            if (loses && Owed(reservoir) < shortfall)
            {
                return new(Network.Key(reservoir, "inflow"),
                    $"is so far below 0 that '{name}' runs dry by {at} Raise it, or 'initial'{others}.");
            }
            if (Owed(reservoir) > 0)
                return new(Network.Key(reservoir, "release_min"), $"cannot be kept up: '{name}' runs dry by {at} Lower it{others}.");
            if (firm.Length > 0)
                return new($"areas[{firm[0]}].demand", $"cannot be met: '{name}' runs dry by {at} Lower it{others}.");
        }

        // Least releases draw a reservoir down from there to the sea, and fill it from above.
        bool Presses(int i) => isMin ? system.Network.Course(reservoir).Contains(i) : system.Network.Course(i).Skip(1).Contains(reservoir);
        others += string.Concat(system.Network.Order.Where(i => Presses(i) && Owed(i) > 0)
            .Select(i => $", or lower the release_min of '{system.Network.Names[i]}'"));
        string raise = system.Plants[reservoir].CanSpill ? "Raise it" : "Raise it, raise release_max, or allow spill";
        bool isFinal = step == system.Steps && system.Problem.Reservoirs[reservoir].Final is not null;
        string key = isMin ? "min" : "max";
        return new(Network.Key(reservoir, isFinal ? "final" : key),
            $"'{name}' cannot be as {(isMin ? "high" : "low")} as {bound:G10} at {at} {(isMin ? "Lower it" : raise)}{others}.");
    }

    /// <param name="Reservoir">-1 for the limits within the step before.</param>
    private readonly record struct Limit(int Step, int Reservoir, bool IsMin);
}
