using Sluice.Engine.Valuation;

namespace Sluice.Engine.Evaluation;

/// <summary>The parts of a <see cref="Result"/> that several stages add to.</summary>
internal sealed class Findings
{
    public Dictionary<string, double> Figures { get; } = [];

    public List<Table> Tables { get; } = [];

    public List<string> Notes { get; } = [];
}
