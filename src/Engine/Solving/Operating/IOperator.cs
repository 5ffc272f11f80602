namespace Sluice.Engine.Solving;

/// <summary>A stored policy at work. What it cannot take is a <see cref="SituationException"/>.</summary>
internal interface IOperator
{
    /// <summary>The series that a backtest needs: the random factors, or the reservoirs whose inflows are random.</summary>
    IReadOnlyList<string> Observables { get; }

    /// <summary>The action to take, as named figures in the order to show them.</summary>
    IReadOnlyList<Reading> Decide(Situation situation);

    /// <summary>Runs the policy over a history, which has a value for each step and one more if it covers the end.</summary>
    Backtest Backtest(IReadOnlyDictionary<string, double[]> history, CancellationToken cancellation);
}

/// <summary>A figure with a snake_case name: a number, a word or a table.</summary>
internal sealed record Reading(string Name, double? Number = null, string? Word = null)
{
    public Reading(Table table) : this(table.Name) => Table = table;

    public Table? Table { get; }
}

/// <summary>What a policy earned over a history, beside the best schedule found with the history known, in money at the start.</summary>
internal sealed record Backtest(double Earned, double PerfectForesight, Table Steps)
{
    /// <summary>What no schedule can pass, where that is known.</summary>
    public double? Bound { get; init; }

    /// <summary>In a walk forward, what the model expected each window to earn before it began, in all.</summary>
    public double? Predicted { get; init; }

    /// <summary>In a walk forward, the baselines, and the earnings by month.</summary>
    public IReadOnlyList<Table> Tables { get; init; } = [];

    /// <summary>Whether the model was fitted to some of the prices that it was run over.</summary>
    public bool IsInSample { get; init; }

    /// <summary>Whether the bound proves it to be the optimum, within the gap that reservoirs on curves are solved to.</summary>
    public bool IsOptimum => Bound - PerfectForesight <= 1e-5 * Math.Max(1, Math.Abs(PerfectForesight));

    /// <summary>Some earnings as a share of perfect foresight's, if those are above 0.</summary>
    public double? Share(double earned) => PerfectForesight > 0 ? earned / PerfectForesight : null;
}
