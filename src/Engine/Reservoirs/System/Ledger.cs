namespace Sluice.Engine.Reservoirs;

/// <summary>The lines of the statement.</summary>
internal enum Account
{
    Sales,
    Pumping,
    Thermal,
    Deficit,
    Links,
    Spill,
    MinFlow,
    MinLevel,
    Terminal,
}

/// <summary>A decision of a stage, and how it is reported.</summary>
/// <param name="Owner">The reservoir that its cash belongs to or, counting on from those, the area.</param>
/// <param name="Postings">The cells of the <see cref="Ledger"/> that each unit of it adds to.</param>
internal sealed record PostedDecision(PiecewiseLinear Term, Coefficient[] Column, Account Account, int Owner, Coefficient[] Postings)
    : StageDecision(Term, Column);

/// <summary>A run of the ledger's cells, which becomes one table.</summary>
/// <param name="Labels">For each cell, its entries under the headings. In a case with blocks the last may be the block.</param>
/// <param name="Reading">What <c>decide</c> calls a cell, given its labels.</param>
internal sealed record Series(string Table, int First, string[] Headings, string[][] Labels, Func<string[], string> Reading)
{
    /// <summary>Whether its table also gives the share of paths on which a cell is above 0.</summary>
    public bool IsEvent { get; init; }

    /// <summary>The first cell with these leading labels.</summary>
    public int Find(params string[] labels) => First + Array.FindIndex(Labels, own => own.AsSpan(0, labels.Length).SequenceEqual(labels));
}

/// <summary>Everything that is reported of one step, as a row of cells.</summary>
internal sealed class Ledger
{
    public const string Hydro = "hydro", FlowLimit = "min_flow", LevelLimit = "min_level";

    private readonly ReservoirSystem system;
    private readonly List<Series> all = [];

    public Ledger(ReservoirSystem system)
    {
        this.system = system;
        string[] names = system.Network.Names;
        PowerSystem power = system.Power;
        string[] areas = power.Areas;
        string[][] reservoirs = Array.ConvertAll(names, name => new[] { name });
        Levels = Add("levels", ["reservoir"], reservoirs, own => $"{own[0]}_next_level");
        Releases = Add("releases", ["reservoir"], reservoirs, own => $"{own[0]}_release");
        Spills = Add("spills", ["reservoir"], reservoirs, own => $"{own[0]}_spill");
        WaterValues = Add("water_values", ["reservoir"], reservoirs, own => $"{own[0]}_water_value");
        BlockReleases = AddByBlock("block_releases", ["reservoir"], power.Shares.Length > 1 ? reservoirs : [], own => $"{own[0]}_release");

        string[][] pumps = Array.ConvertAll(power.Pumps, pump => new[] { names[pump.From], names[pump.To] });
        Pumping = AddByBlock("pumping", ["from", "to"], pumps, own => $"{own[0]}_to_{own[1]}_pumped");
        string[][] limits = [.. names.SelectMany((name, i) => LimitsOf(system.Plants[i]).Select(limit => new[] { name, limit }))];
        Penalties = Add("penalties", ["reservoir", "limit"], limits, own => $"{own[0]}_{own[1]}_penalty", isEvent: true);

        string[][] byArea = Array.ConvertAll(areas, area => new[] { area });
        MarginalCosts = AddByBlock("marginal_costs", ["area"], byArea, own => $"{own[0]}_marginal_cost");
        string[][] kinds = [.. areas.SelectMany((area, a) => KindsIn(a).Select(kind => new[] { area, kind }))];
        Generation = Add("generation", ["area", "kind"], kinds, own => $"{own[0]}_{own[1]}");
        string[][] unserved = [.. byArea.Where((_, a) => HasDemand(a))];
        Deficits = Add("deficits", ["area"], unserved, own => $"{own[0]}_deficit", isEvent: true);
        string[][] links = Array.ConvertAll(power.Lines, line => new[] { areas[line.From], areas[line.To] });
        LinkFlows = AddByBlock("link_flows", ["from", "to"], links, own => $"{own[0]}_to_{own[1]}_flow");
    }

