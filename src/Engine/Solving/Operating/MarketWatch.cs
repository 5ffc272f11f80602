namespace Sluice.Engine.Solving;

/// <summary>
/// Follows a real market through a model's eyes: turns observed values into a frame, every column of it alike. A factor's value reveals
/// one state, so a factor with several drivers needs all but one of them observed too, each as <c>factor.driver</c>.
/// </summary>
/// <param name="input">What supplies the observations, for messages.</param>
internal sealed class MarketWatch(Market market, Input input)
{
    private Panel frame = market.FirstFrame(Simd.Widest);
    private Panel spare = market.NewFrame(Simd.Widest);
    private int step = market.First;

    /// <summary>The fewest names that reveal every state.</summary>
    public IReadOnlyList<string> Needed => [.. market.Processes.Index().Where(factor => factor.Item.IsRandom && !factor.Item.IsDerived)
        .SelectMany(factor => Drivers(factor.Item).Skip(1).Prepend(market.Names[factor.Index]))];

    /// <summary>Every name that may be observed.</summary>
    public IEnumerable<string> Known => market.Names.Concat(market.Processes.SelectMany(Drivers));

    /// <summary>The frame at a step, no earlier than the last one asked for. It holds until the next call.</summary>
    public Panel At(int wanted, IReadOnlyDictionary<string, double> observed)
    {
        if (wanted > step + 1 && market.Processes.FirstOrDefault(process => process.FollowsItsValues) is { } follower)
        {
            throw new SituationException(input, $"'{market.Names[follower.ValueRow]}' has 'model: history', whose state one value does not "
                + "give. For a store, run 'sluice decide' on the case itself, with its history brought up to date.");
        }

        // With no shocks, whatever is not random follows its own course.
        for (; step < wanted; step++)
        {
            market.ShocksOf(spare).Clear();
            market.Advance(step, frame, spare);
            (frame, spare) = (spare, frame);
        }
        foreach ((int factor, FactorProcess process) in market.Processes.Index())
        {
            if (step == market.Time.Steps && !market.CoversEnd(factor))
                continue;
            string name = market.Names[factor];
            double? value = observed.TryGetValue(name, out double given) ? ValueRange.Finite.Require(given, name) : null;
            if (process.FollowsItsValues)
                Follow(factor, process, value);
            else if (process.IsRandom && !process.IsDerived && step > 0)
                Reveal(factor, process, value, observed);
            frame[factor].Fill(value ?? Value(factor, process));
        }
        return frame;
    }

    /// <summary>The frames along a history by name and step, to be asked for in order. Its last value holds at the end.</summary>
    public Func<int, Panel> Along(IReadOnlyDictionary<string, double[]> history)
    {
        Dictionary<string, double> observed = [];
        return wanted =>
        {
            foreach ((string name, double[] values) in history)
                observed[name] = values[Math.Min(wanted, values.Length - 1)];
            return At(wanted, observed);
        };
    }

    private static string[] Drivers(FactorProcess process) =>
        process is { Initial.Count: > 1, FollowsItsValues: false }
            ? [.. process.Shocks.Take(process.Initial.Count).Select(shock => shock.Name!)]
            : [];

    // A market that starts after step 0 starts from a price that it has seen.
    private void Follow(int factor, FactorProcess process, double? value)
    {
        double shape = market.Shape(factor, step);
        if (shape != 0 && (step > market.First || step == 0))
            process.Follow(step, spare, frame, (value ?? throw Unobserved(factor)) / shape);
    }

    private void Reveal(int factor, FactorProcess process, double? value, IReadOnlyDictionary<string, double> observed)
    {
        string name = market.Names[factor];
        string[] drivers = Drivers(process);
        List<int> hidden = [];
        for (int i = 0; i < process.Initial.Count; i++)
        {
            if (drivers.Length > 0 && observed.TryGetValue(drivers[i], out double state))
                frame[process.FirstState + i].Fill(ValueRange.Finite.Require(state, drivers[i]));
            else
                hidden.Add(i);
        }
        if (hidden.Count > 1)
        {
            throw new SituationException(input,
                $"'{name}' has {drivers.Length} drivers, and its value reveals only one. "
                + $"Give it with all but one of {string.Join(", ", drivers)}: "
                + "each is that driver's X, which is 0 at the start and can be filtered from the moves of the forward curve.");
        }

        // Where every driver is given and the value too, the first driver yields to the value.
        if (hidden.Count == 0 && value is not null)
            hidden.Add(0);
        if (hidden is not [int only])
            return;
        if (value is not { } target)
            throw Unobserved(factor);

        double Miss(double state)
        {
            frame[process.FirstState + only].Fill(state);
            return Value(factor, process) - target;
        }

        double usual = frame[process.FirstState + only, 0];
        double? found = process.DiscreteStates is int count and > 0
            ? Enumerable.Range(0, count).MinBy(state => Math.Abs(Miss(state)))
            : Solve(Miss, usual);
        if (found is null)
        {
            throw new SituationException(input,
                $"the model of '{name}' cannot give {target} at {market.Time.Describe(step)}. A log-normal price cannot change sign.");
        }
        Miss(found.Value);
    }

    // The value rises or falls with the state. Where it does neither, as under a shape of 0, the state stays as it is.
    private static double? Solve(Func<double, double> miss, double usual)
    {
        double atUsual = miss(usual);
        double unit = Math.Max(1, Math.Abs(usual));
        if (atUsual == 0 || miss(usual + unit) == atUsual)
            return usual;
        bool rises = miss(usual + unit) > atUsual;
        bool isBelow = atUsual < 0;
        double toward = rises == isBelow ? 1 : -1;
        for (double reach = unit / 64; reach < 1e30; reach *= 2)
        {
            double far = usual + (toward * reach);
            double atFar = miss(far);
            if (isBelow ? atFar > 0 : atFar < 0)
                return Roots.Between(miss, Math.Min(usual, far), Math.Max(usual, far));
        }
        return null;
    }

    private SituationException Unobserved(int factor) =>
        new(input, $"the value of '{market.Names[factor]}' at {market.Time.Describe(step)} is needed.", wanted: market.Names[factor]);

    private double Value(int factor, FactorProcess process)
    {
        process.Observe(step, frame, frame[factor]);
        return frame[factor, 0] * market.Shape(factor, step);
    }
}
