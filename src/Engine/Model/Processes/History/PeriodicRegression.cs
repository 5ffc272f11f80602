namespace Sluice.Engine.Processes;

/// <summary>
/// A regression for each phase, shrunk toward the one that pools them by James and Stein's rule: phases keep their own weights only as
/// far as those differ by more than noise would make them.
/// </summary>
/// <param name="staysPositive">Whether no state may have a negative weight, by which a high price would lead to one below 0.</param>
internal sealed class PeriodicRegression(int phases, bool staysPositive)
{
    // So many rows' worth of the pooled fit keep a short history's phases from fitting their every row.
    private const double PriorRows = 2 * Autoregression.Terms;

    private readonly NormalEquations[] byPhase = [.. Enumerable.Range(0, phases).Select(_ => new NormalEquations(Autoregression.Terms))];

    public void Add(int phase, ReadOnlySpan<double> row, double target, double weight) => byPhase[phase].Add(row, target, weight);

    /// <summary>The weights by phase.</summary>
    public double[][] Solve()
    {
        var all = new NormalEquations(Autoregression.Terms);
        foreach (NormalEquations phase in byPhase)
            all.Add(phase, 1);
        int notNegative = staysPositive ? Autoregression.Terms - 1 : 0;
        double[] pooled = all.Solve(notNegative);

        double[][] own = new double[phases][];
        double evidence = 0;
        foreach ((int phase, NormalEquations equations) in byPhase.Index())
        {
            var steadied = new NormalEquations(Autoregression.Terms);
            steadied.Add(equations, 1);
            steadied.Add(all, PriorRows / Math.Max(1, all.Rows));
            own[phase] = steadied.Solve(notNegative);
            double left = equations.SquaredErrors(own[phase]);
            if (left > 0)
                evidence += (equations.SquaredErrors(pooled) - left) / left * Math.Max(0, equations.Rows - Autoregression.Terms);
        }

        double kept = evidence > 0 ? Math.Max(0, 1 - ((phases - 1) * Autoregression.Terms / evidence)) : 0;
        return Array.ConvertAll(own, weights => pooled.Zip(weights, (shared, one) => shared + (kept * (one - shared))).ToArray());
    }
}
