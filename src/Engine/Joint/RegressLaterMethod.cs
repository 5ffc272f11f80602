using Sluice.Engine.Hosting;
using Sluice.Engine.Operating;
using Sluice.Engine.Processes;
using Sluice.Engine.Storage;
using Sluice.Engine.Valuation;

namespace Sluice.Engine.Joint;

/// <summary>Balata and Palczewski's method: fit the value at the next step, and take the fit's conditional mean without sampling.</summary>
internal sealed class RegressLaterMethod : IMethod
{
    public string Name => "regress-later";

    public string? Refusal(Job job) => job.Problem is not StorageProblem ? "it values 'storage' cases"
        : new Market(job.Problem).WhyNoShocks
        ?? (job.Settings.Iteration == Iteration.BackwardPaths ? BackwardBuiltPass.Refusal(job) : null);

    public Plan Plan(Job job)
    {
        var model = new StorageModel((StorageProblem)job.Problem);
        Settings settings = job.Settings with { Method = Name, Iteration = job.Settings.Iteration ?? Iteration.Value };
        return settings.Iteration == Iteration.BackwardPaths
            ? new JointPlan(model, settings, later: true, resimulated: 0.25, design => new Constructed(design))
            : new JointPlan(model, settings, later: true, settings.Iteration == Iteration.Performance ? 1 : 0, design =>
            new ScatteredPass(design));
    }

    public IOperator Open(StoredPolicy policy) => new StorageOperator(policy);

    // Their section 4.3: a path with no optimal antecedent is broken, put anywhere, and simulated to the end again.
    private sealed class Constructed(JointDesign design) : BackwardBuiltPass(design)
    {
        protected override void StepBack(Retreat retreat, Layer layer, Span<double> inventories, Span<double> values)
        {
            inventories.Fill(double.NaN);
            FindOptimalAntecedents(retreat, layer, CashFlows.Modes, beyondBounds: false, inventories);
            Span<int> broken = stackalloc int[retreat.Later.Paths.Count];
            int count = 0;
            for (int path = 0; path < broken.Length; path++)
            {
                if (double.IsNaN(inventories[path]))
                    broken[count++] = path;
            }
            retreat.Scatter(layer, inventories);
            retreat.Value(layer, inventories, values, alongPaths: true);
            retreat.Resimulate(layer, inventories, values, broken[..count]);
        }
    }
}
