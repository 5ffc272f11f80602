namespace Sluice.Engine.Reservoirs;

/// <summary>
/// Writes one step of a system as a <see cref="StageProblem"/>. Its rows are those of the state, then the balance of each area in each
/// block, and then any that limits need.
/// </summary>
internal sealed class StageBuilder(ReservoirSystem system, int step, Approximation side)
{
    private const double Endless = double.PositiveInfinity;

    private readonly PowerSystem power = system.Power;
    private readonly Ledger ledger = system.Ledger;
    private readonly double discount = system.Discount.Immediate[step];
    private readonly List<StageRow> rows = [.. Array.ConvertAll(system.States, state => new StageRow(state.Unit))];
    private readonly StageState[] states = new StageState[system.Dimension];
    private readonly List<StageDecision> decisions = [], breaches = [];

    // By area and block: what a unit of hydro energy adds to the rows, once any plant has asked.
    private readonly Coefficient[]?[] deliveries = new Coefficient[system.Power.Areas.Length * system.Power.Shares.Length][];

    private int Blocks => power.Shares.Length;

    private double FlowBreach => Breaches.OfDecision * system.Sizes.Penalty;

    public StageProblem Build()
    {
        for (int area = 0; area < power.Areas.Length; area++)
            AddBalances(area);
        for (int i = 0; i < system.Count; i++)
            AddReservoir(i);
        foreach (PowerSystem.Lift pump in power.Pumps)
            AddPump(pump);
        for (int u = 0; u < power.Units.Length; u++)
            AddUnit(power.Units[u], system.Layout.LastOutputs[u]);
        foreach (PowerSystem.Tier tier in power.Tiers)
            AddTier(tier);
        foreach (PowerSystem.Line line in power.Lines)
            AddLine(line);
        return new StageProblem([.. rows], states, [.. decisions], [.. breaches]);
    }

    private static Coefficient[] Times(Coefficient[] column, double factor) =>
        Array.ConvertAll(column, entry => entry with { Value = entry.Value * factor });

    // The same as a decision, or its opposite, beyond the decision's limits and at a price. Only the decision's own cash is real.
    private void AddBreach(PostedDecision like, double sign, double most, double price, double cash = 0) => breaches.Add(like with
    {
        Term = PiecewiseLinear.Line(0, most, -price),
        Column = Times(like.Column, sign),
        Postings = Times(like.Postings, sign),
        Exact = amount => sign * cash * amount,
    });

    private int AddRow(double unit, double constant = 0)
    {
        rows.Add(new StageRow(unit, constant));
        return rows.Count - 1;
    }

    private int Balance(int area, int block) => system.Dimension + (area * Blocks) + block;

    // A decision in an area, whose cost for each unit is not yet discounted.
    private PostedDecision InArea(int area, Account account, double low, double high, double cost, Coefficient[] column, int cell = -1) =>
        new(PiecewiseLinear.Line(low, high, -discount * cost), column, account, system.Count + area, cell < 0 ? [] : [new(cell, 1)]);

    private void AddBalances(int area)
    {
        double price = Breaches.OfDecision * system.Sizes.EnergyPenalty;
        for (int block = 0; block < Blocks; block++)
        {
            double demand = power.Shares[block] * power.Demands[area][block][step];
            Coefficient[] column = [new(AddRow(system.Sizes.Energy, demand), 1)];
            if (demand > 0)
                AddBreach(InArea(area, Account.Deficit, 0, 0, 0, column, ledger.Deficits.Find(power.Areas[area])), 1, demand, price);
            AddBreach(InArea(area, Account.Thermal, 0, 0, 0, column), -1, Endless, price);
        }
    }

    private void AddReservoir(int i)
    {
        Plant plant = system.Plants[i];
        PiecewiseLinear? shortfall = null;
        if (plant.MinLevel is var (levels, penalties))
        {
            double penalty = discount * penalties[step];
            shortfall = new([-Endless, levels[step], Endless], [penalty, 0], [-penalty * levels[step], 0]);
        }
        states[i] = new StageState([new(i, 1)], shortfall);
        for (int wait = 0; wait < system.Layout.Delays[i]; wait++)
            states[system.Layout.Arriving(i, wait)] = new StageState([new(wait == 0 ? i : system.Layout.Arriving(i, wait - 1), 1)]);

        Coefficient[] leaving = [new(i, 1), .. AddMinFlow(i)];
        Coefficient[] turbined =
            [.. leaving, .. Arrival(i, system.Network.Downstream[i]), .. AddRamp(plant.Ramp, system.Layout.LastReleases[i], i)];
        for (int block = 0; block < Blocks; block++)
        {
            Coefficient[] postings = Blocks == 1
                ? [new(ledger.Releases.First + i, 1)]
                : [new(ledger.Releases.First + i, 1), new(ledger.BlockReleases.First + (i * Blocks) + block, 1)];
            var release = new PostedDecision(PiecewiseLinear.Line(0, 0), turbined, Account.Sales, i, postings);
            if (plant.Area < 0)
                AddSales(plant, block, release);
            else
                AddGeneration(plant, block, release);
        }

        double cost = discount * plant.SpillCosts[step];
        Coefficient[] spilled = [.. leaving, .. Arrival(i, system.Network.SpillsTo[i])];
        var spill = new PostedDecision(
            PiecewiseLinear.Line(0, Endless, -cost), spilled, Account.Spill, i, [new(ledger.Spills.First + i, 1)]);
        if (plant.CanSpill)
            decisions.Add(spill);
        else
            AddBreach(spill, 1, Endless, FlowBreach, -cost);
    }

