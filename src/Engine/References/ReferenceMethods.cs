using Sluice.Engine.Hosting;
using Sluice.Engine.Valuation;

namespace Sluice.Engine.References;

/// <summary>The optimum of a one-factor store, by dynamic programming on a Markov chain (Denault, Simonato and Stentoft, appendix A).</summary>
internal sealed class LatticeMethod : IMethod
{
    public string Name => "lattice";

    public string? Refusal(Job job) => ReferencePlan.Refusal(job, needsDiffusion: false);

    public Plan Plan(Job job) => new ReferencePlan(job, new Settings { Method = Name }, (market, axis, nodes) => new LatticeChain(market, axis, nodes));
}

/// <summary>The same optimum from the quasi-variational inequality (Carmona and Ludkovski, section 3.1), semi-Lagrangian in the inventory.</summary>
internal sealed class FiniteDifferenceMethod : IMethod
{
    private const int DefaultSubsteps = 4;

    public string Name => "finite-difference";

    public string? Refusal(Job job) => ReferencePlan.Refusal(job, needsDiffusion: true);

    public Plan Plan(Job job)
    {
        // A short horizon has few steps over which the scheme's error can average out, and time to spare.
        int substeps = job.Settings.Substeps ?? Math.Max(DefaultSubsteps, 256 / job.Problem.Time.Steps);
        return new ReferencePlan(job, new Settings { Method = Name, Substeps = substeps }, (market, axis, nodes) => new DifferenceChain(market, axis, nodes, substeps));
    }
}
