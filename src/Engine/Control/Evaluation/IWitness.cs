using Sluice.Engine.Control.Deciding;

namespace Sluice.Engine.Control.Evaluation;

/// <summary>Keeps additive tallies of what a fleet does.</summary>
internal interface IWitness
{
    int Length { get; }

    /// <summary>Adds a fleet's first so many paths, once each step's choice is made and again at the end.</summary>
    void Observe(Fleet fleet, int paths, Span<double> tallies);
}
