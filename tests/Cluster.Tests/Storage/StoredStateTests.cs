using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Builder;
using Microsoft.Data.Sqlite;
using Sluice.Cases.Results;
using Sluice.Client;
using Sluice.Client.Access;
using Sluice.Cluster.Tests.Processes;
using Sluice.Cluster.Tests.Service;
using Sluice.Grains.Silos;
using Sluice.Grains.Storage;
using static Sluice.Cluster.Tests.Eventually;

namespace Sluice.Cluster.Tests.Storage;

public sealed class StoredStateTests
{
    /// <summary>
    /// The sample is the database of a server that was killed. Its tenant, whose queue is held, has a finished valuation and a campaign
    /// with one bad member, then a job with stored fits from another build, a cancelled one and a queued one. Never regenerate it:
    /// a new format gets a new sample. Blobs on Azure hold the same bytes as its records.
    /// </summary>
    [Fact]
    public async Task The_state_of_version_1_opens_whole_and_its_unfinished_jobs_finish()
    {
        DirectoryInfo folder = Directory.CreateTempSubdirectory("sluice-");
        string database = Path.Combine(folder.FullName, "sluice.db");
        File.Copy(Child.Source("tests/Cluster.Tests/Storage/version-1.db"), database);
        var settings = new ApiSettings("http://127.0.0.1:0", Keys.Hash("admin"), 1 << 20);
        await using (WebApplication app = Api.Build(settings, new SiloResources(), database))
        {
            await app.StartAsync(Cancellation);
            var admin = new ApiCaller(app.Urls.Single(), "admin");
            ApiCaller tenant = admin with { Key = (string)(await admin.CallAsync("POST", "/v1/tenants/desk/keys"))["key"] };
            JsonNode[] jobs = [.. (await tenant.GetAsync("/v1/jobs"))["jobs"].AsArray().Reverse()];
            Assert.Equal(["succeeded", "succeeded", "running", "cancelled", "queued"], jobs.Select(job => (string)job["state"]));

            JsonNode result = await tenant.GetAsync($"/v1/jobs/{jobs[0]["id"]}/result");
            Assert.Equal(5, (double)result["value"], 1e-9);
            Assert.NotEmpty(result["tables"].AsObject());
            using HttpResponseMessage policy = await tenant.OpenAsync("GET", $"/v1/jobs/{jobs[0]["id"]}/policy");
            Assert.Equal("Two swings", PolicyFile.Read(await policy.Content.ReadAsStreamAsync(Cancellation), "policy").Job.Problem.Name);
            JsonNode table = (await tenant.GetAsync($"/v1/jobs/{jobs[1]["id"]}/result"))["tables"]["campaign"];
            Assert.Equal(["10.00", "", "15.00"], table["value"].AsArray().Select(value => $"{(double?)value:0.00}"));

            await admin.CallAsync("PATCH", "/v1/tenants/desk/quota", new { running = 2 });
            Assert.Equal(20, (double)(await tenant.FinishAsync((string)jobs[4]["id"]))["result"]["value"], 1e-9);
            JsonNode resumed = await tenant.FinishAsync((string)jobs[2]["id"]);
            Assert.Equal(("succeeded", 2, 0), ((string)resumed["state"], (int)resumed["attempts"], (int)resumed["resumed_from"]));
            await HoldsAsync(async () => (int)(await tenant.GetAsync("/v1/me"))["tenant"]["usage"]["succeeded"] == 5);
            await app.StopAsync(Cancellation);
        }
        SqliteConnection.ClearAllPools();
        folder.Delete(recursive: true);
    }

    [Fact]
    public void A_later_release_s_records_are_refused_and_not_misread()
    {
        Assert.Throws<InvalidDataException>(() => StoredJson.Read<int[]>("""{"version": 2, "data": [1]}"""u8.ToArray()));
        byte[] page = RowPage.Write([[1, double.NaN], []], Guid.Empty);
        Assert.Equal([[1, double.NaN], []], RowPage.Read(page).Rows);
        page[0] = 2;
        Assert.Throws<InvalidDataException>(() => RowPage.Read(page));
    }
}
