using Sluice.Engine.Formulas;

namespace Sluice.Engine.Processes;

/// <summary>Ornstein-Uhlenbeck: dS = reversion (level − S) dt + volatility dW. It may be negative.</summary>
public sealed record OuFactor(string Name, double Initial, Quantity Level, Quantity Reversion, Quantity Volatility) : Factor(Name)
{
    /// <summary>Jumps in the value, if any.</summary>
    public Jumps? Jumps { get; init; }

    internal override Process Bind(FactorContext context)
    {
        BoundQuantity level = context.Bind(Level, "level");
        GaussianState price = GaussianState.Reverting(context, Name, context.Require(Initial, "initial"), step => level.At(step), Reversion, Volatility);
        return JumpProcess.Around(context, price, exponential: false, Jumps);
    }
}
