using Sluice.Engine.Formulas;

namespace Sluice.Engine.Processes;

/// <summary>Ornstein-Uhlenbeck: dS = reversion (level − S) dt + volatility dW. It may be negative.</summary>
public sealed record OuFactor(string Name, double Initial, Quantity Level, Quantity Reversion, Quantity Volatility) : Factor(Name);
