namespace Sluice.Engine.Reservoirs;

/// <summary>
/// Runs one unit of a <see cref="ForwardRound"/>. Its paths move together, a step at a time, so that each program starts from a
/// neighbour's basis.
/// </summary>
internal sealed class ForwardSimulation(ReservoirSystem system, IReadOnlyList<ValueFunction> functions, ForwardRound round, long seed)
{
    public SimulationTally Run(int unit, CancellationToken cancellation)
    {
        if (round.IsForwardPass)
            return FindTrialPaths(unit * round.UnitSize, cancellation);

        // Paths that are kept outlive collections, which stop every thread. One that is wanted only for a repair is run again.
        bool keepsPaths = IsRecorded(unit);
        SimulationTally tally = Run(unit, keepsPaths, cancellation);
        return keepsPaths || tally.Unsafe == 0 || !round.IsRepairable(system) ? tally : Run(unit, keepsPaths: true, cancellation);
    }

    private SimulationTally FindTrialPaths(int first, CancellationToken cancellation)
    {
        int count = Math.Min(round.UnitSize, round.Paths - first);
        List<double[][]> paths = [.. Enumerable.Range(0, count).Select(_ => new double[system.Steps + 1][])];
        paths.ForEach(path => path[0] = system.Initial);
        for (int step = 0; step < system.Steps; step++)
        {
            cancellation.ThrowIfCancellationRequested();
            var rule = new TrialRule(system, functions[step + 1], new RandomStream(seed, Purpose.Training));
            for (int k = 0; k < paths.Count; k++)
                paths[k][step + 1] = system.Clamp(rule.NextState(paths[k][step], round.First + first + k), step + 1);
        }
        return new SimulationTally { TrialPaths = paths };
    }

    private SimulationTally Run(int unit, bool keepsPaths, CancellationToken cancellation)
    {
        int first = unit * round.UnitSize;
        bool isTree = round.Scenarios == Scenarios.Tree;
        Hyperplane expected = functions[0].LowestCut(system.Initial);
        var root = new PathNode(null, null, system.Initial, expected.Slopes, 0, 0, Compliance.Safe);
        List<PathNode> nodes = [.. Enumerable.Repeat(root, isTree ? 1 : Math.Min(round.UnitSize, round.Paths - first))];
        int leavesBelow = round.Paths;
        for (int step = 0; step < system.Steps; step++)
        {
            cancellation.ThrowIfCancellationRequested();
            var rule = new DecisionRule(system, functions[step + 1], round.Approximation);
            PathNode From(PathNode node, double[] inflows) => Move(rule, step, node, inflows, keepsPaths ? node : null, IsRecorded(unit));
            if (!isTree)
            {
                nodes = [.. nodes.Select((node, k) => From(node, Draw(round.First + first + k, step)))];
                continue;
            }

            // A unit is a whole subtree. The trunk above it is solved from a cold start, so every unit takes the same decisions there.
            double[][] outcomes = system.Inflows.Outcomes[step];
            leavesBelow /= outcomes.Length;
            if (leavesBelow >= round.UnitSize)
                outcomes = [outcomes[first / leavesBelow % outcomes.Length]];
            nodes = [.. nodes.SelectMany(node => outcomes.Select(inflows => From(node, inflows)))];
        }

        var tally = new SimulationTally { Centre = expected.At(system.Initial) };
        foreach ((int k, PathNode end) in nodes.Index())
        {
            tally.Add(end.Cash + system.TerminalValueAt(end.State), end.ControlVariate, end.Compliance);
            if (keepsPaths && end.Compliance != Compliance.Safe && tally.TrialPaths.Count == 0)
                tally.TrialPaths.Add([.. PathTo(end).Select((node, step) => system.Clamp(node.State, step))]);
            if (first + k < round.Recorded)
                tally.Records.Add(ReservoirStatistics.Record(system, PathTo(end).Skip(1).Select(node => node.Record!), end.State));
        }
        return tally;
    }

    private bool IsRecorded(int unit) => unit * round.UnitSize < round.Recorded;

    private static Stack<PathNode> PathTo(PathNode end)
    {
        Stack<PathNode> path = [];
        for (PathNode? node = end; node is not null; node = node.Parent)
            path.Push(node);
        return path;
    }

    private double[] Draw(long path, int step) => round.Scenarios switch
    {
        Scenarios.Validation => system.Inflows.DrawOutcome(new RandomStream(seed, Purpose.Pilot), path, step),
        _ when system.Inflows.IsSample => system.Inflows.DrawFresh(new RandomStream(seed, Purpose.Testing), path, step),
        _ => system.Inflows.DrawOutcome(new RandomStream(seed, Purpose.Testing), path, step),
    };

    private PathNode Move(DecisionRule rule, int step, PathNode node, double[] inflows, PathNode? parent, bool isRecorded)
    {
        double luck = round.Control == ControlVariate.Expected ? rule.Surprise(node.State, inflows) : Windfall(step, node, inflows);
        StageChoice choice = rule.Decide(node.State, inflows);
        double[]? record = isRecorded ? ReservoirStatistics.Record(system, step, choice, rule.Prices(node.State, inflows, choice)) : null;
        Compliance worst = choice.Compliance > node.Compliance ? choice.Compliance : node.Compliance;
        double cash = node.Cash + choice.Cash;
        return new PathNode(parent, record, choice.NextState, choice.NextSlopes, cash, node.ControlVariate + luck, worst);
    }

    private double Windfall(int step, PathNode node, double[] inflows)
    {
        double penalty = system.Sizes.Penalty;
        double sum = 0;
        for (int i = 0; i < inflows.Length; i++)
            sum += Math.Clamp(node.Slopes[i], -penalty, penalty) * (inflows[i] - system.Inflows.Means[step][i]);
        return sum;
    }

    private sealed record PathNode(
        PathNode? Parent, double[]? Record, double[] State, double[] Slopes, double Cash, double ControlVariate, Compliance Compliance);
}
