using System.Text.Json;
using Sluice.Engine.Valuation;

namespace Sluice.Cli.Remote;

/// <summary>Reads back what the service's result route returns, so that it prints as a local run does.</summary>
internal static class ResultReader
{
    private static readonly string[] NotFigures =
        ["version", "value", "standard_error", "upper_bound", "upper_bound_standard_error", "intrinsic"];

    /// <summary>The result, with only the table that a summary shows.</summary>
    public static Result Result(JsonElement json) => new()
    {
        Method = json.GetProperty("method").GetString()!,
        Value = json.GetProperty("value").GetDouble(),
        StandardError = json.GetProperty("standard_error").GetDouble(),
        UpperBound = Number(json.GetProperty("upper_bound")),
        UpperBoundStandardError = Number(json.GetProperty("upper_bound_standard_error")),
        Intrinsic = Number(json.GetProperty("intrinsic")),
        Settings = json.GetProperty("settings").Deserialize<Settings>(EngineJson.Options)!,
        Figures = json.EnumerateObject().Where(field => field.Value.ValueKind == JsonValueKind.Number && !NotFigures.Contains(field.Name))
            .ToDictionary(field => field.Name, field => field.Value.GetDouble()),
        Tables = json.GetProperty("tables").TryGetProperty(ModelCheck.TableName, out _) ? [Table(json, ModelCheck.TableName)] : [],
        Notes = [.. json.GetProperty("notes").EnumerateArray().Select(note => note.GetString()!)],
    };

    public static Table Table(JsonElement json, string name) =>
        new(name, [.. json.GetProperty("tables").GetProperty(name).EnumerateObject().Select(Column)]);

    private static Column Column(JsonProperty column) => column.Value.EnumerateArray().Any(cell => cell.ValueKind == JsonValueKind.String)
        ? new Column(column.Name, Labels: [.. column.Value.EnumerateArray().Select(cell => cell.GetString()!)])
        : new Column(column.Name, [.. column.Value.EnumerateArray().Select(Number)]);

    private static double? Number(JsonElement json) => json.ValueKind == JsonValueKind.Number ? json.GetDouble() : null;
}
