namespace Sluice.Engine.Reservoirs;

/// <summary>A reservoir policy in the user's terms: reservoirs by name, and inflows left out where the case knows them.</summary>
internal sealed class ReservoirOperator(ReservoirPolicy policy) : IOperator
{
    private readonly ReservoirSystem system = policy.System;
    private readonly Ledger ledger = policy.System.Ledger;

    public IReadOnlyList<string> Observables =>
        [.. Names.Where((_, i) => Enumerable.Range(0, system.Steps).Any(step => IsRandom(step, i)))];

    public ReservoirPolicy Policy => policy;

    private string[] Names => system.Network.Names;

    public IReadOnlyList<Reading> Decide(Situation situation)
    {
        int step = situation.Step;
        if (situation.Mode is not null)
            throw new SituationException(Input.Mode, "reservoirs have no modes.");
        double[] state =
            ByName(situation.Inventories, Input.Inventory, system.Layout.Names, "level", i => step == 0 ? system.Initial[i] : null);
        if (Array.FindIndex(state, system.Count, part => part < 0) is >= 0 and int negative)
            throw new SituationException(Input.Inventory, $"'{system.Layout.Names[negative]}' cannot be below 0.");
        ReservoirDecision decision = policy.Decide(step, state, Inflows(step, situation.Observed, Input.Observed));

        Reading Read(Series series, int k) => new(series.Reading(series.Labels[k]), decision.Cells[series.First + k]);
        Series[] byReservoir = [ledger.Releases, ledger.Spills, ledger.Levels, ledger.WaterValues];
        return
        [
            .. Names.SelectMany((_, i) => byReservoir.Select(series => Read(series, i))),
            .. system.Layout.Names.Select((name, i) => new Reading($"{name}_next", decision.Choice.NextState[i])).Skip(system.Count),
            .. ledger.All.Except(byReservoir).SelectMany(series => series.Labels.Select((_, k) => Read(series, k))),
            new("discounted_cash", decision.Choice.Cash),
            new("limits", Word: BacktestTable.Word(decision.Choice.Compliance)),
        ];
    }

    public Backtest Backtest(IReadOnlyDictionary<string, double[]> history, CancellationToken cancellation)
    {
        Dictionary<string, double> Observed(int step) => history.ToDictionary(series => series.Key, series => series.Value[step]);
        double[][] inflows = [.. Enumerable.Range(0, system.Steps).Select(step => Inflows(step, Observed(step), Input.Series))];
        List<ReservoirDecision> decisions = [];
        double[] state = system.Initial;
        for (int step = 0; step < system.Steps; step++)
        {
            cancellation.ThrowIfCancellationRequested();
            decisions.Add(policy.Decide(step, state, inflows[step]));
            state = decisions[^1].Choice.NextState;
        }

        Table steps = BacktestTable.Of(system, inflows, decisions);
        double earned = decisions.Sum(decision => decision.Choice.Cash) + system.TerminalValueAt(state);
        Result best = PerfectForesight(inflows, cancellation);
        return new Backtest(earned, best.Value, steps) { Bound = best.UpperBound };
    }

    private bool IsRandom(int step, int i) =>
        Array.Exists(system.Inflows.Outcomes[step], outcome => outcome[i] != system.Inflows.Outcomes[step][0][i]);

    private double[] Inflows(int step, IReadOnlyDictionary<string, double> given, Input input) =>
        ByName(given, input, Names, "inflow", i => IsRandom(step, i) ? null : system.Inflows.Outcomes[step][0][i]);

    private Result PerfectForesight(double[][] inflows, CancellationToken cancellation)
    {
        Reservoir Known(Reservoir reservoir, int i) =>
            reservoir with { Inflow = new Inflow { Mean = Array.ConvertAll(inflows, step => step[i]) } };
        try
        {
            ReservoirProblem known = system.Problem with { Reservoirs = [.. system.Problem.Reservoirs.Select(Known)] };
            ReservoirPlan plan = SddpAlgorithm.Plan(new Job(known, new Settings()));
            MemoryLimit.RequireHere(plan.EstimatedBytes);
            return plan.Run(new Workers(1, cancellation), null, []);
        }
        catch (ProblemException fault)
        {
            throw new ProblemException("history", $"not even perfect foresight meets the case's limits on these inflows: {fault.Cause}");
        }
    }

    private double[] ByName(IReadOnlyDictionary<string, double> given, Input input, string[] names, string what, Func<int, double?> known)
    {
        if (given.Keys.FirstOrDefault(name => !names.Contains(name) && !(name == "" && Names.Length == 1)) is { } stranger)
        {
            throw stranger == ""
                ? new SituationException(input, $"say whose {what} it is.", wanted: names[0])
                : new SituationException(input, $"there is no reservoir '{stranger}'. {Spelling.Suggest(stranger, names)}");
        }
        double Of(string name, int i)
        {
            if (given.TryGetValue(name, out double value) || (i == 0 && given.TryGetValue("", out value)))
                return ValueRange.Finite.Require(value, name);
            string subject = i < Names.Length ? $"the {what} of '{name}'" : $"'{name}', which the last decision gave as '{name}_next',";
            return known(i) ?? throw new SituationException(input, $"{subject} is needed.", wanted: name);
        }
        return [.. names.Select(Of)];
    }
}
