using Sluice.Engine.Randomness;
using Sluice.Engine.Reservoirs;
using Sluice.Engine.Simplicial.Programs;

namespace Sluice.Engine.Simplicial.Rounds;

/// <summary>
/// Runs one unit of a <see cref="PathOrder"/>. Its paths move together, a step at a time, so that each program starts from a neighbour's
/// basis.
/// </summary>
internal sealed class Simulation(ReservoirSystem system, IReadOnlyList<Period> periods, PathOrder order, long seed)
{
    public PathTally Run(int unit, CancellationToken cancellation)
    {
        int first = unit * order.UnitSize, count = Math.Min(order.UnitSize, order.Paths - first);
        bool isTree = order.Scenarios == Scenarios.Tree;
        double[] expected = periods[0].HasCuts ? periods[0].LowestCut(system.Initial).Slopes : new double[system.Count];
        List<Node> nodes =
            [.. Enumerable.Repeat(new Node(null, null, system.Initial, expected, 0, 0, Compliance.Safe), isTree ? 1 : count)];
        for (int step = 0, below = order.Paths; step < system.Steps; step++)
        {
            cancellation.ThrowIfCancellationRequested();
            var dispatcher = new Dispatcher(system, periods[step + 1], order.Guide);
            double[][] outcomes = system.Inflows.Outcomes[step];

            // A unit is a whole subtree. The trunk above it is solved from a cold start, so every unit takes the same decisions there.
            if (isTree && (below /= outcomes.Length) >= order.UnitSize)
                outcomes = [outcomes[first / below % outcomes.Length]];
            nodes = isTree
                ? [.. nodes.SelectMany(node => outcomes.Select(inflows => Move(dispatcher, step, node, inflows)))]
                : [.. nodes.Select((node, k) => Move(dispatcher, step, node, Draw(order.First + first + k, step)))];
        }

        var tally = new PathTally();
        foreach ((int k, Node end) in nodes.Index())
        {
            tally.Add(end.Cash + system.Terminal.At(system.Clamp(end.Levels, system.Steps)), end.Luck, end.Compliance);
            if (order.IsScouting || (end.Compliance != Compliance.Safe && tally.Trails.Count == 0))
                tally.Trails.Add([.. Trail(end).SelectMany((node, step) => system.Clamp(node.Levels, step))]);
            if (first + k < order.Recorded)
            {
                tally.Records.Add([.. Trail(end).Skip(1)
                    .SelectMany(node => (double[])[.. node.Levels, .. node.Decision!.Outflows, .. node.Decision.WaterValues])]);
            }
        }
        return tally;
    }

    private static Stack<Node> Trail(Node end)
    {
        Stack<Node> trail = [];
        for (Node? node = end; node is not null; node = node.Parent)
            trail.Push(node);
        return trail;
    }

    private double[] Draw(long path, int step) => order.Scenarios switch
    {
        Scenarios.Training => system.Inflows.DrawOutcome(new RandomStream(seed, Purpose.Training), path, step),
        Scenarios.Validation => system.Inflows.DrawOutcome(new RandomStream(seed, Purpose.Pilot), path, step),
        _ when system.Inflows.IsSample => system.Inflows.DrawFresh(new RandomStream(seed, Purpose.Testing), path, step),
        _ => system.Inflows.DrawOutcome(new RandomStream(seed, Purpose.Testing), path, step),
    };

    private Node Move(Dispatcher dispatcher, int step, Node node, double[] inflows)
    {
        var decision = new StageSolution(system.Count);
        Compliance compliance = dispatcher.Decide(node.Levels, inflows, decision);
        (double cash, double luck) = (node.Cash, node.Luck);
        for (int i = 0; i < inflows.Length; i++)
        {
            cash += system.Plants[i].Cash(step, decision.Outflows[i]);
            luck += Math.Clamp(node.WaterValues[i], -system.Penalty, system.Penalty) * (inflows[i] - system.Inflows.Means[step][i]);
        }
        compliance = compliance > node.Compliance ? compliance : node.Compliance;
        return new Node(node, decision, decision.NextLevels, decision.NextWaterValues, cash, luck, compliance);
    }

    // Luck is each inflow's surprise at the water value expected before it was seen. Its mean is 0, which makes it a control variate.
    private sealed record Node(Node? Parent, StageSolution? Decision, double[] Levels, double[] WaterValues, double Cash, double Luck,
        Compliance Compliance);
}
