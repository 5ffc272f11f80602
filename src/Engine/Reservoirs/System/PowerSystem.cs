namespace Sluice.Engine.Reservoirs;

/// <summary>The blocks, areas, links and pumps, by step. Prices, costs and demands are by block first, and not discounted.</summary>
internal sealed class PowerSystem
{
    // Each area and each turbine has a row or a variable in every block.
    private const int MostBlocks = 24, MostAreas = 100;

    private readonly ReservoirProblem problem;

    public PowerSystem(ReservoirProblem problem, Network network)
    {
        this.problem = problem;
        Shares = ReadShares(problem.Blocks);
        if (problem.Areas.Count > MostAreas)
            throw new ProblemException("areas", $"may list at most {MostAreas} areas, not {problem.Areas.Count}.");
        Areas = [.. problem.Areas.Select(area => area.Name)];
        Network.RequireNames(Areas, "areas", "an area");
        Demands = [.. problem.Areas.Select((area, a) => ReservoirFormula.ByBlock(problem, area.Demand, $"areas[{a}].demand"))];
        Units = [.. problem.Areas.SelectMany((area, a) => area.Thermal.Select((unit, u) => Read(unit, a, $"areas[{a}].thermal[{u}]")))];
        Tiers = [.. problem.Areas.SelectMany((area, a) => area.Deficit.Select((tier, k) => Read(tier, a, $"areas[{a}].deficit[{k}]")))];
        Lines = [.. problem.Links.Select((link, k) => Read(link, $"links[{k}]"))];
        Pumps = [.. problem.Pumps.Select((pump, k) => Read(pump, network, $"pumps[{k}]"))];

        double thermal = Units.Select(unit => Largest(unit.Costs)).DefaultIfEmpty().Max();
        double deficit = Tiers.Select(tier => Largest(tier.Costs)).DefaultIfEmpty().Max();
        TypicalCost = thermal > 0 ? thermal : deficit;
        SteepCost = Math.Max(thermal, deficit) + Lines.Sum(line => Largest(line.Costs));
        TotalDemand = Demands.Sum(Largest);
    }

    /// <summary>Each block's share of a step.</summary>
    public double[] Shares { get; }

    public string[] Areas { get; }

    /// <summary>By area, for a whole step at each block's rate.</summary>
    public double[][][] Demands { get; }

    public Unit[] Units { get; }

    public Tier[] Tiers { get; }

    public Line[] Lines { get; }

    public Lift[] Pumps { get; }

    /// <summary>The size of a large cost of energy.</summary>
    public double TypicalCost { get; }

    /// <summary>The most that a unit of energy can cost, however it gets to an area.</summary>
    public double SteepCost { get; }

    /// <summary>The sum of the areas' greatest demands.</summary>
    public double TotalDemand { get; }

    public static double Largest(double[][] byBlock) => byBlock.Max(byStep => Dense.Largest(byStep));

    /// <summary>An area's index, or -1 for no name.</summary>
    public int Find(string? area, string key) => area is null ? -1 : Spelling.Find(area, Areas, key, "area");

    /// <summary>
    /// Whether no optimum would throw away any energy but hydro: every other unit of it has a cost, and nothing forces more of it on an
    /// area than its demand.
    /// </summary>
    public bool IsOtherEnergyScarce(int step, int block)
    {
        double[] forced = new double[Areas.Length];
        foreach (Unit unit in Units)
            forced[unit.Area] += unit.Min[step];
        return Array.TrueForAll(Units, unit => unit.Costs[block][step] > 0 && unit.Ramp is null)
            && Array.TrueForAll(Tiers, tier => tier.Costs[block][step] > 0)
            && Array.TrueForAll(Lines, line => line.Costs[block][step] > 0)
            && Enumerable.Range(0, Areas.Length).All(area => forced[area] <= Demands[area][block][step]);
    }

