using System.Net;
using System.Text.Json.Nodes;
using Sluice.Cluster.Tests.Running;
using static Sluice.Cluster.Tests.Eventually;

namespace Sluice.Cluster.Tests.Service;

[Collection(nameof(ToyServer))]
public sealed class CampaignTests(ToyServer server)
{
    private static Task<string> SubmitAsync(ApiCaller tenant, ToyPlan.Script? script, IEnumerable<object> values) => tenant.SubmitAsync(new
    {
        files = new[] { new { name = "case.yaml", text = ToyServer.CaseText(script) } },
        sweep = new Dictionary<string, object> { ["storage.initial"] = values },
    }, "/v1/campaigns");

    [Fact]
    public async Task One_bad_member_does_not_stop_the_others()
    {
        ApiCaller tenant = await server.Admin.AddTenantAsync();
        string id = await SubmitAsync(tenant, null, [0, "lots", 0.5, 1]);
        JsonNode status = await tenant.FinishAsync(id);
        Assert.Equal(("succeeded", 3, 1), ((string)status["state"], (int)status["members"]["succeeded"], (int)status["members"]["failed"]));

        JsonNode table = (await tenant.GetAsync($"/v1/jobs/{id}/result"))["tables"]["campaign"];
        Assert.Equal(["succeeded", "failed", "succeeded", "succeeded"], table["state"].AsArray().Select(state => (string)state));
        Assert.Contains("storage.initial", (string)table["error"][1]);
        Assert.Equal((double)table["value"][2], (double)(await tenant.GetAsync($"/v1/jobs/{id}-2/result"))["value"]);
        Assert.Equal(HttpStatusCode.NotFound, (await tenant.SendAsync("GET", $"/v1/jobs/{id}-4")).Status);
        Assert.Equal(HttpStatusCode.Conflict, (await tenant.SendAsync("DELETE", $"/v1/jobs/{id}-0")).Status);

        await tenant.CallAsync("DELETE", $"/v1/jobs/{id}");
        await HoldsAsync(() => !server.Records().Keys.Any(name => name.Contains(id)));
        JsonNode usage = (await tenant.GetAsync("/v1/me"))["tenant"]["usage"];
        Assert.Equal((3, 1), ((int)usage["succeeded"], (int)usage["failed"]));
    }

    [Fact]
    public async Task A_small_job_passes_a_campaign_that_never_ends_and_cancelling_stops_every_member()
    {
        ApiCaller big = await server.Admin.AddTenantAsync(), small = await server.Admin.AddTenantAsync();
        string campaign = await SubmitAsync(big, ToyServer.Endless, Enumerable.Range(0, 50).Select(i => (object)(i / 50.0)));
        await big.WaitAsync(campaign, status => (int)status["members"]["running"] == 2);
        Assert.Equal("succeeded", (string)(await small.FinishAsync(await small.SubmitAsync(ToyServer.Case())))["state"]);

        Assert.Equal(50, (int)(await big.CallAsync("POST", $"/v1/jobs/{campaign}/cancel"))["members"]["cancelled"]);
        await HoldsAsync(async () => (int)(await big.GetAsync("/v1/me"))["tenant"]["usage"]["cancelled"] == 50);
        Assert.Equal(0, (int)(await server.Admin.GetAsync("/v1/cluster"))["silos"][0]["jobs"]);
        Assert.DoesNotContain(server.Records().Keys, name => name.Contains(campaign) && name.Contains("journal"));
    }

    [Fact]
    public async Task A_restarted_server_resumes_a_campaign_and_runs_no_finished_member_again()
    {
        await using var own = new ToyServer();
        await own.InitializeAsync();
        int finishes = 0;
        var script = new ToyPlan.Script
        {
            Blocks = 2,
            OnSolve = (_, _) => Thread.Sleep(5),
            OnBlock = (stage, block, _) => Interlocked.Add(ref finishes, (stage, block) == (3, 0) ? 1 : 0),
        };
        ApiCaller tenant = await own.Admin.AddTenantAsync();
        string id = await SubmitAsync(tenant, script, Enumerable.Range(0, 12).Select(i => (object)(i / 12.0)));
        await tenant.WaitAsync(id, status => (int)status["members"]["succeeded"] >= 4);
        await own.StopAsync();
        await own.InitializeAsync();
        tenant = tenant with { Url = own.Admin.Url };

        await HoldsAsync(async () => (int)(await tenant.GetAsync("/v1/me"))["tenant"]["usage"]["succeeded"] == 12);
        Assert.All((await tenant.GetAsync($"/v1/jobs/{id}/result"))["tables"]["campaign"]["value"].AsArray(),
            value => Assert.Equal(ToyPlan.Reference(script).Value, (double)value));
        Assert.InRange(finishes, 12, 14); // Two were running, and may have been in their last stage.
    }
}
