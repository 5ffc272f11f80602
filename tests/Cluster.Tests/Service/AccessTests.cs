using System.Net;
using System.Text;
using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;
using static Sluice.Cluster.Tests.Eventually;

namespace Sluice.Cluster.Tests.Service;

[Collection(nameof(ToyServer))]
public sealed class AccessTests(ToyServer server)
{
    private (string Method, string Route)[] Routes() =>
    [
        .. from endpoint in server.App.Services.GetRequiredService<EndpointDataSource>().Endpoints.OfType<RouteEndpoint>()
           where endpoint.RoutePattern.RawText!.StartsWith("/v1", StringComparison.Ordinal)
           from method in endpoint.Metadata.GetRequiredMetadata<HttpMethodMetadata>().HttpMethods
           select (method, endpoint.RoutePattern.RawText!.TrimEnd('/')),
    ];

    [Fact]
    public async Task Every_route_refuses_no_key_a_revoked_key_and_another_tenant()
    {
        ApiCaller owner = await server.Admin.AddTenantAsync(), other = await server.Admin.AddTenantAsync();
        string job = await owner.SubmitAsync(ToyServer.Case());
        string campaign = await owner.SubmitAsync(ToyServer.Case(), "/v1/campaigns");
        await Task.WhenAll(owner.FinishAsync(job), owner.FinishAsync(campaign));
        ApiCaller revoked = owner;
        owner = owner with { Key = (string)(await server.Admin.CallAsync("POST", $"/v1/tenants/{owner.Name}/keys?replace=true"))["key"] };

        Assert.True(Routes().Length >= 17);
        foreach ((string method, string route) in Routes())
        {
            string path = route.Replace("{name}", route.Contains("tenants") ? owner.Name : "t");
            Task<Answer> Ask(ApiCaller caller, string id) =>
                caller.SendAsync(method, path.Replace("{id}", id), method is "POST" or "PATCH" ? new { } : null);
            foreach (ApiCaller stranger in new[] { owner with { Key = null }, owner with { Key = "sluice_0" }, revoked })
                Assert.Equal((route, HttpStatusCode.Unauthorized, "application/problem+json"),
                    await Ask(stranger, job) is var answer ? (route, answer.Status, answer.MediaType) : default);

            if (route.StartsWith("/v1/jobs/", StringComparison.Ordinal))
            {
                Answer missing = await Ask(other, "v00000000000000000000");
                Assert.Equal(HttpStatusCode.NotFound, missing.Status);
                foreach (string id in new[] { job, campaign, $"{campaign}-0", $"{owner.Name}%2F{job}" })
                    Assert.Equal(missing, await Ask(other, id));
            }
            if (route.StartsWith("/v1/tenants", StringComparison.Ordinal) || route == "/v1/cluster")
                Assert.Equal(HttpStatusCode.Forbidden, (await Ask(other, job)).Status);
            else if (route != "/v1/me")
                Assert.Equal(HttpStatusCode.Forbidden, (await Ask(server.Admin, job)).Status);
        }

        Assert.Empty((await other.GetAsync("/v1/jobs"))["jobs"].AsArray());
        Assert.Equal(other.Name, (string)(await other.GetAsync("/v1/me"))["tenant"]["name"]);
        Assert.Equal(
            ["succeeded", "succeeded"], (await owner.GetAsync("/v1/jobs"))["jobs"].AsArray().Select(status => (string)status["state"]));
    }

    [Fact]
    public async Task The_OpenAPI_document_needs_no_key_and_lists_every_route()
    {
        JsonNode document = await (server.Admin with { Key = null }).GetAsync("/v1/openapi.json");
        Assert.All(
            Routes(), route => Assert.NotNull(document["paths"][route.Route][route.Method.ToLowerInvariant()]["responses"]["default"]));
        Assert.NotNull(document["components"]["schemas"]["JobStatus"]["properties"]["processor_seconds"]);
    }

