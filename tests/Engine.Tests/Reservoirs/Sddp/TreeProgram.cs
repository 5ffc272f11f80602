using System.Globalization;
using Google.OrTools.LinearSolver;
using Sluice.Engine.Reservoirs;

namespace Sluice.Engine.Tests.Reservoirs;

/// <summary>
/// A <see cref="RandomPowerSystem"/> as one linear program over its whole scenario tree, written from the manual's words. It has no
/// states: each node looks back along its own path.
/// </summary>
internal sealed class TreeProgram(ReservoirProblem problem, Solver solver)
{
    private const double Endless = double.PositiveInfinity;

    private readonly int steps = problem.Time.Steps;
    private readonly IReadOnlyList<Reservoir> dams = problem.Reservoirs;
    private readonly double[] shares = [.. problem.Blocks.DefaultIfEmpty(1)];

    /// <summary>Null if the case is infeasible.</summary>
    public static double? Optimum(ReservoirProblem problem)
    {
        using Solver solver = Solver.CreateSolver("GLOP");
        var tree = new TreeProgram(problem, solver);
        tree.Branch([], [.. problem.Reservoirs.Select(dam => tree.Free(dam.Initial, dam.Initial))], 1);
        solver.Objective().SetMaximization();
        return solver.Solve() == Solver.ResultStatus.OPTIMAL ? solver.Objective().Value() : null;
    }

    public static double At(Quantity? quantity, int step, int block = 0) => quantity switch
    {
        null => Endless,
        { Blocks: { } parts } => At(parts[block], step),
        { } plain => plain.ByStep?[step] ?? plain.Constant,
    };

    private Variable Free(double low = 0, double high = Endless, double earns = 0)
    {
        Variable x = solver.MakeNumVar(low, high, "");
        solver.Objective().SetCoefficient(x, earns);
        return x;
    }

    private LinearExpr Sum(IEnumerable<LinearExpr> terms) => terms.Aggregate(Free(0, 0) * 1, (sum, term) => sum + term);

    private void Branch(Node[] path, Variable[] levels, double probability)
    {
        int step = path.Length;
        double weight = probability * Math.Exp(-problem.Discount.Rate * step / steps);
        if (step == steps)
        {
            End(levels, weight);
            return;
        }
        int outcomes = dams[0].Inflow.Outcomes[step].Count;
        for (int k = 0; k < outcomes; k++)
        {
            var node = new Node(new(ReferenceEqualityComparer.Instance), []);
            Variable[] next = Decide([.. path, node], levels, k, weight / outcomes);
            Branch([.. path, node], next, probability / outcomes);
        }
    }

    private void End(Variable[] levels, double weight)
    {
        foreach ((Reservoir dam, Variable level) in dams.Zip(levels))
        {
            double worth = double.Parse(dam.Terminal.Formula.Split(' ')[0], CultureInfo.InvariantCulture);
            solver.Add(level == Free(dam.Final ?? 0, dam.Final ?? Endless, weight * worth));
        }
        Variable future = Free(-Endless, problem.TerminalCuts.Count > 0 ? Endless : 0, weight);
        foreach (TerminalCut cut in problem.TerminalCuts)
            solver.Add(future <= Sum(dams.Select((dam, i) => cut.Slopes[dam.Name] * levels[i])) + cut.Intercept);
    }

    private Variable[] Decide(Node[] path, Variable[] levels, int outcome, double weight)
    {
        int step = path.Length - 1;
        Node node = path[^1];
        List<(string Dam, LinearExpr Volume)> pumped = [];
        for (int block = 0; block < shares.Length; block++)
            Dispatch(node, step, block, weight, pumped);
        foreach (Reservoir dam in dams)
            node.Spills[dam] = Free(0, dam.Spill ? Endless : 0, -weight * At(dam.SpillCost, step));

        Variable[] next = [.. dams.Select(dam => Free(At(dam.Min, step + 1), At(dam.Max, step + 1)))];
        foreach ((int i, Reservoir dam) in dams.Index())
        {
            LinearExpr outflow = node.Totals[dam] + node.Spills[dam];
            LinearExpr lifted = Sum(pumped.Where(pump => pump.Dam == dam.Name).Select(pump => pump.Volume));
            LinearExpr arriving = Sum(dams.Select(above => Arriving(path, above, dam.Name)));
            solver.Add(next[i] == levels[i] + dam.Inflow.Outcomes[step][outcome] + arriving + lifted - outflow);
            if (dam.MinFlow is { } flow)
                solver.Add(outflow + Free(earns: -weight * At(flow.Penalty, step)) >= At(flow.Least, step));
            if (dam.MinLevel is { } level)
                solver.Add(next[i] + Free(earns: -weight * At(level.Penalty, step)) >= At(level.Least, step + 1));
            Limit(path, dam, dam.Ramp);
        }
        foreach (ThermalUnit unit in problem.Areas.SelectMany(area => area.Thermal))
            Limit(path, unit, unit.Ramp);
        return next;
    }

