namespace Sluice.Engine.Storage;

/// <summary>
/// The optimum of a one-factor store: by dynamic programming on a Markov chain (Denault, Simonato and Stentoft, appendix A), or by finite
/// differences on the quasi-variational inequality (Carmona and Ludkovski, section 3.1), semi-Lagrangian in the inventory.
/// </summary>
internal sealed class ReferenceMethod(bool byDifferences) : IMethod
{
    public string Name => byDifferences ? "finite-difference" : "lattice";

    public string Kind => Problem.StorageKind;

    public string[] Uses => byDifferences
        ? [nameof(Settings.Nodes), nameof(Settings.PriceNodes), nameof(Settings.Substeps)]
        : [nameof(Settings.Nodes), nameof(Settings.PriceNodes)];

    public string? Refusal(Job job)
    {
        if (job.Problem is StorageProblem { Auction: not null })
            return Periods.Refusal;
        var market = new Market(job.Problem);
        if (market.WhyNoShocks is { } obstacle)
            return obstacle;
        FactorProcess[] random = FactorAxis.Sources(market);
        int states = random.Sum(process => process.Initial.Count);
        if (states > 1)
            return $"it needs a one-factor model, and this one has {states} random factors or drivers";
        bool diffuses = random.All(process => process.IsGaussian);
        return byDifferences && !diffuses ? "it needs a factor that diffuses, with no jumps, regimes or independent draws" : null;
    }

    public Plan Plan(Job job)
    {
        // A short horizon has few steps over which the error of differences can average out, and time to spare.
        int steps = job.Problem.Time.Steps;
        int? substeps = byDifferences ? job.Settings.Substeps ?? Math.Clamp(256 / steps, 4, 16) : null;
        int priceNodes = byDifferences && steps < 100 ? 256 : 128;
        return new ReferencePlan(job, new Settings { Method = Name, PriceNodes = priceNodes, Substeps = substeps });
    }
}
