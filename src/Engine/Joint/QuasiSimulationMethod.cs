using Sluice.Engine.Storage;
using Sluice.Engine.Valuation;

namespace Sluice.Engine.Joint;

/// <summary>
/// Carmona and Ludkovski's bivariate least squares: guess each path's decision and step its inventory back along it. Where the guess
/// proves right the path keeps its own cash, and elsewhere its value is read off the fit.
/// </summary>
internal sealed class QuasiSimulationMethod() : JointMethod("quasi-simulation")
{
    protected override Iteration? OwnIteration => Iteration.BackwardPaths;

    public override JointPass CreatePass(JointDesign design) => new Pass(design);

    protected override string? Refusal(StorageProblem problem, Iteration? iteration) => BackwardBuiltPass.Refusal(problem, iteration);

    private sealed class Pass(JointDesign design) : BackwardBuiltPass(design)
    {
        // The paper leaves the guess open. It is the decision that the policy would take if the inventory were already the next one.
        protected override void StepBack(Retreat retreat, Layer layer, Span<double> inventories, Span<double> values)
        {
            foreach (Mode mode in CashFlows.Modes)
                retreat.Antecedents(layer, mode, retreat.Scratch[(int)mode]);
            retreat.Decide(layer, retreat.Later.Inventories[layer.Index]);
            ReadOnlySpan<double> draws = retreat.Draws(layer.Step, Retreat.ShuffleDraw);
            for (int path = 0; path < inventories.Length; path++)
                inventories[path] = draws[path] < Shuffled ? double.NaN : retreat.Scratch[(int)retreat.ModeOf(path), path];
            retreat.Scatter(layer, inventories);
            retreat.Value(layer, inventories, values, alongPaths: true);
        }
    }
}
