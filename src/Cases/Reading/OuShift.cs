using Sluice.Cases.Documents;
using Sluice.Engine.Formulas;
using Sluice.Engine.Processes;
using Sluice.Engine.Time;

namespace Sluice.Cases.Reading;

/// <summary>
/// The <c>shift</c> of an <c>ou</c> factor: a curve that is added to it. The sum is again an Ornstein-Uhlenbeck process, whose level leads
/// the curve by just enough to follow it exactly at every step. So every method takes it, and a policy reads the observed price itself.
/// </summary>
internal static class OuShift
{
    public static OuFactor Apply(OuFactor factor, Node? node, QuantityReader quantities)
    {
        if (node is null)
            return factor;
        TimeGrid time = quantities.Time;
        time.RequireYears(factor.Key);
        var scope = new Scope(time);
        BoundQuantity shift = scope.Bind(quantities.Read(node), node.Key);
        BoundQuantity level = scope.Bind(factor.Level, $"{factor.Key}.level"),
            reversion = scope.Bind(factor.Reversion, $"{factor.Key}.reversion");
        double[] levels = new double[time.Steps];
        for (int step = 0; step < time.Steps; step++)
        {
            double pull = 1 - Math.Exp(-reversion.At(step) * time.Length(step, TimeUnit.Year));
            double now = shift.At(step), next = step + 1 < time.Steps || shift.CoversEnd ? shift.At(step + 1) : now;
            levels[step] = pull > 1e-9 ? level.At(step) + now + ((next - now) / pull) : throw node.Fault("needs a reversion above 0.");
        }
        return factor with { Initial = factor.Initial + shift.At(0), Level = levels };
    }
}
