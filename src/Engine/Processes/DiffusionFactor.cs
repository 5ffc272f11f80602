using Sluice.Engine.Formulas;

namespace Sluice.Engine.Processes;

/// <summary>Euler steps of dS = drift dt + volatility dW. Both may read any factor, each before its shape.</summary>
public sealed record DiffusionFactor(string Name, double Initial, Quantity Drift, Quantity Volatility) : Factor(Name);
