namespace Sluice.Engine.Reservoirs;

/// <summary>
/// Reservoirs along one or more rivers, which sell at known prices or meet the demand of areas. At each step the inflows are seen, and
/// then everything is chosen. Formulas may read known factors, but not random ones.
/// </summary>
public sealed record ReservoirProblem : Problem
{
    /// <summary>The reservoirs, in any order.</summary>
    public required IReadOnlyList<Reservoir> Reservoirs { get; init; }

    /// <summary>A concave formula of the levels at step N, by their reservoirs' names. It adds to their own terminal values.</summary>
    public Quantity Terminal { get; init; }

    /// <summary>Planes, such as a longer study's cuts, of which the lowest adds to the terminal value too.</summary>
    public IReadOnlyList<TerminalCut> TerminalCuts { get; init; } = [];

    /// <summary>The areas whose demand is to be met.</summary>
    public IReadOnlyList<Area> Areas { get; init; } = [];

    /// <summary>The lines between the areas.</summary>
    public IReadOnlyList<Link> Links { get; init; } = [];

    /// <summary>The pumps between the reservoirs.</summary>
    public IReadOnlyList<Pump> Pumps { get; init; } = [];

    /// <summary>The shares, which sum to 1, of the parts of a step, such as peak and off-peak. By default a step is one block.</summary>
    public IReadOnlyList<double> Blocks { get; init; } = [];

    /// <summary>From 0 to 1: the correlation between the normal scores of any two inflows that have a distribution.</summary>
    public double InflowCorrelation { get; init; }

    internal override IEnumerable<string> OwnNames => base.OwnNames.Concat(Reservoirs.Select(reservoir => reservoir.NameInFormulas));
}

/// <summary>A reservoir and its turbines. Flows are volumes per step.</summary>
public sealed record Reservoir
{
    /// <summary>What other reservoirs, the joint terminal value and the results call it.</summary>
    public required string Name { get; init; }

    /// <summary>The reservoir downstream, if any.</summary>
    public string? To { get; init; }

    /// <summary>The reservoir that its spillway leads to, or <c>out</c> for none, if that is not <see cref="To"/>.</summary>
    public string? SpillTo { get; init; }

    /// <summary>The steps that its release and spill take to arrive.</summary>
    public int Travel { get; init; }

    /// <summary>What arrives downstream at steps 0, 1, ... from before the start.</summary>
    public IReadOnlyList<double> InTransit { get; init; } = [];

    /// <summary>The least level at steps 0 to N.</summary>
    public Quantity Min { get; init; }

    /// <summary>The greatest level at steps 0 to N.</summary>
    public required Quantity Max { get; init; }

    /// <summary>The opening level.</summary>
    public required double Initial { get; init; }

    /// <summary>The level that it must end with exactly, under every outcome, if any.</summary>
    public double? Final { get; init; }

    /// <summary>The natural inflow, without what reservoirs upstream let go. None by default.</summary>
    public Inflow Inflow { get; init; } = new();

    /// <summary>The least release through the turbines.</summary>
    public Quantity ReleaseMin { get; init; }

    /// <summary>The greatest release through the turbines. It may be left out if <see cref="ProductionPoints"/> end there.</summary>
    public Quantity? ReleaseMax { get; init; }

    /// <summary>How fast the release may change, if that is limited.</summary>
    public Ramp? Ramp { get; init; }

    /// <summary>The release plus spill that each step should have, if any.</summary>
    public SoftLimit? MinFlow { get; init; }

    /// <summary>The level that each step should end with, if any. Like <see cref="Min"/>, it may be given for steps 0 to N.</summary>
    public SoftLimit? MinLevel { get; init; }

    /// <summary>Whether water may bypass the turbines.</summary>
    public bool Spill { get; init; } = true;

    /// <summary>The cost per unit spilled.</summary>
    public Quantity SpillCost { get; init; }

    /// <summary>The energy from a step's release: a concave formula of <c>release</c>.</summary>
    public Quantity Production { get; init; } = "release";

    /// <summary>The same as a concave table, linear between its points. If there are any, they replace <see cref="Production"/>.</summary>
    public IReadOnlyList<ProductionPoint> ProductionPoints { get; init; } = [];

    /// <summary>What a unit of energy is paid, unless it has an <see cref="Area"/>.</summary>
    public Quantity Price { get; init; } = 1;

    /// <summary>The area that its energy goes to, if any.</summary>
    public string? Area { get; init; }

    /// <summary>The value at step N: a concave formula of <c>level</c>.</summary>
    public Quantity Terminal { get; init; }

    internal string NameInFormulas => string.Concat(Name.Select(c => FormulaParser.IsName($"_{c}") ? c : '_'));
}

/// <summary>The energy that a release gives.</summary>
public sealed record ProductionPoint(double Release, double Energy);

/// <summary>A least amount that may be missed, at a penalty for each unit short.</summary>
public sealed record SoftLimit(Quantity Least, Quantity Penalty);

/// <summary>Limits on how much a step's release or generation differs from that of the step before.</summary>
public sealed record Ramp
{
    /// <summary>The most that it may rise. Unlimited if null.</summary>
    public Quantity? Up { get; init; }

    /// <summary>The most that it may fall. Unlimited if null.</summary>
    public Quantity? Down { get; init; }

    /// <summary>What it was in the step before the start. If null, step 0 is free.</summary>
    public double? Initial { get; init; }
}

/// <summary>A plane over the final state, in money at the end.</summary>
/// <param name="Intercept">Its height where the state is 0.</param>
/// <param name="Slopes">By the name of a reservoir or of another part of the state. One that is left out is 0.</param>
/// <param name="IsFeasibilityCut">Whether it is no value but a limit: the final state must keep it at 0 or more.</param>
public sealed record TerminalCut(double Intercept, IReadOnlyDictionary<string, double> Slopes, bool IsFeasibilityCut = false);
