using System.Text;
using Sluice.Cases;
using Sluice.Engine.Valuation;

namespace Sluice.Cli.Terminal;

/// <summary>The model check as a person reads it. Its rows are in different units, so each has its own decimals.</summary>
internal static class ModelCheckText
{
    /// <summary>A blank line and a block for each factor in the check, if the tables have one.</summary>
    public static string Of(IEnumerable<Table> tables)
    {
        if (tables.FirstOrDefault(table => table.Name == ModelCheck.TableName) is not { } check)
            return "";
        Dictionary<string, Column> columns = check.Columns.ToDictionary(column => column.Name);
        string Label(string column, int row) => columns[column].Labels![row];
        string Figure(string column, int row)
        {
            double size = columns["history"].Numbers![row] ?? columns["simulated"].Numbers![row] ?? 0;
            int decimals = column == "ratio" ? 2 : Label("measure", row) == "spikes" ? 0 : Summary.DecimalsFor(size, 3);
            return columns[column].Numbers![row]?.ToString($"N{decimals}", null) ?? "none";
        }

        var text = new StringBuilder();
        foreach (IGrouping<string, int> rows in Enumerable.Range(0, columns["factor"].Labels!.Count).GroupBy(row => Label("factor", row)))
        {
            Column Aligned(string heading, Func<int, string> cell)
            {
                int width = rows.Select(cell).Append(heading).Max(one => one.Length);
                return new Column(heading.PadLeft(width), Labels: [.. rows.Select(row => cell(row).PadLeft(width))]);
            }

            int first = rows.First();
            text.AppendLine().AppendLine(Printable.Of($"Model check of '{rows.Key}', {Label("from", first)} to {Label("to", first)}"));
            text.Append(TextTable.Of(new Table(check.Name,
            [
                new Column("", Labels: [.. rows.Select(row => $"  {Label("measure", row).Replace('_', ' ')}")]),
                .. ((string[])["history", "simulated", "ratio"]).Select(column => Aligned(column, row => Figure(column, row))),
                Aligned("90% of paths", row => columns["p05"].Numbers![row] is null ? "" : $"{Figure("p05", row)} to {Figure("p95", row)}"),
            ])));
        }
        return text.ToString();
    }
}
