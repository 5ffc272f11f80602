using System.Globalization;
using System.Text.Json;
using Sluice.Cases.Documents;
using Sluice.Cases.Results;
using Sluice.Engine.Valuation;

namespace Sluice.Cases.Campaigns;

/// <summary>What became of one member: <c>succeeded</c> with its result, <c>failed</c> with an error, or a job's other states.</summary>
internal sealed record MemberOutcome(string State, Result? Result = null, string? Error = null);

/// <summary>A campaign's result: a row for each member, the same wherever the campaign ran.</summary>
internal static class CampaignTable
{
    public static IReadOnlyList<string> Headings { get; } =
        ["member", "name", "state", "method", "value", "standard_error", "upper_bound", "upper_bound_standard_error", "intrinsic", "error"];

    public static Table Of(Campaign campaign, IReadOnlyList<MemberOutcome> outcomes)
    {
        Column Labels(string name, Func<MemberOutcome, string?> label) =>
            new(name, Labels: [.. outcomes.Select(outcome => label(outcome) ?? "")]);
        Column Numbers(string name, Func<Result, double?> number) =>
            new(name, [.. outcomes.Select(outcome => outcome.Result is { } result ? number(result) : null)]);
        return new Table("campaign",
        [
            new Column("member", [.. Enumerable.Range(0, outcomes.Count).Select(index => (double?)index)]),
            new Column("name", Labels: [.. campaign.Members.Select(member => member.Name)]),
            .. campaign.Keys.Select((key, index) => Varied(key, [.. campaign.Members.Select(member => member.Values[index])])),
            Labels("state", outcome => outcome.State),
            Labels("method", outcome => outcome.Result?.Method),
            Numbers("value", result => result.Value),
            Numbers("standard_error", result => result.StandardError),
            Numbers("upper_bound", result => result.UpperBound),
            Numbers("upper_bound_standard_error", result => result.UpperBoundStandardError),
            Numbers("intrinsic", result => result.Intrinsic),
            Labels("error", outcome => campaign.Keys.Aggregate(outcome.Error ?? "", (error, key) => Overrides.Rename(error, key, key))),
        ]);
    }

    /// <summary>Writes the object that <c>--json</c> prints for a campaign.</summary>
    public static void WriteJson(Utf8JsonWriter json, string? name, Table table)
    {
        json.WriteStartObject();
        json.WriteNumber("version", ResultJson.Version);
        json.WriteString("sluice", ResultJson.Release);
        json.WriteString("name", name);
        json.WriteStartObject("tables");
        json.WritePropertyName(table.Name);
        ResultJson.WriteTable(json, table);
        json.WriteEndObject();
        json.WriteEndObject();
    }

    private static Column Varied(string key, string?[] values)
    {
        static double? Number(string? text) =>
            double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number) && double.IsFinite(number)
                ? number
                : null;
        return values.All(value => value is null || Number(value) is not null)
            ? new Column(key, Array.ConvertAll(values, Number))
            : new Column(key, Labels: Array.ConvertAll(values, value => value ?? ""));
    }
}
