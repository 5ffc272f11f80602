namespace Sluice.Engine.Reservoirs;

/// <summary>What is reported of recorded paths: the mean and quantiles of each cell of the ledger by step, and the statement.</summary>
/// <remarks>A path's record is one array, as thousands are kept: the cells of each step in turn, and then its cash by account.</remarks>
internal static class ReservoirStatistics
{
    /// <summary>As many as memory allows. Fewer than 16 are too few for a quantile, and past 4,096 quantiles hardly move.</summary>
    public static int MostPaths(ReservoirSystem system) =>
        (int)Math.Clamp(Budgets.RecordedNumbers / ((long)system.Steps * system.Ledger.Cells), 16, 4096);

    /// <summary>One step's cells, and then its cash by account.</summary>
    public static double[] Record(ReservoirSystem system, int step, StageChoice choice, double[] prices)
    {
        Ledger ledger = system.Ledger;
        double[] record = new double[ledger.Cells + Ledger.Accounts];
        ledger.Post(step, choice, prices, record);
        ledger.AddCash(choice, record.AsSpan(ledger.Cells));
        return record;
    }

    /// <summary>A path's record, from those of its steps.</summary>
    public static double[] Record(ReservoirSystem system, IEnumerable<double[]> steps, double[] finalState)
    {
        int cells = system.Ledger.Cells;
        double[] record = new double[(system.Steps * cells) + Ledger.Accounts];
        Span<double> cash = record.AsSpan(system.Steps * cells);
        int filled = 0;
        foreach (double[] own in steps)
        {
            Array.Copy(own, 0, record, filled, cells);
            filled += cells;
            for (int account = 0; account < cash.Length; account++)
                cash[account] += own[cells + account];
        }
        cash[(int)Account.Terminal] = system.TerminalValueAt(finalState);
        return record;
    }

    /// <summary>
    /// A row for each series, with the fan of each step and cell in turn. Then each account's mean, its regression on a path's total, and
    /// the share of paths with any deficit.
    /// </summary>
    public static List<double[]> Summarise(ReservoirSystem system, double[][] records)
    {
        Ledger ledger = system.Ledger;
        double[] across = new double[records.Length];
        double[] Across(int place)
        {
            for (int path = 0; path < across.Length; path++)
                across[path] = records[path][place];
            return across;
        }
        List<double[]> rows = [];
        foreach (Series series in ledger.All)
        {
            List<double> row = [];
            for (int i = 0; i < system.Count && series == ledger.Levels; i++)
                row.AddRange(Fan.Exact([system.Initial[i]]));
            for (int step = 0; step < system.Steps; step++)
            {
                for (int k = 0; k < series.Labels.Length; k++)
                {
                    double[] values = Across((step * ledger.Cells) + series.First + k);
                    row.AddRange(Fan.Exact(values));
                    if (series.IsEvent)
                        row.Add((double)values.Count(value => value > 0) / values.Length);
                }
            }
            rows.Add([.. row]);
        }

        int firstAccount = system.Steps * ledger.Cells;
        double[] totals = Array.ConvertAll(records, record => record[firstAccount..].Sum());
        double centre = totals.Average();
        double[] means = new double[Ledger.Accounts], slopes = new double[Ledger.Accounts];
        for (int account = 0; account < Ledger.Accounts; account++)
        {
            double[] cash = Across(firstAccount + account);
            means[account] = cash.Average();
            ControlVariateSums sums = default;
            for (int path = 0; path < cash.Length; path++)
                sums += ControlVariateSums.Of(cash[path] - means[account], totals[path] - centre);
            slopes[account] = sums.BestWeight;
        }
        bool HasDeficit(double[] record) => Enumerable.Range(0, system.Steps).Any(step =>
            record.AsSpan((step * ledger.Cells) + ledger.Deficits.First, ledger.Deficits.Labels.Length).ContainsAnyExcept(0));
        return [.. rows, means, slopes, [(double)records.Count(HasDeficit) / records.Length]];
    }

    /// <summary>Puts the network, the statement and the series before the tables that are there, once the value is.</summary>
    public static void Report(ReservoirSystem system, List<double[]> summary, Findings findings)
    {
        // The value is known better than the recorded paths' mean, so their total is a control variate for each account.
        (double[] means, double[] slopes) = (summary[^3], summary[^2]);
        double missed = findings.Value.Value - means.Sum();
        var statement = new Table("statement",
        [
            new("item", Labels: Array.ConvertAll(Enum.GetNames<Account>(), JsonNamingPolicy.SnakeCaseLower.ConvertName)),
            Columns.Of("value", means.Select((mean, account) => mean + (slopes[account] * missed))),
        ]);
        IEnumerable<Table> series = system.Ledger.All.Select((own, k) => TableOf(system.Time, own, summary[k]));
        findings.Tables.InsertRange(0, [NetworkOf(system), .. series, statement]);
        if (system.Ledger.Deficits.Labels.Length > 0)
            findings.Figures["deficit_probability"] = summary[^1][0];
    }

    private static Table NetworkOf(ReservoirSystem system)
    {
        static Column Of(string name, IEnumerable<int> indices, string[] names) =>
            new(name, Labels: [.. indices.Select(i => i < 0 ? "" : names[i])]);
        Network network = system.Network;
        return new Table("network",
        [
            new("reservoir", Labels: network.Names),
            Of("to", network.Downstream, network.Names),
            Of("spill_to", network.SpillsTo, network.Names),
            Of("area", system.Plants.Select(plant => plant.Area), system.Power.Areas),
        ]);
    }

    private static Table TableOf(TimeGrid time, Series series, double[] row)
    {
        double[][] fans = [.. row.Chunk(Fan.Length + (series.IsEvent ? 1 : 0))];
        int count = series.Labels.Length;
        return new Table(series.Table,
        [
            .. Columns.When(time, fans.Select((_, k) => k / count)),
            .. series.Headings.Select((heading, h) => new Column(heading, Labels: [.. fans.Select((_, k) => series.Labels[k % count][h])])),
            .. Fan.ToColumns(fans),
            .. series.IsEvent ? [Columns.Of("probability", fans.Select(fan => fan[^1]))] : Array.Empty<Column>(),
        ]);
    }
}