    // Where a unit that leaves a reservoir for another ends the step.
    private Coefficient[] Arrival(int from, int to)
    {
        int travel = system.Problem.Reservoirs[from].Travel;
        return to < 0 ? [] : [new(travel == 0 ? to : system.Layout.Arriving(to, travel - 1), -1)];
    }

    // outflow + shortfall − excess = the least flow. Returns the outflow's entry.
    private Coefficient[] AddMinFlow(int i)
    {
        if (system.Plants[i].MinFlow is not var (flows, penalties))
            return [];
        int row = AddRow(system.WaterUnit, flows[step]);
        Coefficient[] paid = [new(ledger.Penalties.Find(system.Network.Names[i], Ledger.FlowLimit), penalties[step])];
        PiecewiseLinear shortfall = PiecewiseLinear.Line(0, flows[step], -discount * penalties[step]);
        decisions.Add(new PostedDecision(shortfall, [new(row, 1)], Account.MinFlow, i, paid));
        decisions.Add(new PostedDecision(PiecewiseLinear.Line(0, Endless), [new(row, -1)], Account.MinFlow, i, []));
        return [new(row, 1)];
    }

    // The next state is the amount, and amount − change = the opening state. Returns the amount's entries.
    private Coefficient[] AddRamp(RampLimits? ramp, int part, int owner)
    {
        if (ramp is null)
            return [];
        StateVariable state = system.States[part];
        int row = AddRow(state.Unit);
        states[part] = new StageState([new(row, 1)]);
        var change = new PostedDecision(PiecewiseLinear.Line(-ramp.Down[step], ramp.Up[step]), [new(row, -1)], Account.Sales, owner, []);
        decisions.Add(change);

        // A ramp is given up before any other limit on a decision.
        double price = Breaches.OfDecision / 4 * (owner < system.Count ? system.Sizes.Penalty : system.Sizes.EnergyPenalty);
        AddBreach(change, 1, Endless, price);
        AddBreach(change, -1, Endless, price);
        return [new(part, -1), new(row, 1)];
    }

    // A block's energy is share × production(release ÷ share). Below a price of 0, the term is the earnings' concave envelope.
    private void AddSales(Plant plant, int block, PostedDecision release)
    {
        double share = power.Shares[block];
        double price = plant.Prices[block][step] * system.Discount.Settled[step];
        double low = plant.ReleaseMin[step];
        double high = plant.ReleaseMax[step];
        double Earned(double amount) => share * price * plant.Energy(step, Math.Clamp(amount / share, low, high));
        PiecewiseLinear term = price > 0
            ? plant.Lines(step, side).Times(share * price).Stretched(share)
            : PiecewiseLinear.Through([(share * low, Earned(share * low)), (share * high, Earned(share * high))]);
        decisions.Add(release with { Term = term, Exact = plant.IsExact && price > 0 ? null : Earned });
        if (low > 0)
            AddBreach(release, -1, share * low, FlowBreach, Earned(share * low) / (share * low));
    }

    // The energy is in a row, so each piece of the curve is a decision of its own. Concavity makes an optimum take them in order.
    private void AddGeneration(Plant plant, int block, PostedDecision release)
    {
        double share = power.Shares[block];
        Coefficient[] delivery = deliveries[(plant.Area * Blocks) + block] ??= AddDelivery(plant.Area, block);
        int cell = ledger.Generation.Find(power.Areas[plant.Area], Ledger.Hydro);
        PostedDecision Piece(double least, double most, double water, double energy) => release with
        {
            Term = PiecewiseLinear.Line(share * least, share * most),
            Column = [.. Times(release.Column, water), .. Times(delivery, energy)],
            Postings = [.. Times(release.Postings, water), new(cell, energy)],
        };

        PiecewiseLinear lines = plant.Lines(step, side);
        double low = lines.Low;
        if (low > 0)
        {
            PostedDecision least = Piece(low, low, 1, lines.At(low) / low);
            decisions.Add(least);
            AddBreach(least, -1, share * low, FlowBreach);
        }
        else if (lines.At(0) > 0)
        {
            decisions.Add(Piece(lines.At(0), lines.At(0), 0, 1));
        }
        for (int k = 0; k < lines.Slopes.Length && lines.High > low; k++)
            decisions.Add(Piece(0, lines.Breaks[k + 1] - lines.Breaks[k], 1, lines.Slopes[k]));
    }

