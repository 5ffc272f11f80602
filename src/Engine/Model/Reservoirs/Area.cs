namespace Sluice.Engine.Reservoirs;

/// <summary>
/// A part of a power system, in which hydro + thermal + deficit + imports − exports − pumping = demand. Amounts are energy per step.
/// An area with only a name is a hub.
/// </summary>
public sealed record Area
{
    /// <summary>What reservoirs, pumps, links and the results call it.</summary>
    public required string Name { get; init; }

    /// <summary>The energy that it needs in each step. An entry by block is multiplied by the block's share.</summary>
    public Quantity Demand { get; init; }

    /// <summary>Its units other than the reservoirs' turbines, in any order.</summary>
    public IReadOnlyList<ThermalUnit> Thermal { get; init; } = [];

    /// <summary>What it costs to leave demand unserved. Demand that no tier covers must be met.</summary>
    public IReadOnlyList<DeficitTier> Deficit { get; init; } = [];
}

/// <summary>A generator with a cost for each unit of energy.</summary>
public sealed record ThermalUnit
{
    /// <summary>What overrides and its ramp's state call it, if anything.</summary>
    public string? Name { get; init; }

    /// <summary>The heading, such as gas or nuclear, that results sum its generation under.</summary>
    public string Kind { get; init; } = "thermal";

    /// <summary>The least that it generates in a step.</summary>
    public Quantity Min { get; init; }

    /// <summary>The most that it generates in a step. Unlimited if null.</summary>
    public Quantity? Max { get; init; }

    /// <summary>The cost of a unit of energy.</summary>
    public Quantity Cost { get; init; }

    /// <summary>How fast its generation may change, if that is limited.</summary>
    public Ramp? Ramp { get; init; }
}

/// <summary>Up to a share of an area's demand may go unserved, at a cost for each unit.</summary>
public sealed record DeficitTier(Quantity Share, Quantity Cost);

/// <summary>A line that carries energy one way between two areas.</summary>
public sealed record Link
{
    /// <summary>The area that exports.</summary>
    public required string From { get; init; }

    /// <summary>The area that imports.</summary>
    public required string To { get; init; }

    /// <summary>The most that it carries in a step. Unlimited if null.</summary>
    public Quantity? Max { get; init; }

    /// <summary>The cost of each unit carried.</summary>
    public Quantity Cost { get; init; }
}
