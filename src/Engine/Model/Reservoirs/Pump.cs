namespace Sluice.Engine.Reservoirs;

/// <summary>Lifts water from one reservoir to another, where it arrives in the same step.</summary>
public sealed record Pump
{
    /// <summary>The reservoir that it draws from.</summary>
    public required string From { get; init; }

    /// <summary>The reservoir that it fills.</summary>
    public required string To { get; init; }

    /// <summary>The most that it lifts in a step.</summary>
    public required Quantity Max { get; init; }

    /// <summary>The energy that it uses for each unit of water.</summary>
    public Quantity Consumption { get; init; } = 1;

    /// <summary>What it pays for a unit of energy, unless it has an <see cref="Area"/>.</summary>
    public Quantity Price { get; init; } = 1;

    /// <summary>The area that its energy comes from, if any.</summary>
    public string? Area { get; init; }
}
