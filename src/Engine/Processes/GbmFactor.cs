using Sluice.Engine.Formulas;

namespace Sluice.Engine.Processes;

/// <summary>Geometric Brownian motion: dS/S = drift dt + volatility dW.</summary>
public sealed record GbmFactor(string Name, double Initial, Quantity Drift, Quantity Volatility) : Factor(Name);
