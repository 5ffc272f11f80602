using System.Text.Json;
using Sluice.Cases;
using Sluice.Cli.Terminal;
using Sluice.Client;
using Sluice.Engine.Valuation;
using Sluice.Grains.Interfaces.Service;

namespace Sluice.Cli.Remote;

/// <summary>What the remote verbs print.</summary>
internal static class JobText
{
    public static void PrintJson<T>(T answer) => StandardOutput.WriteJson(writer => JsonSerializer.Serialize(writer, answer, Api.Json));

    public static string State(JobStatus job) => job.State.ToString().ToLowerInvariant();

    /// <summary>The state, and what there is to say about it, on one line.</summary>
    public static string Describe(JobStatus job) => Printable.Of(State(job) + job switch
    {
        { Members: { } all } => $": {all.Succeeded:N0} succeeded, {all.Failed:N0} failed, {all.Cancelled:N0} cancelled, "
            + $"{all.Running:N0} running, {all.Queued:N0} queued",
        { Result: { } result } => $": {Summary.Number(result.Value, 7)} ± {Summary.Number(result.StandardError, 2)}",
        { Error: { } error } => $": {error.Message}",
        { Progress: { } at } => $": {at.Stage}, {at.Done:N0} of {at.Total:N0}, on {at.Silos} {(at.Silos == 1 ? "silo" : "silos")}",
        _ => "",
    });

    public static string List(IReadOnlyList<JobStatus> jobs) => TextTable.Of(new Table("jobs",
    [
        new Column("id", Labels: [.. jobs.Select(job => job.Id)]),
        new Column("submitted (UTC)", Labels: [.. jobs.Select(job => $"{job.Submitted.UtcDateTime:yyyy-MM-dd HH:mm:ss}")]),
        new Column("state", Labels: [.. jobs.Select(State)]),
        new Column("value", [.. jobs.Select(job => job.Result?.Value)]),
        new Column("name", Labels: [.. jobs.Select(job => job.Name ?? "")]),
    ]));
}
