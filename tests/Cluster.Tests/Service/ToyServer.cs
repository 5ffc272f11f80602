using Microsoft.AspNetCore.Builder;
using Microsoft.Data.Sqlite;
using Sluice.Client;
using Sluice.Client.Access;
using Sluice.Cluster.Tests.Running;
using static Sluice.Cluster.Tests.Eventually;

namespace Sluice.Cluster.Tests.Service;

/// <summary>What <c>sluice serve</c> runs, in this process and with toy plans that tests can hold up or break.</summary>
public sealed class ToyServer : IAsyncLifetime
{
    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("sluice-");

    internal string Database => Path.Combine(folder.FullName, "sluice.db");

    internal WebApplication App { get; private set; }

    internal ApiCaller Admin { get; private set; }

    internal static string CaseText(ToyPlan.Script? script = null) => $$"""
        version: 1
        name: {{ToyPlan.JobOf(script ?? new() { Blocks = 2, Steps = 2 }).Problem.Name}}
        time: {steps: 1}
        storage:
          max: 1
          initial: 0
          inject: 1
          withdraw: 1
          price: 1
        """;

    internal static object Case(ToyPlan.Script? script = null) => ApiCaller.CaseOf(CaseText(script));

    /// <summary>A job that runs, in brief pieces, until it is cancelled.</summary>
    internal static ToyPlan.Script Endless => new() { Blocks = 2, Steps = 1_000_000, OnBlock = (_, _, _) => Thread.Sleep(5) };

    public async ValueTask InitializeAsync()
    {
        App = Api.Build(new ApiSettings("http://127.0.0.1:0", Keys.Hash("admin"), 1 << 20), ToyCluster.Resources, Database);
        await App.StartAsync(Cancellation);
        Admin = new ApiCaller(App.Urls.Single(), "admin");
    }

    public async ValueTask DisposeAsync()
    {
        await StopAsync();
        folder.Delete(recursive: true);
    }

    internal async Task StopAsync()
    {
        if (App is not null)
        {
            await App.StopAsync(CancellationToken.None);
            await App.DisposeAsync();
        }
        SqliteConnection.ClearAllPools();
    }

    internal Dictionary<string, byte[]> Records()
    {
        using var connection = new SqliteConnection($"Data Source={Database}");
        connection.Open();
        using SqliteDataReader rows = new SqliteCommand("SELECT Name, Payload FROM Records", connection).ExecuteReader();
        Dictionary<string, byte[]> records = [];
        while (rows.Read())
            records[rows.GetString(0)] = (byte[])rows[1];
        return records;
    }
}

[CollectionDefinition(nameof(ToyServer))]
public sealed class SharingToyServer : ICollectionFixture<ToyServer>;