    public static int Accounts { get; } = Enum.GetValues<Account>().Length;

    /// <summary>Those that have any cells.</summary>
    public IReadOnlyList<Series> All => all;

    public int Cells { get; private set; }

    /// <summary>At the step's end.</summary>
    public Series Levels { get; }

    public Series Releases { get; }

    public Series Spills { get; }

    /// <summary>In money at the start.</summary>
    public Series WaterValues { get; }

    public Series BlockReleases { get; }

    public Series Pumping { get; }

    /// <summary>In the step's own money, as marginal costs are.</summary>
    public Series Penalties { get; }

    public Series MarginalCosts { get; }

    public Series Generation { get; }

    public Series Deficits { get; }

    public Series LinkFlows { get; }

    /// <summary>Writes a step's cells.</summary>
    /// <param name="prices">Of the stage's rows.</param>
    public void Post(int step, StageChoice choice, double[] prices, Span<double> cells)
    {
        StageDecision[] decisions = choice.Stage.Decisions;
        for (int j = 0; j < decisions.Length; j++)
        {
            if (choice.Amounts[j] != 0)
                StageProblem.AddTo(cells, ((PostedDecision)decisions[j]).Postings, choice.Amounts[j]);
        }
        double discount = system.Discount.Immediate[step];
        for (int i = 0; i < system.Count; i++)
        {
            cells[Levels.First + i] = choice.NextState[i];
            cells[WaterValues.First + i] = prices[i];
            if (choice.Stage.States[i].Term is { } term)
                cells[Penalties.Find(system.Network.Names[i], LevelLimit)] = Math.Max(0, -term.At(choice.NextState[i]) / discount);
        }
        for (int k = 0; k < MarginalCosts.Labels.Length; k++)
            cells[MarginalCosts.First + k] = -prices[system.Dimension + k] / discount;
    }

    /// <summary>Adds a step's cash, in money at the start, to totals by account or else by owner.</summary>
    public void AddCash(StageChoice choice, Span<double> totals, bool byOwner = false)
    {
        StageDecision[] decisions = choice.Stage.Decisions;
        for (int j = 0; j < decisions.Length; j++)
        {
            var decision = (PostedDecision)decisions[j];
            totals[byOwner ? decision.Owner : (int)decision.Account] += decision.Cash(choice.Amounts[j]);
        }
        for (int i = 0; i < system.Count; i++)
            totals[byOwner ? i : (int)Account.MinLevel] += choice.Stage.States[i].Term?.At(choice.NextState[i]) ?? 0;
    }

    private static IEnumerable<string> LimitsOf(Plant plant)
    {
        if (plant.MinFlow is not null)
            yield return FlowLimit;
        if (plant.MinLevel is not null)
            yield return LevelLimit;
    }

    private bool HasDemand(int area) => PowerSystem.Largest(system.Power.Demands[area]) > 0;

    private IEnumerable<string> KindsIn(int area) => system.Plants.Where(plant => plant.Area == area).Select(_ => Hydro)
        .Concat(system.Power.Units.Where(unit => unit.Area == area).Select(unit => unit.Kind));

    private Series AddByBlock(string table, string[] headings, string[][] labels, Func<string[], string> reading)
    {
        int blocks = system.Power.Shares.Length;
        if (blocks == 1)
            return Add(table, headings, labels, reading);
        string[][] split = [.. labels.SelectMany(own => Enumerable.Range(0, blocks).Select(block => (string[])[.. own, $"{block}"]))];
        return Add(table, [.. headings, "block"], split, own => $"{reading(own)}_block_{own[^1]}");
    }

    // Things with the same labels, such as two lines between the same areas, share a cell.
    private Series Add(string table, string[] headings, string[][] labels, Func<string[], string> reading, bool isEvent = false)
    {
        string[][] distinct = [.. labels.DistinctBy(own => string.Join('\0', own))];
        var series = new Series(table, Cells, headings, distinct, reading) { IsEvent = isEvent };
        Cells += series.Labels.Length;
        if (labels.Length > 0)
            all.Add(series);
        return series;
    }
}
