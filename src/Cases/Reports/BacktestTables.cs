using Sluice.Engine.Time;
using Sluice.Engine.Valuation;

namespace Sluice.Cases.Reports;

/// <summary>What a report draws of a backtest's steps. Cash is summed here, since a report rounds and thins tables by step.</summary>
internal static class BacktestTables
{
    private const string Cash = "_cash";

    public static Table[] Of(Table steps, TimeGrid time)
    {
        int[] days = [0, .. Enumerable.Range(1, time.Steps - 1).Where(time.StartsDay), time.Steps];
        IEnumerable<Column> cumulative = steps.Columns
            .Where(column => column.Name == "cash" || column.Name.EndsWith(Cash, StringComparison.Ordinal))
            .Select(column => Columns.Of(column.Name == "cash" ? "earned" : column.Name[..^Cash.Length], Before(days, column.Numbers!)));
        var dates = new Column("date", Labels: Array.ConvertAll(days, step => $"{time.DateAt(step).Date:uuuu-MM-dd}"));
        return
        [
            new("flows", [.. steps.Columns.Where(column => column.Name is "step" or "date" or "flow")]),
            new("cumulative", [dates, .. cumulative]),
        ];
    }

    // The last sum has the terminal value too.
    private static double[] Before(int[] steps, IReadOnlyList<double?> cash)
    {
        double[] sums = new double[steps.Length];
        for (int i = 1; i < steps.Length; i++)
            sums[i] = sums[i - 1] + Enumerable.Range(steps[i - 1], steps[i] - steps[i - 1]).Sum(step => cash[step] ?? 0);
        sums[^1] += cash[^1] ?? 0;
        return sums;
    }
}
