using System.Security.Cryptography;
using System.Text.Json;
using Sluice.Cases.Campaigns;
using Sluice.Cases.Documents;
using Sluice.Cases.Reading;
using Sluice.Cases.Results;
using Sluice.Engine.Valuation;

namespace Sluice.Cases.Reports;

/// <summary>All that a report shows, as the data that the scripts in <c>Page</c> draw.</summary>
/// <param name="Name">Its title.</param>
/// <param name="Result">A valuation's figures, or those of a comparison's best method; null for a campaign or a backtest.</param>
/// <param name="Tables">A valuation's or a backtest's tables, or the one table of a comparison or a campaign.</param>
/// <param name="Inputs">The case, or a campaign's first case.</param>
internal sealed record Report(string Name, Result? Result, IReadOnlyList<Table> Tables, CaseBundle Inputs)
{
    private const int LongestCase = 100_000;

    /// <summary>A backtest's figures.</summary>
    public IReadOnlyList<Engine.Solving.Reading>? Backtest { get; init; }

    public static Report Of(string? name, Result result, CaseBundle inputs) => new(name ?? inputs.Case, result, result.Tables, inputs);

    public static Report Of(string? name, Table table, CaseBundle inputs) => new(name ?? inputs.Case, null, [table], inputs);

    /// <summary>Writes JSON in which no text can end the HTML element that holds it.</summary>
    public void WriteData(Stream stream)
    {
        using var json = new Utf8JsonWriter(stream);
        json.WriteStartObject();
        json.WriteString("name", Name);
        json.WriteString("sluice", ResultJson.Release);
        if (Result is not null)
        {
            json.WritePropertyName("result");
            ResultJson.Write(json, Result with { Tables = [] }, Name);
        }
        if (Backtest is not null)
        {
            json.WriteStartObject("backtest");
            ReadingsJson.WriteFields(json, Backtest);
            json.WriteEndObject();
        }
        WriteInputs(json);
        (byte[] packed, int stride) = PackedTables.Of(Tables);
        json.WriteNumber("stride", stride);
        json.WriteBase64String("packed", packed);
        json.WriteEndObject();
    }

    private void WriteInputs(Utf8JsonWriter json)
    {
        (string text, Units units) = ReadCase();
        json.WritePropertyName("units");
        JsonSerializer.Serialize(json, units, EngineJson.Options);

        json.WriteStartObject("inputs");
        json.WriteString("case", Inputs.Case);
        json.WriteString("text", text.Length <= LongestCase ? text : $"{text[..LongestCase]}\n... (cut short)");
        json.WritePropertyName("set");
        JsonSerializer.Serialize(json, Inputs.Set, EngineJson.Options);
        json.WritePropertyName("series");
        JsonSerializer.Serialize(json, Inputs.DescribeSeries(), EngineJson.Options);
        json.WritePropertyName("files");
        ResultJson.WriteTable(json, new Table("files",
        [
            new Column("file", Labels: [.. Inputs.Files.Keys]),
            Columns.Of("bytes", Inputs.Files.Values.Select(content => (double)content.Length)),
            new Column("sha256", Labels: [.. Inputs.Files.Values.Select(content => Convert.ToHexStringLower(SHA256.HashData(content)))]),
        ]));
        json.WriteEndObject();
    }

    // A campaign has a report even if its first case is at fault.
    private (string Text, Units Units) ReadCase()
    {
        string text = "";
        try
        {
            text = TextDecoder.Decode(CaseBundle.Find(Inputs.Files, Inputs.Case), Inputs.Case);
            Node root = YamlReader.Read(Inputs.Case, text);
            foreach (string assignment in Inputs.Set)
                Overrides.Apply(root, assignment);
            return (text, Units.Read(root.Find("units")));
        }
        catch (CaseException)
        {
            return (text, Units.Read(null));
        }
    }
}