    private static double[] ReadShares(IReadOnlyList<double> blocks)
    {
        if (blocks.Count > MostBlocks)
            throw new ProblemException("blocks", $"may list at most {MostBlocks} shares, not {blocks.Count}. Use shorter steps.");
        var range = new ValueRange(1e-6, 1, "a share of the step, from 0.000001 to 1");
        double[] shares = [.. blocks.Select((share, block) => range.Require(share, $"blocks[{block}]")).DefaultIfEmpty(1)];

        // Thirds that were typed to six places pass.
        double sum = shares.Sum();
        return Math.Abs(sum - 1) <= 1e-5
            ? Array.ConvertAll(shares, share => share / sum)
            : throw new ProblemException("blocks", $"must sum to 1, not {sum:G10}. A share may be a formula, such as 1 / 3.");
    }

    private Unit Read(ThermalUnit unit, int area, string key)
    {
        double[] min = ReservoirFormula.ByStep(problem, unit.Min, $"{key}.min", ValueRange.NotNegative);
        double[] max = ReservoirFormula.Limit(problem, unit.Max, $"{key}.max");
        for (int step = 0; step < min.Length; step++)
        {
            if (min[step] > max[step])
            {
                throw new ProblemException($"{key}.min",
                    $"is {min[step]:G10} at {problem.Time.Describe(step)}, above max, {max[step]:G10}.");
            }
        }
        if (string.IsNullOrWhiteSpace(unit.Kind))
            throw new ProblemException($"{key}.kind", "cannot be empty.");
        double[][] costs = ReservoirFormula.ByBlock(problem, unit.Cost, $"{key}.cost");
        return new Unit(area, unit.Kind, min, max, costs, RampLimits.Of(problem, unit.Ramp, $"{key}.ramp"));
    }

    private Tier Read(DeficitTier tier, int area, string key) => new(
        area,
        ReservoirFormula.ByStep(problem, tier.Share, $"{key}.share", new ValueRange(0, 1, "a share of the demand, from 0 to 1")),
        ReservoirFormula.ByBlock(problem, tier.Cost, $"{key}.cost", ValueRange.NotNegative));

    private Line Read(Link link, string key)
    {
        int from = Spelling.Find(link.From, Areas, $"{key}.from", "area");
        int to = Spelling.Find(link.To, Areas, $"{key}.to", "area");
        if (from == to)
            throw new ProblemException($"{key}.to", $"a link joins two areas, but both ends are '{link.To}'.");
        double[] max = ReservoirFormula.Limit(problem, link.Max, $"{key}.max");
        return new Line(from, to, max, ReservoirFormula.ByBlock(problem, link.Cost, $"{key}.cost", ValueRange.NotNegative));
    }

    private Lift Read(Pump pump, Network network, string key)
    {
        int from = Spelling.Find(pump.From, network.Names, $"{key}.from", "reservoir");
        int to = Spelling.Find(pump.To, network.Names, $"{key}.to", "reservoir");
        if (from == to)
            throw new ProblemException($"{key}.to", $"a pump joins two reservoirs, but both ends are '{pump.To}'.");
        return new Lift(
            from,
            to,
            Find(pump.Area, $"{key}.area"),
            ReservoirFormula.Limit(problem, pump.Max, $"{key}.max"),
            ReservoirFormula.ByStep(problem, pump.Consumption, $"{key}.consumption", ValueRange.NotNegative),
            ReservoirFormula.ByBlock(problem, pump.Price, $"{key}.price"));
    }

    internal sealed record Unit(int Area, string Kind, double[] Min, double[] Max, double[][] Costs, RampLimits? Ramp);

    internal sealed record Tier(int Area, double[] Shares, double[][] Costs);

    internal sealed record Line(int From, int To, double[] Max, double[][] Costs);

    /// <param name="Area">-1 if its energy is bought.</param>
    internal sealed record Lift(int From, int To, int Area, double[] Max, double[] Consumption, double[][] Prices);
}
