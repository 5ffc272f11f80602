using System.Text.Json;
using Sluice.Engine.Valuation;

namespace Sluice.Cases.Results;

/// <summary>The JSON form of a decision or a backtest.</summary>
internal static class ReadingsJson
{
    private const int Version = 1;

    /// <summary>Writes the figures, their tables, and any table by step, into an object that the caller has opened.</summary>
    public static void WriteFields(Utf8JsonWriter json, IReadOnlyList<Engine.Solving.Reading> readings, Table? steps = null)
    {
        json.WriteNumber("version", Version);
        foreach ((string name, double? number, string? word) in readings.Where(reading => reading.Table is null))
        {
            if (number is { } known && double.IsFinite(known))
                json.WriteNumber(name, known + 0.0);
            else
                json.WriteString(name, word);
        }

        IEnumerable<Table> tables = readings.Select(reading => reading.Table).OfType<Table>();
        foreach (Table table in steps is null ? tables : tables.Append(steps with { Name = "steps" }))
        {
            json.WritePropertyName(table.Name);
            ResultJson.WriteTable(json, table);
        }
    }
}
