using Sluice.Engine.Formulas;

namespace Sluice.Engine.Processes;

/// <summary>S(t) = curve(t) exp(Σ σᵢ(t) Xᵢ(t) − ½ Var), so that the mean of S(t) is the curve.</summary>
public sealed record ForwardFactor(string Name, Quantity Curve, IReadOnlyList<Driver> Drivers) : Factor(Name);

/// <summary>One source of risk: dX = −reversion X dt + dW from X(0) = 0. It moves the log price by its signed volatility times X.</summary>
public sealed record Driver(string Name, Quantity Volatility, Quantity Reversion = default);
