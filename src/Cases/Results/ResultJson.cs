using System.Text.Encodings.Web;
using System.Text.Json;
using Sluice.Engine.Valuation;

namespace Sluice.Cases.Results;

/// <summary>The JSON form of a result that users read: the output of <c>--json</c> and of the service.</summary>
internal static class ResultJson
{
    /// <summary>The version of the format. It changes only if a field is removed or changes its meaning.</summary>
    public const int Version = 1;

    /// <summary>Indented, with names in any script left readable. Not safe to paste into HTML as it is.</summary>
    public static JsonWriterOptions Format =>
        new() { Indented = true, NewLine = "\n", Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    /// <summary>The release of Sluice that is running.</summary>
    public static string Release => typeof(ResultJson).Assembly.GetName().Version!.ToString(3);

    /// <summary>Writes one object. Every number reads back with the same bits.</summary>
    public static void Write(Utf8JsonWriter json, Result result, string? name)
    {
        json.WriteStartObject();
        WriteFields(json, result, name);
        json.WriteEndObject();
    }

    /// <summary>Writes the fields into an object that the caller has opened and may add to.</summary>
    public static void WriteFields(Utf8JsonWriter json, Result result, string? name)
    {
        json.WriteNumber("version", Version);
        json.WriteString("sluice", Release);
        json.WriteString("name", name);
        json.WriteString("method", result.Method);
        WriteNumber(json, "value", result.Value);
        WriteNumber(json, "standard_error", result.StandardError);
        WriteNumber(json, "upper_bound", result.UpperBound);
        WriteNumber(json, "upper_bound_standard_error", result.UpperBoundStandardError);
        WriteNumber(json, "intrinsic", result.Intrinsic);
        foreach ((string key, double figure) in result.Figures)
            WriteNumber(json, key, figure);

        json.WriteStartObject("settings");
        foreach ((string key, object value) in SettingsList.Of(result.Settings))
            WriteSetting(json, key, value);
        json.WriteEndObject();

        WriteList(json, "notes", result.Notes);

        json.WriteStartObject("tables");
        foreach (Table table in result.Tables)
        {
            json.WritePropertyName(table.Name);
            WriteTable(json, table);
        }
        json.WriteEndObject();
    }

    /// <summary>Writes a table as an object of columns, each on one line, which <c>pandas.DataFrame</c> takes as it is.</summary>
    public static void WriteTable(Utf8JsonWriter json, Table table)
    {
        using var line = new MemoryStream();
        using var cells = new Utf8JsonWriter(line, json.Options with { Indented = false });
        json.WriteStartObject();
        foreach (Column column in table.Columns)
        {
            line.SetLength(0);
            cells.Reset();
            cells.WriteStartArray();
            foreach (double? number in column.Numbers ?? [])
                WriteNumber(cells, number);
            foreach (string label in column.Labels ?? [])
                cells.WriteStringValue(label);
            cells.WriteEndArray();
            cells.Flush();
            json.WritePropertyName(column.Name);
            json.WriteRawValue(line.GetBuffer().AsSpan(0, (int)line.Length), skipInputValidation: true);
        }
        json.WriteEndObject();
    }

    public static void WriteList(Utf8JsonWriter json, string name, IEnumerable<string> items)
    {
        json.WriteStartArray(name);
        foreach (string item in items)
            json.WriteStringValue(item);
        json.WriteEndArray();
    }

    private static void WriteSetting(Utf8JsonWriter json, string key, object value)
    {
        json.WritePropertyName(key);
        switch (value)
        {
            case string text:
                json.WriteStringValue(text);
                break;
            case bool flag:
                json.WriteBooleanValue(flag);
                break;
            case int count:
                json.WriteNumberValue(count);
                break;
            case long count:
                json.WriteNumberValue(count);
                break;
            case double number:
                WriteNumber(json, number);
                break;
            default:
                JsonSerializer.Serialize(json, value, EngineJson.Options);
                break;
        }
    }

    private static void WriteNumber(Utf8JsonWriter json, string key, double? number)
    {
        json.WritePropertyName(key);
        WriteNumber(json, number);
    }

    private static void WriteNumber(Utf8JsonWriter json, double? number)
    {
        if (number is { } known && double.IsFinite(known))
            json.WriteNumberValue(known);
        else
            json.WriteNullValue();
    }
}
