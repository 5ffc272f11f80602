using Sluice.Cases;
using Sluice.Cases.Results;
using Sluice.Engine.Solving;
using Sluice.Engine.Valuation;

namespace Sluice.Cli.Terminal;

/// <summary>Prints named figures, as lines or as one JSON object.</summary>
internal static class Readings
{
    private const int Version = 1;

    /// <param name="readings">The figures.</param>
    /// <param name="asJson">Whether to print JSON.</param>
    /// <param name="table">A table that only JSON has room for.</param>
    public static void Print(IReadOnlyList<Reading> readings, bool asJson, Table? table = null)
    {
        Table[] tables = [.. readings.Select(reading => reading.Table).OfType<Table>()];
        if (!asJson)
        {
            int width = readings.Max(reading => reading.Table is null ? reading.Name.Length : 0);
            foreach ((string name, double? number, string? word) in readings.Where(reading => reading.Table is null))
            {
                string text = word ?? (number is { } known ? Summary.Number(known + 0.0, digits: 6) : "none");
                Console.Out.WriteLine(Printable.Of($"{name.Replace('_', ' ').PadRight(width)}  {text}"));
            }
            foreach (Table shown in tables)
                Console.Out.Write($"{Environment.NewLine}{TextTable.Of(shown)}");
            return;
        }
        StandardOutput.WriteJson(json =>
        {
            json.WriteStartObject();
            json.WriteNumber("version", Version);
            foreach ((string name, double? number, string? word) in readings.Where(reading => reading.Table is null))
            {
                if (number is { } known && double.IsFinite(known))
                    json.WriteNumber(name, known + 0.0);
                else
                    json.WriteString(name, word);
            }
            foreach (Table written in table is null ? tables : [.. tables, table with { Name = "steps" }])
            {
                json.WritePropertyName(written.Name);
                ResultJson.WriteTable(json, written);
            }
            json.WriteEndObject();
        });
    }
}