    [Fact]
    public async Task Keys_are_stored_only_as_hashes_and_can_overlap_until_revoked()
    {
        ApiCaller old = await server.Admin.AddTenantAsync();
        string oldId = (string)(await old.GetAsync("/v1/me"))["tenant"]["keys"][0]["id"];
        ApiCaller fresh = old with { Key = (string)(await server.Admin.CallAsync("POST", $"/v1/tenants/{old.Name}/keys"))["key"] };
        await old.GetAsync("/v1/jobs");
        Assert.DoesNotContain(server.Records().Values,
            record => Encoding.UTF8.GetString(record).Contains(old.Key[7..]) || Encoding.UTF8.GetString(record).Contains(fresh.Key[7..]));

        string job = await fresh.SubmitAsync(ToyServer.Case(ToyServer.Endless));
        using HttpResponseMessage stream = await old.OpenAsync("GET", $"/v1/jobs/{job}/events");
        await server.Admin.CallAsync("DELETE", $"/v1/tenants/{old.Name}/keys/{oldId}");
        Assert.Equal(HttpStatusCode.Unauthorized, (await old.SendAsync("GET", "/v1/jobs")).Status);
        Assert.Contains("event: status", await stream.Content.ReadAsStringAsync(Cancellation).WaitAsync(Limit, Cancellation));
        Assert.Equal("cancelled", (string)(await fresh.CallAsync("POST", $"/v1/jobs/{job}/cancel"))["state"]);
    }

    [Fact]
    public async Task A_case_cannot_name_a_file_on_the_server()
    {
        string path = Path.Combine(Path.GetDirectoryName(server.Database), "prices.csv");
        await File.WriteAllTextAsync(path, "price\n7\n", Cancellation);
        ApiCaller tenant = await server.Admin.AddTenantAsync();
        Answer answer = await tenant.SendAsync(
            "POST", "/v1/jobs", ApiCaller.CaseOf(ToyServer.CaseText(), $"storage.price={{file: '{path}', column: price}}"));
        Assert.Equal(HttpStatusCode.UnprocessableEntity, answer.Status);
        Assert.Contains("no such file was sent", answer.Text);
    }

    [Fact]
    public async Task One_tenant_s_rate_limit_does_not_touch_another()
    {
        ApiCaller slow = await server.Admin.AddTenantAsync(new { requests_per_second = 1 }), other = await server.Admin.AddTenantAsync();
        Answer[] answers = await Task.WhenAll(Enumerable.Range(0, 40).Select(_ => slow.SendAsync("GET", "/v1/jobs")));
        Assert.Contains(answers, answer => answer.Status == HttpStatusCode.OK);
        Assert.Contains(answers, answer => answer.Status == HttpStatusCode.TooManyRequests);
        await other.GetAsync("/v1/jobs");
    }

    [Theory]
    [InlineData("POST", "/v1/jobs", "{", 400)]
    [InlineData("POST", "/v1/jobs", "{}", 400)]
    [InlineData("POST", "/v1/jobs", "null", 400)]
    [InlineData("POST", "/v1/jobs", """{"files": []}""", 400)]
    [InlineData("POST", "/v1/jobs", """{"files": [null]}""", 400)]
    [InlineData("POST", "/v1/jobs", """{"files": [{"name": "a"}]}""", 400)]
    [InlineData("POST", "/v1/jobs", """{"files": [{"name": "a", "base64": "!"}]}""", 400)]
    [InlineData("POST", "/v1/jobs", """{"files": [{"name": "a", "text": ""}], "sett": []}""", 400)]
    [InlineData("POST", "/v1/jobs", """{"files": [{"name": "a", "text": ""}], "case": "b"}""", 422)]
    [InlineData("POST", "/v1/jobs", "large", 413)]
    [InlineData("POST", "/v1/campaigns", """{"files": []}""", 422)]
    [InlineData("POST", "/v1/campaigns", """{"files": [{"name": "a", "text": ""}], "sweep": {"a.b": null}}""", 422)]
    [InlineData("GET", "/v1/jobs?limit=0", null, 400)]
    [InlineData("GET", "/v1/jobs?cursor=x", null, 400)]
    [InlineData("PUT", "/v1/jobs", "{}", 405)]
    [InlineData("GET", "/v1/nothing", null, 404)]
    public async Task A_bad_request_gets_a_problem_document(string method, string route, string? body, int status)
    {
        using HttpContent? content = body is null
            ? null
            : new StringContent(body == "large" ? new string(' ', 2 << 20) : body, Encoding.UTF8, "application/json");
        Answer answer = await (await server.Admin.AddTenantAsync()).SendAsync(method, route, content);
        Assert.Equal((status, "application/problem+json", status), ((int)answer.Status, answer.MediaType, (int)answer.Json["status"]));
        Assert.DoesNotContain("Sluice.", answer.Text);
    }
}