    // Plants may deliver less than their curves allow. Returns the entries of a unit of their energy.
    private Coefficient[] AddDelivery(int area, int block)
    {
        Coefficient[] delivery = [new(Balance(area, block), 1)];
        if (!Enumerable.Range(0, system.Count).Any(i => system.Plants[i].Area == area && MayWaste(i)))
            return delivery;

        // It takes a row to keep what is thrown away within the hydro energy, unless no other is ever worth throwing away.
        if (!power.IsOtherEnergyScarce(step, block))
        {
            int row = AddRow(system.Sizes.Energy);
            decisions.Add(InArea(area, Account.Sales, 0, Endless, 0, [new(row, -1)]));
            delivery = [.. delivery, new(row, 1)];
        }
        int cell = ledger.Generation.Find(power.Areas[area], Ledger.Hydro);
        decisions.Add(InArea(area, Account.Sales, -Endless, 0, 0, delivery, cell));
        return delivery;
    }

    // Whether running water through the turbines for nothing can ever be better than spilling it.
    private bool MayWaste(int i)
    {
        Plant plant = system.Plants[i];
        PiecewiseLinear lines = plant.Lines(step, side);
        return !plant.CanSpill || plant.SpillCosts[step] > 0 || system.Network.SpillsTo[i] != system.Network.Downstream[i]
            || plant.Ramp is not null || lines.Low > 0 || lines.At(0) > 0 || lines.Slopes[^1] < 0;
    }

    private void AddPump(PowerSystem.Lift pump)
    {
        int cell = ledger.Pumping.Find(system.Network.Names[pump.From], system.Network.Names[pump.To]);
        double consumption = pump.Consumption[step];
        for (int block = 0; block < Blocks; block++)
        {
            double price = pump.Area < 0 ? pump.Prices[block][step] * system.Discount.Settled[step] : 0;
            Coefficient[] drawn = pump.Area < 0 ? [] : [new(Balance(pump.Area, block), -consumption)];
            PiecewiseLinear term = PiecewiseLinear.Line(0, power.Shares[block] * pump.Max[step], -price * consumption);
            Coefficient[] column = [new(pump.From, 1), new(pump.To, -1), .. drawn];
            decisions.Add(new PostedDecision(term, column, Account.Pumping, pump.From, [new(cell + block, 1)]));
        }
    }

    private void AddUnit(PowerSystem.Unit unit, int lastOutput)
    {
        Coefficient[] ramped = AddRamp(unit.Ramp, lastOutput, system.Count + unit.Area);
        int cell = ledger.Generation.Find(power.Areas[unit.Area], unit.Kind);
        for (int block = 0; block < Blocks; block++)
        {
            double share = power.Shares[block];
            Coefficient[] column = [new(Balance(unit.Area, block), 1), .. ramped];
            double cost = unit.Costs[block][step];
            decisions.Add(InArea(unit.Area, Account.Thermal, share * unit.Min[step], share * unit.Max[step], cost, column, cell));
        }
    }

    private void AddTier(PowerSystem.Tier tier)
    {
        for (int block = 0; block < Blocks; block++)
        {
            int row = Balance(tier.Area, block);
            double most = tier.Shares[step] * rows[row].Constant;
            if (most <= 0)
                continue;
            int cell = ledger.Deficits.Find(power.Areas[tier.Area]);
            decisions.Add(InArea(tier.Area, Account.Deficit, 0, most, tier.Costs[block][step], [new(row, 1)], cell));
        }
    }

    private void AddLine(PowerSystem.Line line)
    {
        int cell = ledger.LinkFlows.Find(power.Areas[line.From], power.Areas[line.To]);
        for (int block = 0; block < Blocks; block++)
        {
            Coefficient[] column = [new(Balance(line.From, block), -1), new(Balance(line.To, block), 1)];
            double most = power.Shares[block] * line.Max[step];
            decisions.Add(InArea(line.From, Account.Links, 0, most, line.Costs[block][step], column, cell + block));
        }
    }
}
