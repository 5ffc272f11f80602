using Sluice.Engine.Formulas;

namespace Sluice.Engine.Processes;

/// <summary>A curve with no randomness.</summary>
public sealed record KnownFactor(string Name, Quantity Curve) : Factor(Name);
