using System.Collections.Concurrent;
using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using System.Security.Authentication;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text;
using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Sluice.Cluster.Tests.Service;
using static Sluice.Cluster.Tests.Eventually;

namespace Sluice.Cluster.Tests.Processes;

public sealed class HostingTests
{
    private static object SmallCase() => ApiCaller.CaseOf(
        File.ReadAllText(Child.Source("tests/Cluster.Tests/Processes/cavern.yaml")), "time.steps=20", "method.paths=10000");

    [Fact]
    public async Task The_local_script_runs_a_cluster_with_mutual_TLS_and_telemetry_and_stops_it()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "The script needs a Unix shell.");
        await Azurite.RequireAsync();
        ConcurrentQueue<string> exported = [];
        await using WebApplication collector = await CollectorAsync(exported);
        using var deployment = new Deployment(null);
        using X509Certificate2 authority = Authority(), member = Issue(authority), stranger = Issue(Authority());
        string Write(string name, string pem)
        {
            File.WriteAllText(Path.Combine(deployment.Folder.FullName, name), pem);
            return Path.Combine(deployment.Folder.FullName, name);
        }

        using var script = new Child("bash", [Child.Source("deploy/local.sh"), "2", "--threads", "1"], new Dictionary<string, string>
        {
            ["SLUICE"] = Child.Sluice,
            ["SLUICE_DATA"] = deployment.Folder.FullName,
            ["SLUICE_URL"] = "http://127.0.0.1:0",
            ["SLUICE_TLS_CA"] = Write("ca.pem", authority.ExportCertificatePem()),
            ["SLUICE_TLS_CERT"] = Write("cert.pem", member.ExportCertificatePem()),
            ["SLUICE_TLS_KEY"] = Write("key.pem", member.GetECDsaPrivateKey().ExportPkcs8PrivateKeyPem()),
            ["OTEL_EXPORTER_OTLP_ENDPOINT"] = collector.Urls.Single(),
            ["OTEL_EXPORTER_OTLP_PROTOCOL"] = "http/protobuf",
        });
        var admin = new ApiCaller(await script.ReadAsync(@"SLUICE_URL=(\S+)"), await script.ReadAsync(@"SLUICE_ADMIN_KEY=(\S+)"));
        Assert.Equal("ready", (await admin.SendAsync("GET", "/health/ready")).Text);
        ApiCaller tenant = await admin.AddTenantAsync();
        Assert.Equal("succeeded", (string)(await tenant.FinishAsync(await tenant.SubmitAsync(SmallCase())))["state"]);
        JsonArray silos = (await admin.GetAsync("/v1/cluster"))["silos"].AsArray();
        Assert.Equal(2, silos.Count(silo => (long)silo["blocks_run"] > 0));

        IPEndPoint port = SiloAddress.FromParsableString((string)silos[0]["address"]).Endpoint;
        Assert.Equal((true, false, false),
            (await IsGreetedAsync(port, member), await IsGreetedAsync(port, stranger), await IsGreetedAsync(port, null)));

        Assert.Equal(0, await script.SignalAsync("TERM"));
        await Assert.ThrowsAsync<HttpRequestException>(() => admin.SendAsync("GET", "/health/live"));
        string all = string.Concat(exported);
        Assert.All(["submission", "block", "sluice.queued", "sluice.paths", "sluice.replays", "sluice.processor_time", tenant.Name],
            name => Assert.Contains(name, all));
        Assert.DoesNotContain(tenant.Key, all);
    }

    /// <summary>Stands in for an OpenTelemetry collector. Names are plain text within its binary messages.</summary>
    private static async Task<WebApplication> CollectorAsync(ConcurrentQueue<string> received)
    {
        WebApplicationBuilder builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrelCore().UseUrls("http://127.0.0.1:0");
        WebApplication app = builder.Build();
        app.Run(async context => received.Enqueue(await new StreamReader(context.Request.Body, Encoding.Latin1).ReadToEndAsync()));
        await app.StartAsync(Cancellation);
        return app;
    }

    /// <summary>Whether the silo sends its greeting to a peer with this certificate.</summary>
    private static async Task<bool> IsGreetedAsync(IPEndPoint silo, X509Certificate2? certificate)
    {
        using var socket = new TcpClient();
        await socket.ConnectAsync(silo, Cancellation);
        await using var tls = new SslStream(socket.GetStream());
        try
        {
            await tls.AuthenticateAsClientAsync(new SslClientAuthenticationOptions
            {
                TargetHost = "sluice",
                AllowTlsResume = false,
                RemoteCertificateValidationCallback = (_, peer, _, _) => peer is not null,
                LocalCertificateSelectionCallback = (_, _, _, _, _) => certificate,
            }, Cancellation);
            return await tls.ReadAsync(new byte[1], Cancellation) == 1;
        }
        catch (Exception exception) when (exception is AuthenticationException or IOException)
        {
            return false;
        }
    }

    private static X509Certificate2 Authority()
    {
        var request = new CertificateRequest("CN=authority", ECDsa.Create(ECCurve.NamedCurves.nistP256), HashAlgorithmName.SHA256);
        request.CertificateExtensions.Add(X509BasicConstraintsExtension.CreateForCertificateAuthority());
        return request.CreateSelfSigned(DateTimeOffset.UtcNow.AddDays(-2), DateTimeOffset.UtcNow.AddDays(2));
    }

    private static X509Certificate2 Issue(X509Certificate2 authority)
    {
        var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        return new CertificateRequest("CN=sluice", key, HashAlgorithmName.SHA256)
            .Create(authority, DateTimeOffset.UtcNow.AddDays(-1), DateTimeOffset.UtcNow.AddDays(1), [1]).CopyWithPrivateKey(key);
    }
}
