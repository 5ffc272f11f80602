namespace Sluice.Engine.Reservoirs;

/// <summary>A backtest's rows: at each step, one for each reservoir and then one for each area. Their cash sums to the step's.</summary>
internal static class BacktestTable
{
    public static Table Of(ReservoirSystem system, double[][] inflows, List<ReservoirDecision> decisions)
    {
        Ledger ledger = system.Ledger;
        string[] areas = system.Power.Areas;
        int n = system.Count;
        int owners = n + areas.Length;
        double[] cash = new double[decisions.Count * owners];
        foreach ((int step, ReservoirDecision decision) in decisions.Index())
            ledger.AddCash(decision.Choice, cash.AsSpan(step * owners, owners), byOwner: true);

        (int Step, int Owner)[] rows = [.. cash.Select((_, row) => Math.DivRem(row, owners))];
        Column OfReservoir(string name, Func<int, int, double> read) =>
            Columns.Of(name, rows.Select(row => row.Owner < n ? read(row.Step, row.Owner) : double.NaN));
        Column OfArea(string name, Series series, Func<string[], int, double> weight)
        {
            double Total(int step, string area) => decisions[step].Of(series)
                .Select((cell, k) => series.Labels[k][0] == area ? weight(series.Labels[k], k) * cell : 0)
                .Sum();
            return Columns.Of(name, rows.Select(row => row.Owner < n ? double.NaN : Total(row.Step, areas[row.Owner - n])));
        }
        double[] shares = system.Power.Shares;
        Column[] ofAreas =
        [
            new("area", Labels: [.. rows.Select(row => row.Owner < n ? "" : areas[row.Owner - n])]),
            OfArea("hydro", ledger.Generation, (labels, _) => labels[1] == Ledger.Hydro ? 1 : 0),
            OfArea("thermal", ledger.Generation, (labels, _) => labels[1] == Ledger.Hydro ? 0 : 1),
            OfArea("deficit", ledger.Deficits, (_, _) => 1),
            OfArea("marginal_cost", ledger.MarginalCosts, (_, k) => shares[k % shares.Length]),
        ];
        double Pumped(int step, int i) =>
            decisions[step].Of(ledger.Pumping).Where((_, k) => ledger.Pumping.Labels[k][0] == system.Network.Names[i]).Sum();
        return new Table("backtest",
        [
            .. Columns.When(system.Time, rows.Select(row => row.Step)),
            new("reservoir", Labels: [.. rows.Select(row => row.Owner < n ? system.Network.Names[row.Owner] : "")]),
            OfReservoir("level", (step, i) => (step == 0 ? system.Initial : decisions[step - 1].Choice.NextState)[i]),
            OfReservoir("inflow", (step, i) => inflows[step][i]),
            OfReservoir("release", (step, i) => decisions[step].Cells[ledger.Releases.First + i]),
            OfReservoir("spill", (step, i) => decisions[step].Cells[ledger.Spills.First + i]),
            .. system.Power.Pumps.Length > 0 ? [OfReservoir("pumped", Pumped)] : Array.Empty<Column>(),
            .. areas.Length > 0 ? ofAreas : [],
            Columns.Of("discounted_cash", cash),
            new("limits", Labels: [.. rows.Select(row => Word(decisions[row.Step].Choice.Compliance))]),
        ]);
    }

    public static string Word(Compliance compliance) => compliance switch
    {
        Compliance.Safe => "met",
        Compliance.AtRisk => "at-risk",
        _ => "broken",
    };
}
