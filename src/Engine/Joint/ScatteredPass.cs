using Sluice.Engine.Valuation;

namespace Sluice.Engine.Joint;

/// <summary>
/// Places the points afresh at every step. Value iteration reads their values off the fit; performance iteration runs them to the end.
/// </summary>
internal class ScatteredPass(JointDesign design) : JointPass(design)
{
    private readonly int[]? everyPath = design.Settings.Iteration == Iteration.Performance
        ? [.. Enumerable.Range(0, design.Paths.BlockSize)]
        : null;

    protected override void StepBack(Retreat retreat, Layer layer, Span<double> inventories, Span<double> values)
    {
        Place(retreat, layer, inventories);
        if (everyPath is null)
            retreat.Value(layer, inventories, values, alongPaths: false);
        else
            retreat.Resimulate(layer, inventories, values, everyPath.AsSpan(0, retreat.Later.Paths.Count));
    }
}
