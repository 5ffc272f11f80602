namespace Sluice.Engine.Reservoirs;

/// <summary>The sizes of a system's numbers, which scale its programs and set their penalties. Money is discounted to the start.</summary>
internal sealed class Magnitudes
{
    private readonly ReservoirSystem system;

    public Magnitudes(ReservoirSystem system)
    {
        this.system = system;
        PowerSystem power = system.Power;
        double yield = system.Plants.Max(plant => plant.Area < 0 ? 0 : Largest(step => plant.Yield(step, 1)));
        Energy = OrOne(Math.Max(system.WaterUnit * yield, power.TotalDemand));
        EnergyPenalty = 2 * OrOne(power.SteepCost) * system.Discount.Immediate.Max();

        // A unit of water may earn at every plant on its way down, and a pump may bring it there.
        double[] typical = Array.ConvertAll(system.Plants, plant => Earning(plant, 1, power.TypicalCost));
        double[] steep = Array.ConvertAll(system.Plants, Steepest);
        double Downriver(double[] own) => Enumerable.Range(0, system.Count).Max(i => system.Network.Course(i).Sum(j => own[j]));
        double pumping = power.Pumps.Sum(pump =>
            Largest(step => pump.Consumption[step] * Price(pump.Area, pump.Prices, step, power.SteepCost)));
        Penalty = 2 * OrOne(Downriver(steep) + pumping + TerminalSlope());
        WaterValue = Downriver(typical) > 0 ? Downriver(typical) : Penalty;

        States = Array.ConvertAll(system.Layout.Names, name => new StateVariable(name, system.WaterUnit, Penalty));
        Reach = [.. Enumerable.Repeat(double.PositiveInfinity, States.Length)];
        SizeArrivals();
        foreach ((Plant plant, int part) in system.Plants.Zip(system.Layout.LastReleases))
            SizeRamp(part, plant.Ramp, plant.ReleaseMax.Max(), system.WaterUnit, Penalty);
        double mostNeeded = power.TotalDemand + power.Pumps.Sum(pump => Largest(step => pump.Max[step] * pump.Consumption[step]));
        foreach ((PowerSystem.Unit unit, int part) in power.Units.Zip(system.Layout.LastOutputs))
            SizeRamp(part, unit.Ramp, Math.Min(unit.Max.Max(), mostNeeded), Energy, EnergyPenalty);
    }

    /// <summary>The size of a large water value.</summary>
    public double WaterValue { get; }

    /// <summary>A price for water that is not there: twice what a unit could earn on its way down the best river and at the end.</summary>
    public double Penalty { get; }

    /// <summary>The size of a large amount of energy in an area.</summary>
    public double Energy { get; }

    /// <summary>A price for energy that is not there.</summary>
    public double EnergyPenalty { get; }

    public StateVariable[] States { get; }

    /// <summary>The most that each part of the state can come to, where it has no limit of its own.</summary>
    public double[] Reach { get; }

    public static double OrOne(double size) => size > 0 ? size : 1;

    private double Largest(Func<int, double> ofStep)
    {
        double largest = 0;
        for (int step = 0; step < system.Steps; step++)
            largest = Math.Max(largest, ofStep(step));
        return largest;
    }

    private double Price(int area, double[][] prices, int step, double cost) =>
        area >= 0 ? cost * system.Discount.Immediate[step] : prices.Max(own => Math.Abs(own[step])) * system.Discount.Settled[step];

    private double Earning(Plant plant, double share, double cost) =>
        Largest(step => plant.Yield(step, share) * Price(plant.Area, plant.Prices, step, cost));

    // About the most that one unit earns or costs at a reservoir. A unit short of its level is paid for at every step.
    private double Steepest(Plant plant)
    {
        double[] discount = system.Discount.Immediate;
        double costs = Largest(step =>
            discount[step] * ((plant.CanSpill ? plant.SpillCosts[step] : 0) + (plant.MinFlow?.Penalties[step] ?? 0)));
        double cost = plant.Area < 0 ? 0 : OrOne(system.Power.SteepCost);
        return Earning(plant, Plant.SteepShare, cost) + costs + Dense.Dot(plant.MinLevel?.Penalties ?? [], discount);
    }

    private double TerminalSlope()
    {
        double[] StateAt(double share) => [.. system.Low[^1].Zip(system.High[^1], (low, high) =>
            double.Lerp(low, Math.Min(high, low + system.WaterUnit), share))];
        double Slope(double share) => Dense.Largest(system.Terminal.Slopes(StateAt(share)));
        double cuts = Enumerable.Range(0, system.Layout.FirstRamp).Max(system.Terminal.CutSlope);
        return Math.Max(cuts, Math.Max(Slope(Plant.SteepShare), Slope(1 - Plant.SteepShare)));
    }

    // In one step a reservoir can let go what it holds, what flows or is pumped in, and all that those above it let go.
    private void SizeArrivals()
    {
        StateLayout layout = system.Layout;
        if (layout.FirstRamp == system.Count)
            return;
        double Wettest(int i, int step) => Math.Max(0, system.Inflows.Outcomes[step].Max(inflows => inflows[i]));
        double inTransit = system.Initial[system.Count..layout.FirstRamp].Sum();
        double all = inTransit + Enumerable.Range(0, system.Count).Sum(i =>
            system.Initial[i] - system.Levels[i].Low.Min() + Enumerable.Range(0, system.Steps).Sum(step => Wettest(i, step)));
        double Own(int i) => system.Levels[i].High.Max() - system.Levels[i].Low.Min() + Largest(step => Wettest(i, step))
            + system.Power.Pumps.Sum(pump => pump.To == i ? pump.Max.Max() : 0);
        double[] own = [.. Enumerable.Range(0, system.Count).Select(i => Math.Min(Own(i), all))];
        double[] gathered = system.Network.WithUpstream(own);
        for (int i = 0; i < system.Count; i++)
            Array.Fill(Reach, Math.Min(gathered[i] - own[i] + inTransit, all), layout.Arriving(i, 0), layout.Delays[i]);
    }

    private void SizeRamp(int part, RampLimits? ramp, double most, double unit, double penalty)
    {
        if (ramp is null)
            return;
        Reach[part] = Math.Max(most, ramp.Initial);
        double steepest = (penalty * ramp.StepsAcross(most)) + (2 * system.Terminal.CutSlope(part));
        States[part] = States[part] with { Unit = unit, Penalty = steepest };
    }
}
