using System.Net;
using System.Net.Http.Headers;
using System.Net.Http.Json;
using System.Text.Json.Nodes;
using static Sluice.Cluster.Tests.Eventually;

namespace Sluice.Cluster.Tests.Service;

internal sealed record Answer(HttpStatusCode Status, string? MediaType, string Text)
{
    public JsonNode Json => JsonNode.Parse(Text)!;
}

/// <summary>Calls the API as any HTTP client would, with none of the product's own types.</summary>
internal sealed record ApiCaller(string Url, string? Key, string? Name = null)
{
    private static readonly HttpClient Http = new(new SocketsHttpHandler { UseProxy = false }) { Timeout = Limit };

    public static object CaseOf(string text, params string[] set) => new { files = new[] { new { name = "case.yaml", text } }, set };

    public async Task<HttpResponseMessage> OpenAsync(string method, string route, object? body = null, string? idempotencyKey = null)
    {
        using var request = new HttpRequestMessage(new HttpMethod(method), Url + route);
        request.Content = body as HttpContent ?? (body is null ? null : JsonContent.Create(body));
        request.Headers.Authorization = Key is null ? null : new AuthenticationHeaderValue("Bearer", Key);
        request.Headers.ExpectContinue = body is not null;
        if (idempotencyKey is not null)
            request.Headers.Add("Idempotency-Key", idempotencyKey);
        return await Http.SendAsync(request, HttpCompletionOption.ResponseHeadersRead, Cancellation);
    }

    public async Task<Answer> SendAsync(string method, string route, object? body = null, string? idempotencyKey = null)
    {
        using HttpResponseMessage response = await OpenAsync(method, route, body, idempotencyKey);
        return new Answer(
            response.StatusCode, response.Content.Headers.ContentType?.MediaType, await response.Content.ReadAsStringAsync(Cancellation));
    }

    /// <summary>Makes a call that must succeed, waiting out any answer that says to try again.</summary>
    public async Task<JsonNode> CallAsync(string method, string route, object? body = null, string? idempotencyKey = null)
    {
        Answer answer = null;
        await HoldsAsync(
            async () => (answer = await SendAsync(method, route, body, idempotencyKey)).Status != HttpStatusCode.ServiceUnavailable);
        Assert.True((int)answer.Status < 300, answer.Text);
        return answer.Text.Length == 0 ? null : answer.Json;
    }

    public Task<JsonNode> GetAsync(string route) => CallAsync("GET", route);

    public async Task<string> SubmitAsync(object request, string route = "/v1/jobs") =>
        (string)(await CallAsync("POST", route, request, Guid.NewGuid().ToString()))["id"];

    public async Task<JsonNode> WaitAsync(string id, Func<JsonNode, bool> condition)
    {
        JsonNode status = null;
        await HoldsAsync(async () => condition(status = await GetAsync($"/v1/jobs/{id}")));
        return status;
    }

    public Task<JsonNode> FinishAsync(string id) => WaitAsync(id, status => status["finished"] is not null);

    public async Task<ApiCaller> AddTenantAsync(object? quota = null)
    {
        string name = $"t{Guid.NewGuid():N}";
        JsonNode issued = await CallAsync("POST", "/v1/tenants", new { name, quota = quota ?? new { requests_per_second = 10_000 } });
        return new ApiCaller(Url, (string)issued["key"], name);
    }
}
