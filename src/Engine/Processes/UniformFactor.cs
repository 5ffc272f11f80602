using Sluice.Engine.Formulas;

namespace Sluice.Engine.Processes;

/// <summary>Independent draws between a low and a high, after an initial value at step 0.</summary>
public sealed record UniformFactor(string Name, double Initial, Quantity Low, Quantity High) : Factor(Name);
