using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using System.Xml.Linq;
using Sluice.Cases.Reading;
using Sluice.Engine.Processes;
using Sluice.Engine.Time;
using Sluice.Engine.Valuation;

namespace Sluice.Cases.Tests;

/// <summary>Writes the parts of the case schema that follow from the engine's lists of factor models, settings and methods.</summary>
internal static class CaseSchema
{
    private const int Width = 170;
    private const string ModelPrefix = "model_";
    private static readonly JsonSerializerOptions Readable = new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    public static string Refreshed(string schema)
    {
        JsonNode root = JsonNode.Parse(schema);
        JsonObject definitions = root["definitions"].AsObject();
        definitions["method_name"]["enum"] = Words(Methods.All.Select(method => method.Name).Distinct());
        definitions["method"]["properties"] = SettingsBlock();

        IReadOnlyList<ModelAttribute> models = ModelAttribute.All;
        definitions["factor"]["properties"]["model"]["enum"] = Words(models.Select(model => model.Name));
        definitions["factor"]["allOf"] = new JsonArray([.. models.Select(model => new JsonObject
        {
            ["if"] = new JsonObject { ["properties"] = new JsonObject { ["model"] = Only(model.Name) }, ["required"] = Words(["model"]) },
            ["then"] = Reference(ModelPrefix + model.Name),
        })]);
        string[] old = [.. definitions.Select(entry => entry.Key).Where(key => key.StartsWith(ModelPrefix, StringComparison.Ordinal))];
        Array.ForEach(old, key => definitions.Remove(key));
        foreach (ModelAttribute model in models.Reverse())
        {
            JsonObject block = Described(model.Summary, Block(ParameterList.Of(model)));
            block["properties"].AsObject().Insert(0, "model", Only(model.Name));
            definitions.Insert(definitions.IndexOf("factor") + 1, ModelPrefix + model.Name, block);
        }
        return $"{Write(root, "", "")}\n";
    }

    // A setting's description is its documentation comment.
    private static JsonObject SettingsBlock()
    {
        XElement documentation = XElement.Load(Path.ChangeExtension(typeof(Settings).Assembly.Location, "xml"));
        string Summary(Setting setting) => documentation.Descendants("member")
            .Single(member => (string)member.Attribute("name") == $"P:{typeof(Settings).FullName}.{setting.Name}").Value.Trim();
        return new(Setting.All.ToDictionary(setting => setting.Key, JsonNode (setting) => setting.Type == typeof(string)
            ? Reference("method_name")
            : Described(Regex.Replace(Summary(setting), @"\s+", " "), Value(setting))));
    }

    private static JsonObject Value(Setting setting) => setting switch
    {
        { Type.IsEnum: true } => new() { ["enum"] = Words(setting.Type) },
        { Range: { } range } => new() { ["type"] = Words(["integer", "string"]), ["minimum"] = range.Least, ["maximum"] = range.Most },
        _ when setting.Type == typeof(double) => new() { ["allOf"] = new JsonArray(Reference("number")) },
        _ => new() { ["type"] = setting.Type == typeof(bool) ? "boolean" : "integer" },
    };

    private static JsonObject Block(IReadOnlyList<Parameter> parameters) => new()
    {
        ["type"] = "object",
        ["properties"] = new JsonObject(parameters.ToDictionary(one => one.Key, JsonNode (one) => Described(one.Meaning, Value(one)))),
        ["required"] = Words(parameters.Where(parameter => parameter.IsRequired).Select(parameter => parameter.Key)),
        ["additionalProperties"] = false,
    };

    private static JsonObject Value(Parameter parameter) => parameter.Kind switch
    {
        ParameterKind.Number => new() { ["allOf"] = new JsonArray(Reference("number")) },
        ParameterKind.Quantity => new() { ["allOf"] = new JsonArray(Reference("quantity")) },
        ParameterKind.Text => new() { ["type"] = Words(["string", "number"]) },
        ParameterKind.Unit => new() { ["enum"] = Words(typeof(TimeUnit)) },
        ParameterKind.ByName => MapOf(Reference("quantity")),
        ParameterKind.ByPair => MapOf(MapOf(Reference("quantity"))),
        ParameterKind.Columns => new() { ["anyOf"] = new JsonArray(Reference("series"), ListOf(ListOf(Reference("number")))) },
        ParameterKind.Series => new() { ["allOf"] = new JsonArray(Reference("series")) },
        ParameterKind.Block => Block(parameter.Inner),
        ParameterKind.List => new() { ["type"] = "array", ["items"] = Block(parameter.Inner), ["minItems"] = 1 },
        _ => throw new NotSupportedException($"{parameter.Kind} has no schema."),
    };

    private static JsonObject Described(string description, JsonObject schema)
    {
        schema.Insert(0, "description", description);
        return schema;
    }

    private static JsonObject MapOf(JsonObject value) => new() { ["type"] = "object", ["additionalProperties"] = value };

    private static JsonObject ListOf(JsonObject item) => new() { ["type"] = "array", ["items"] = item };

    private static JsonObject Only(string word) => new() { ["const"] = word };

    private static JsonObject Reference(string definition) => new() { ["$ref"] = $"#/definitions/{definition}" };

    private static JsonArray Words(IEnumerable<string> words) => new([.. words.Select(word => JsonValue.Create(word))]);

    private static JsonArray Words(Type choices) => Words(Enum.GetNames(choices).Select(JsonNamingPolicy.KebabCaseLower.ConvertName));

    // On one line if it fits, and otherwise with a line for each member.
    private static string Write(JsonNode node, string key, string indent)
    {
        string line = indent + key + OnOneLine(node);
        if (line.Length <= Width || node is JsonValue)
            return line;
        string members = string.Join(",\n", Members(node).Select(member => Write(member.Value, member.Key, $"{indent}  ")));
        return $"{indent}{key}{(node is JsonArray ? '[' : '{')}\n{members}\n{indent}{line[^1]}";
    }

    private static string OnOneLine(JsonNode node)
    {
        if (node is JsonValue)
            return node.ToJsonString(Readable);
        string members = string.Join(", ", Members(node).Select(member => member.Key + OnOneLine(member.Value)));
        return node is JsonArray ? $"[{members}]" : $"{{{members}}}";
    }

    private static IEnumerable<(string Key, JsonNode Value)> Members(JsonNode node) => node is JsonArray items
        ? items.Select(item => ("", item))
        : node.AsObject().Select(entry => ($"\"{entry.Key}\": ", entry.Value));
}
