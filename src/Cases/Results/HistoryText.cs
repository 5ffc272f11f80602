using System.Text.Json;
using System.Text.Json.Nodes;
using Sluice.Cases.Documents;
using Sluice.Engine.Processes;
using Sluice.Engine.Time;
using Sluice.Engine.Valuation;

namespace Sluice.Cases.Results;

/// <summary>Writes a fit of the <c>history</c> model, with the <c>factors</c> block that states it in a case.</summary>
/// <param name="name">The factor's.</param>
/// <param name="keys">The factor's keys beside its model.</param>
/// <param name="fit">The fit.</param>
/// <param name="time">The calendar that it was fitted on.</param>
internal sealed class HistoryText(string name, Node keys, HistoryFit fit, TimeGrid time)
{
    private static readonly JsonSerializerOptions Quoting = new() { Encoder = ResultJson.Format.Encoder };

    private string Step => (24 / fit.StepsInDay) switch
    {
        _ when time.Step!.Months > 0 => "month",
        1 => "hour",
        24 => "day",
        > 24 and var hours => $"{hours / 24:0} days",
        var hours => $"{60 * hours:0} minutes",
    };

    /// <summary>The file that a case's <c>fit</c> key reads.</summary>
    public static void Save(Stream stream, HistoryFit fit) => JsonSerializer.Serialize(stream, fit, EngineJson.Options);

    /// <summary>YAML to paste, with an account of the fit as comments.</summary>
    public string Yaml(string source) => string.Concat(((string[])
    [
        $"# Fitted to the last {fit.Observations:N0} steps{(fit.HasForecast ? ", less the forecast," : "")} of: {source}",
        .. Account().Select(line => $"# {line}"),
        "factors:",
        $"  {name}:",
        "    model: history",
        .. keys.Children.Select(key => $"    {key.Name}: {Flow(key)}"),
    ]).Select(line => $"{line}\n"));

    /// <summary>Writes the fields into an object that the caller has opened.</summary>
    public void WriteFields(Utf8JsonWriter json)
    {
        JsonObject factor = Json(keys).AsObject();
        factor.Insert(0, "model", "history");
        json.WritePropertyName("factors");
        new JsonObject { [name] = factor }.WriteTo(json);
        json.WriteString("step", Step);
        json.WriteString("zone", time.Zone);
        json.WritePropertyName("fit");
        json.WriteRawValue(JsonSerializer.Serialize(fit, EngineJson.Options));
        json.WriteNumber("observations", fit.Observations);
    }

    private static JsonNode Json(Node node) => node.Kind switch
    {
        NodeKind.Map => new JsonObject(node.Children.Select(entry => KeyValuePair.Create(entry.Name, (JsonNode?)Json(entry)))),
        NodeKind.List => new JsonArray([.. node.Children.Select(Json)]),
        _ => node.Kind == NodeKind.Scalar ? node.Text() : "",
    };

    private static string Flow(Node node) => node.Kind switch
    {
        NodeKind.Map => $"{{{string.Join(", ", node.Children.Select(entry => $"{Scalar(entry.Name)}: {Flow(entry)}"))}}}",
        NodeKind.List => $"[{string.Join(", ", node.Children.Select(Flow))}]",
        _ => Scalar(node.Kind == NodeKind.Scalar ? node.Text() : ""),
    };

    // YAML reads JSON's quotes.
    private static string Scalar(string text) =>
        text is not ("" or "-") && !text.Equals("null", StringComparison.OrdinalIgnoreCase)
        && text.All(letter => char.IsAsciiLetterOrDigit(letter) || "./_-".Contains(letter))
            ? text
            : JsonSerializer.Serialize(text, Quoting);

    private IEnumerable<string> Account()
    {
        static string Number(double figure) => CalibrationText.Number(figure, 3);
        var timetable = new Timetable(time, 0, fit.HasForecast, name);
        yield return timetable.Slots > 1 ? $"The case needs 'step: {Step}' and 'zone: {time.Zone}'." : $"The case needs 'step: {Step}'.";
        yield return $"{(fit.HasForecast ? "Departures" : "Prices")} return to a level of {Number(fit.Mean)}.";
        if (timetable.Slots > 1)
        {
            double[] day = fit.Shapes[0][..timetable.Slots];
            string Usual(double shape) =>
                $"{Number(fit.Mean + shape)} at {TimeSpan.FromDays(1) * Array.IndexOf(day, shape) / day.Length:hh\\:mm}";
            yield return $"At that level and the last date's season, a working day runs from {Usual(day.Min())} to {Usual(day.Max())}.";
        }

        double error = fit.Dynamics.Sizes.Average();
        yield return $"A step's ordinary error averages {(fit.Floor is null ? Number(error) : $"{Number(100 * error)}% of the price")}, "
            + $"and on average {100 * Cells.Mean(fit.Errors.Multiples):0}% of a spike is left a step later.";
    }
}
