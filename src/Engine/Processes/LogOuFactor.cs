using Sluice.Engine.Formulas;

namespace Sluice.Engine.Processes;

/// <summary>d ln S = reversion (ln level − ln S) dt + volatility dW, with no Itô term.</summary>
public sealed record LogOuFactor(string Name, double Initial, Quantity Level, Quantity Reversion, Quantity Volatility) : Factor(Name);
