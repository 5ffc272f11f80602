namespace Sluice.Engine.Reservoirs;

/// <summary>
/// The parts of the state, in order: the levels; the water on its way to each reservoir, by the steps until it arrives; and the last
/// release or output of whatever has a ramp. Stored policies have this order.
/// </summary>
internal sealed class StateLayout
{
    // Each is a row of every program, and a slope of every cut.
    private const int MostStates = 400;

    private readonly int[] firstArriving;
    private readonly List<string> names;
    private readonly List<double> initial;

    public StateLayout(ReservoirProblem problem, Network network)
    {
        IReadOnlyList<Reservoir> reservoirs = problem.Reservoirs;
        names = [.. network.Names];
        initial = [.. reservoirs.Select((reservoir, i) => ValueRange.Finite.Require(reservoir.Initial, Network.Key(i, "initial")))];
        Delays = new int[network.Count];
        foreach ((int i, Reservoir reservoir) in reservoirs.Index())
        {
            RequireSound(reservoir, i, network);
            foreach (int below in (int[])[network.Downstream[i], network.SpillsTo[i]])
            {
                if (below >= 0)
                    Delays[below] = Math.Max(Delays[below], reservoir.Travel);
            }
        }

        firstArriving = new int[network.Count];
        for (int i = 0; i < network.Count; i++)
        {
            firstArriving[i] = names.Count;
            for (int wait = 0; wait < Delays[i]; wait++)
                Add($"{names[i]}_arriving_{wait}", 0);
        }
        foreach ((int i, Reservoir reservoir) in reservoirs.Index())
        {
            foreach ((int wait, double volume) in reservoir.InTransit.Index())
                initial[Arriving(network.Downstream[i], wait)] += ValueRange.NotNegative.Require(volume, Network.Key(i, "in_transit"));
        }

        FirstRamp = names.Count;
        LastReleases = [.. reservoirs.Select(reservoir => Add($"{reservoir.Name}_last_release", reservoir.Ramp))];
        LastOutputs = [.. problem.Areas.SelectMany(area =>
            area.Thermal.Select((unit, u) => Add($"{area.Name}_{unit.Name ?? $"unit_{u}"}_last_output", unit.Ramp)))];
        Names = [.. names];
        Initial = [.. initial];
    }

    public string[] Names { get; }

    public double[] Initial { get; }

    /// <summary>By reservoir: the longest that any water takes to reach it.</summary>
    public int[] Delays { get; }

    public int FirstRamp { get; }

    /// <summary>By reservoir, the part that is its last release, or -1.</summary>
    public int[] LastReleases { get; }

    /// <summary>The same by thermal unit, through all the areas.</summary>
    public int[] LastOutputs { get; }

    /// <summary>The part that is the water which reaches a reservoir so many steps from now.</summary>
    public int Arriving(int reservoir, int wait) => firstArriving[reservoir] + wait;

    private static void RequireSound(Reservoir reservoir, int i, Network network)
    {
        if (reservoir.Travel is < 0 or > MostStates)
            throw new ProblemException(Network.Key(i, "travel"), $"must be from 0 to {MostStates} steps, not {reservoir.Travel}.");
        if (network.Downstream[i] < 0 && (reservoir.InTransit.Count > 0 || (reservoir.Travel > 0 && network.SpillsTo[i] < 0)))
        {
            throw new ProblemException(Network.Key(i, reservoir.Travel > 0 && network.SpillsTo[i] < 0 ? "travel" : "in_transit"),
                $"is about the water on its way from '{reservoir.Name}' to the next reservoir, so it needs 'to'.");
        }
        if (reservoir.InTransit.Count > reservoir.Travel)
        {
            throw new ProblemException(Network.Key(i, "in_transit"),
                $"has {reservoir.InTransit.Count} entries, but with 'travel: {reservoir.Travel}' it may have {reservoir.Travel} at most.");
        }
    }

    private int Add(string name, Ramp? ramp) => ramp is null ? -1 : Add(name, ramp.Initial ?? 0);

    private int Add(string name, double opening)
    {
        if (names.Contains(name))
            throw new ProblemException("reservoirs", $"two parts of the state would be called '{name}'. Rename a reservoir or a unit.");
        if (names.Count == MostStates)
            throw new ProblemException("reservoirs", $"the levels, steps of travel and ramps are more than the limit of {MostStates}.");
        names.Add(name);
        initial.Add(opening);
        return names.Count - 1;
    }
}