    private void Dispatch(Node node, int step, int block, double weight, List<(string, LinearExpr)> pumped)
    {
        double share = shares[block];
        Dictionary<string, List<LinearExpr>> supply = problem.Areas.ToDictionary(area => area.Name, _ => new List<LinearExpr>());
        void Count(object owner, Variable amount) => node.Totals[owner] = block == 0 ? amount * 1 : node.Totals[owner] + amount;
        foreach (Reservoir dam in dams)
        {
            Variable release = Free(share * At(dam.ReleaseMin, step), share * At(dam.ReleaseMax, step));
            double price = dam.Area is null ? At(dam.Price, step, block) : 0;
            Variable made = Free(dam.Area is null ? -Endless : 0, Endless, weight * price);
            foreach ((ProductionPoint a, ProductionPoint b) in dam.ProductionPoints.Zip(dam.ProductionPoints.Skip(1)))
            {
                LinearExpr line = ((b.Energy - a.Energy) / (b.Release - a.Release) * (release - (share * a.Release))) + (share * a.Energy);
                solver.Add(price < 0 ? made == line : made <= line);
            }
            Count(dam, release);
            if (dam.Area is not null)
                supply[dam.Area].Add(made * 1);
        }
        foreach (Pump pump in problem.Pumps)
        {
            double consumption = At(pump.Consumption, step);
            Variable lifted =
                Free(0, share * At(pump.Max, step), pump.Area is null ? -weight * consumption * At(pump.Price, step, block) : 0);
            pumped.AddRange([(pump.From, -lifted), (pump.To, lifted * 1)]);
            if (pump.Area is not null)
                supply[pump.Area].Add(-consumption * lifted);
        }
        foreach (Link link in problem.Links)
        {
            Variable flow = Free(0, share * At(link.Max, step), -weight * At(link.Cost, step, block));
            supply[link.From].Add(-flow);
            supply[link.To].Add(flow * 1);
        }
        foreach (Area area in problem.Areas)
        {
            double demand = share * At(area.Demand, step, block);
            foreach (ThermalUnit unit in area.Thermal)
            {
                Variable output = Free(share * At(unit.Min, step), share * At(unit.Max, step), -weight * At(unit.Cost, step, block));
                Count(unit, output);
                supply[area.Name].Add(output * 1);
            }
            foreach (DeficitTier tier in area.Deficit)
                supply[area.Name].Add(Free(0, demand * At(tier.Share, step), -weight * At(tier.Cost, step, block)) * 1);
            solver.Add(Sum(supply[area.Name]) == demand);
        }
    }

    private LinearExpr Arriving(Node[] path, Reservoir above, string name)
    {
        int step = path.Length - 1;
        if (step < above.Travel)
            return Sum([]) + (above.To == name ? above.InTransit.ElementAtOrDefault(step) : 0);
        Node then = path[step - above.Travel];
        return (then.Totals[above] * (above.To == name ? 1 : 0)) + (then.Spills[above] * ((above.SpillTo ?? above.To) == name ? 1 : 0));
    }

    private void Limit(Node[] path, object owner, Ramp ramp)
    {
        int step = path.Length - 1;
        if (ramp is null || (step == 0 && ramp.Initial is null))
            return;
        LinearExpr last = step == 0 ? Sum([]) + ramp.Initial.Value : path[^2].Totals[owner];
        solver.Add(path[^1].Totals[owner] - last == Free(-At(ramp.Down, step), At(ramp.Up, step)) * 1);
    }

    /// <param name="Totals">Each reservoir's release and each unit's output, over all blocks.</param>
    private sealed record Node(Dictionary<object, LinearExpr> Totals, Dictionary<Reservoir, Variable> Spills);
}
