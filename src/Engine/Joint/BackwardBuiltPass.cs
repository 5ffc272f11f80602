using Sluice.Engine.Storage;
using Sluice.Engine.Valuation;

namespace Sluice.Engine.Joint;

/// <summary>A pass that extends each path's inventories backward, so that the cash which the path earns later can be used again.</summary>
internal abstract class BackwardBuiltPass(JointDesign design) : JointPass(design)
{
    public static string? Refusal(Job job) => job.Problem is not StorageProblem problem ? "it values 'storage' cases"
        : problem.Cap is not null ? "it builds inventory paths backward, and cannot tell how much of a 'cap' they have used"
        : job.Settings.Iteration == Iteration.Value ? "it regresses the cash along its paths, so it has no value iteration" : null;

    /// <summary>
    /// For each path, an inventory from which the fitted policy's own decision leads to the path's next point: one at random if there
    /// are several, and NaN if there is none. With <paramref name="beyondBounds"/>, one outside the bounds counts if the policy takes its mode at the bound.
    /// </summary>
    protected void FindOptimalAntecedents(Retreat retreat, Layer layer, Span<double> inventories, bool beyondBounds)
    {
        Span<double> candidates = retreat.Scratch[0], tried = retreat.Scratch[1], found = retreat.Scratch[2];
        ReadOnlySpan<double> draws = retreat.Draws(layer.Step, Retreat.ModeDraw);
        (double low, double high) = Bounds(layer.Step);
        inventories.Fill(double.NaN);
        found.Clear();
        foreach (Mode mode in CashFlows.Modes)
        {
            retreat.Antecedents(layer, mode, candidates);
            for (int path = 0; path < tried.Length; path++)
                tried[path] = beyondBounds ? Math.Clamp(candidates[path], low, high) : candidates[path];
            retreat.Decide(layer, tried);
            for (int path = 0; path < tried.Length; path++)
            {
                bool outside = Math.Abs(candidates[path] - tried[path]) > Space.Model.Contract.Tolerance;
                if (!(outside ? mode != Mode.Idle && retreat.ModeOf(path) == mode : retreat.Joins(path)) || !layer.Holds(tried[path]))
                    continue;

                // The second of them replaces the first with a chance of a half, and the third either with a chance of a third.
                found[path]++;
                if (found[path] == 1 || (found[path] == 2 ? (int)(6 * draws[path]) % 2 == 0 : draws[path] < 1.0 / 3))
                    inventories[path] = candidates[path];
            }
        }
    }

    protected (double Low, double High) Bounds(int step) => (Space.Grids[step].Nodes[0], Space.Grids[step].Nodes[^1]);
}
