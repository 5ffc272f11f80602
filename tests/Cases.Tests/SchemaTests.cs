using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Json.Schema;
using Sluice.Cases.Documents;
using static Sluice.Cases.Tests.Given;

namespace Sluice.Cases.Tests;

/// <summary>Holds docs/case.schema.json to the examples and to the reader, so that a new key cannot be left out of it.</summary>
public partial class SchemaTests
{
    private const string Wrong = "zzzzzzzzzzzzzzzzzzzz";
    private static readonly string Location = Path.Combine(Repository, "docs", "case.schema.json");
    private static readonly string Text = File.ReadAllText(Location).ReplaceLineEndings("\n");
    private static readonly JsonSchema Schema = JsonSchema.FromText(Text);

    public static TheoryData<string> Examples { get; } = [.. ((string[])["examples", "tests/Cases.Tests/Samples"])
        .Select(folder => Path.Combine(Repository, folder)).Where(Directory.Exists)
        .SelectMany(folder => Directory.EnumerateFiles(folder, "*.yaml", SearchOption.AllDirectories))
        .Select(path => Path.GetRelativePath(Repository, path))];

    public static TheoryData<string> Models { get; } = [.. Listed("definitions/factor/properties/model")];

    [Theory]
    [MemberData(nameof(Examples))]
    public void Every_example_is_valid(string path) => Assert.True(IsValid(File.ReadAllText(Path.Combine(Repository, path))));

    [Fact]
    public void Every_whole_case_in_the_manual_is_valid()
    {
        string[] docs = Directory.GetFiles(Path.Combine(Repository, "docs"), "*.md", SearchOption.AllDirectories);
        string[] pages = [Path.Combine(Repository, "README.md"), .. docs];
        string[] cases = [.. pages.SelectMany(page => WholeCase().Matches(File.ReadAllText(page))).Select(match => match.Groups[1].Value)];
        Assert.NotEmpty(cases);
        Assert.All(cases, text => Assert.True(IsValid(text), text));
    }

    [Theory]
    [InlineData("injct: 1")]
    [InlineData("flow: some")]
    [InlineData("inject: {file: a.csv, colunm: b}")]
    [InlineData("inject: {by_weekday: [1, 2]}")]
    [InlineData("ratchets: [{inventory: 0, inject: 1}]")]
    [InlineData("final: [1]")]
    public void Mistakes_are_invalid(string line)
    {
        Assert.True(IsValid(StorageCase("")));
        Assert.False(IsValid(StorageCase(line)));
    }

    [Theory]
    [InlineData("", "?=1")]
    [InlineData("definitions/time", "time.?=1")]
    [InlineData("definitions/storage", "storage.?=1")]
    [InlineData("definitions/storage/properties/flow", "storage.flow=?")]
    [InlineData("definitions/storage/properties/per", "storage.per=?")]
    [InlineData("definitions/cap", "storage.cap.?=1")]
    [InlineData("definitions/auction", "storage.auction.?=1")]
    [InlineData("definitions/auction/properties/prices", "storage.auction={every: 1, prices: ?}")]
    [InlineData("definitions/series", "storage.min.?=1")]
    [InlineData("definitions/series/properties/fill", "storage.min={file: a, fill: ?}")]
    [InlineData("definitions/series/properties/aggregate", "storage.min={file: a, aggregate: ?}")]
    [InlineData("definitions/profile", "storage.min={by_hour: 1, ?: 1}")]
    [InlineData("definitions/factor/properties/model", "factors.price.model=?")]
    [InlineData("definitions/model_forward/properties/drivers/items", "factors.price={model: forward, curve: 1, drivers: [{?: 1}]}")]
    [InlineData("definitions/model_gbm/properties/jumps", "factors.price={model: gbm, initial: 1, volatility: 1, jumps: {?: 1}}")]
    [InlineData("definitions/method", "method.?=1")]
    [InlineData("definitions/method/properties/iteration", "method.iteration=?")]
    [InlineData("definitions/method/properties/basis", "method.basis=?")]
    [InlineData("definitions/reservoir", "reservoirs=[{?: 1}]")]
    [InlineData("definitions/inflow", "reservoirs=[{inflow: {?: 1}}]")]
    [InlineData("definitions/table", "reservoirs={file: a, ?: 1}")]
    [InlineData("definitions/area", "areas=[{?: 1}]")]
    [InlineData("definitions/thermal_unit", "areas=[{name: a, thermal: [{?: 1}]}]")]
    [InlineData("definitions/deficit_tier", "areas=[{name: a, deficit: [{?: 1}]}]")]
    [InlineData("definitions/link", "links=[{?: 1}]")]
    [InlineData("definitions/pump", "pumps=[{?: 1}]")]
    [InlineData("definitions/control", "control.?=1")]
    [InlineData("definitions/inventory", "control.inventories.a.?=1")]
    [InlineData("definitions/decision", "control.decisions.a.?=1")]
    public void The_schema_lists_what_the_reader_offers(string place, string change) => Assert.Equal(Offered(change), Listed(place));

    [Theory]
    [MemberData(nameof(Models))]
    public void The_schema_lists_each_models_keys(string model) =>
        Assert.Equal(Offered($"factors.price={{model: {model}, ?: 1}}"), Listed($"definitions/model_{model}"));

    [Fact]
    public void The_models_bases_and_methods_are_the_engines()
    {
        string current = CaseSchema.Refreshed(Text);
        if (Environment.GetEnvironmentVariable("SLUICE_REWRITE_SCHEMA") is null)
            Assert.True(current == Text, "Run: SLUICE_REWRITE_SCHEMA=1 dotnet test tests/Cases.Tests --filter models_bases_and_methods");
        else
            File.WriteAllText(Location, current);
    }

    // The reader answers a wrong word with all the right ones.
    private static IEnumerable<string> Offered(string change)
    {
        string start = change.Split('.', '=')[0] switch
        {
            "reservoirs" or "control" => "time: {steps: 1}",
            "areas" or "links" or "pumps" => "{time: {steps: 1}, reservoirs: []}",
            _ => StorageCase(""),
        };
        string message = Assert.Throws<CaseException>(() => Given.Case(start, change.Replace("?", Wrong))).Message;
        return message.Split("Choose from: ")[1].TrimEnd('.').Split(", ").Order();
    }

    private static IEnumerable<string> Listed(string place)
    {
        JsonNode node = place.Split('/', StringSplitOptions.RemoveEmptyEntries).Aggregate(JsonNode.Parse(Text), (above, key) => above[key]);
        return (node["enum"]?.AsArray().Select(word => (string)word) ?? node["properties"].AsObject().Select(entry => entry.Key)).Order();
    }

    private static bool IsValid(string yaml) => Schema.Evaluate(JsonSerializer.SerializeToElement(ToJson(Yaml(yaml)))).IsValid;

    private static JsonNode ToJson(Node node) => node.Kind switch
    {
        NodeKind.Map => new JsonObject(node.Children.Select(entry => KeyValuePair.Create(entry.Name, ToJson(entry)))),
        NodeKind.List => new JsonArray([.. node.Children.Select(ToJson)]),
        NodeKind.Scalar when node.IsNumber(out double number) => number,
        NodeKind.Scalar => node.Text() is "true" or "false" ? node.Flag() : node.Text(),
        _ => null,
    };

    [GeneratedRegex(@"```yaml\n(version: 1\n[^`]*)```")]
    private static partial Regex WholeCase();
}
