using Sluice.Engine.Hosting;
using Sluice.Engine.Operating;
using Sluice.Engine.Storage;
using Sluice.Engine.Valuation;
using Sluice.Engine.Vectors;

namespace Sluice.Engine.Joint;

/// <summary>
/// Denault, Simonato and Stentoft's method: a surface for each decision in the opening inventory, along forward-optimal paths that
/// may stray one move beyond the bounds at a penalty, and are then washed back to a random level within them.
/// </summary>
internal sealed class BackwashMethod : IMethod
{
    public string Name => "backwash";

    public string? Refusal(Job job) => BackwardBuiltPass.Refusal(job);

    public Plan Plan(Job job) => new JointPlan(
        new StorageModel((StorageProblem)job.Problem), job.Settings with { Method = Name, Iteration = Iteration.BackwardPaths },
        later: false, resimulated: 0, design => new Pass(design with { Space = design.Space.ByDecision() }, design.Space.Layers));

    public IOperator Open(StoredPolicy policy) => new StorageOperator(policy);

    private sealed class Pass(JointDesign design, int pointLayers) : BackwardBuiltPass(design)
    {
        protected override int PointLayers => pointLayers;

        protected override InventoryFunctions FunctionsAt(int step)
        {
            (double low, double high) = Bounds(step);
            Rates rates = Space.Model.Contract.Rates;
            return FunctionsOnGrid(step).Widened(low - rates.At(step, low).Inject, high + rates.At(step, high).Withdraw);
        }

        protected override void Coordinates(RowReach reach, int step, int layer, ReadOnlySpan<double> next, Span<double> coordinates) =>
            reach.Antecedents(step, (Mode)(layer % 3), next, coordinates);

        // Their equation (9): a volume beyond a bound forfeits its price.
        protected override void Penalise(Retreat retreat, int step, Panel frame, ReadOnlySpan<double> coordinates, Span<double> targets)
        {
            (double low, double high) = Bounds(step);
            ReadOnlySpan<double> prices = retreat.Prices(step, frame);
            for (int path = 0; path < targets.Length; path++)
                targets[path] -= Math.Abs(prices[path] * (coordinates[path] - double.ClampNative(coordinates[path], low, high)));
        }

        protected override void StepBack(Retreat retreat, Layer layer, Span<double> inventories, Span<double> values)
        {
            Span<double> levels = retreat.Scratch[3];
            FindOptimalAntecedents(retreat, layer, levels, beyondBounds: true);

            // A level that is outside already would stray a second move, so it is reassigned, as is one with no antecedent.
            (double low, double high) = Bounds(layer.Step);
            var later = new Layer(Space, layer.Step + 1, layer.Index);
            for (int path = 0; path < levels.Length; path++)
            {
                levels[path] = later.Holds(retreat.Later.Inventories[layer.Index, path]) ? levels[path] : double.NaN;
                inventories[path] = Math.Clamp(levels[path], low, high);
            }
            retreat.Scatter(layer, inventories);
            retreat.Value(layer, inventories, values, alongPaths: true);

            // A level outside is worth the bound's value, with the excess at its price, less the penalty.
            ReadOnlySpan<double> prices = retreat.Prices(layer.Step, retreat.Frame);
            for (int path = 0; path < levels.Length; path++)
            {
                double excess = prices[path] * (levels[path] - inventories[path]);
                if (!double.IsNaN(excess))
                    (inventories[path], values[path]) = (levels[path], values[path] + excess - Math.Abs(excess));
            }
        }
    }
}
