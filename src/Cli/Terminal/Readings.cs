using Sluice.Cases;
using Sluice.Cases.Results;
using Sluice.Engine.Solving;
using Sluice.Engine.Valuation;

namespace Sluice.Cli.Terminal;

/// <summary>Prints named figures, as lines or as one JSON object.</summary>
internal static class Readings
{
    /// <param name="readings">The figures.</param>
    /// <param name="asJson">Whether to print JSON.</param>
    /// <param name="table">A table that only JSON has room for.</param>
    public static void Print(IReadOnlyList<Reading> readings, bool asJson, Table? table = null)
    {
        if (!asJson)
        {
            int width = readings.Max(reading => reading.Table is null ? reading.Name.Length : 0);
            foreach ((string name, double? number, string? word) in readings.Where(reading => reading.Table is null))
            {
                string text = word ?? (number is { } known ? Summary.Number(known + 0.0, digits: 6) : "none");
                Console.Out.WriteLine(Printable.Of($"{name.Replace('_', ' ').PadRight(width)}  {text}"));
            }
            foreach (Table shown in readings.Select(reading => reading.Table).OfType<Table>())
            {
                bool isCheck = shown.Name == ModelCheck.TableName;
                Console.Out.Write(isCheck ? ModelCheckText.Of([shown]) : $"{Environment.NewLine}{TextTable.Of(shown)}");
            }
            return;
        }
        StandardOutput.WriteJson(json =>
        {
            json.WriteStartObject();
            ReadingsJson.WriteFields(json, readings, table);
            json.WriteEndObject();
        });
    }
}
