namespace Sluice.Engine.Storage;

/// <summary>
/// Nodes along the unreserved part of a throughput allowance, from none to the most that the rest of the period could use.
/// Leaving the reserve out makes every pair of inventory and level feasible.
/// </summary>
internal sealed class AllowanceLevels
{
    // An allowance within this share of a cell of a level is on it.
    private const double OnLevel = 1e-9;
    private readonly Allowance allowance;
    private readonly double[] spans;
    private readonly bool even;

    public AllowanceLevels(StorageModel model, int count)
    {
        allowance = model.Feasible.Allowance!;
        Contract contract = model.Contract;
        Count = count;

        // Over more than four cycles, most of the value bends at a small share of what could be used, so the levels crowd there.
        even = allowance.Cap <= 4 * contract.WorkingVolume;
        spans = new double[model.Steps + 1];
        double usable = 0;
        for (int step = model.Steps - 1; step >= 0; step--)
        {
            if (allowance.Renews(step + 1))
                usable = 0;

            // Injecting spends allowance too where it adds to the reserve.
            double fastest = contract.Knots(step, contract.Min[step], contract.Max[step])
                .Select(knot => contract.Rates.At(step, knot))
                .Max(reach => Math.Max(reach.Inject, reach.Withdraw));
            usable += Math.Min(contract.WorkingVolume, fastest);
            spans[step] = even ? allowance.Cap : Math.Min(allowance.Cap, usable);
        }
    }

    public int Count { get; }

    /// <summary>Whether the same moves at two steps lead between the same levels.</summary>
    public bool AreAlike(int step, int other) =>
        allowance.IsAlike(step, other) && spans[step] == spans[other] && spans[step + 1] == spans[other + 1];

    /// <summary>The whole allowance at a level and an inventory.</summary>
    public double AllowanceAt(int step, int level, double inventory)
    {
        double share = (double)level / (Count - 1);
        return allowance.Reserved(step, inventory) + (spans[step] * (even ? share : share * share));
    }

    public (int Level, double Weight) Locate(int step, double left, double inventory)
    {
        double share = spans[step] > 0 ? Math.Clamp((left - allowance.Reserved(step, inventory)) / spans[step], 0, 1) : 0;
        double scaled = share * (Count - 1) * (even ? 1 : Count - 1);
        int level = (int)((even ? scaled : Math.Sqrt(scaled)) + OnLevel);
        double weight = even ? scaled - level : (scaled - (level * level)) / ((2 * level) + 1);
        return (level, weight < OnLevel ? 0 : weight);
    }
}
