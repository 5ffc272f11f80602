namespace Sluice.Web.Tests;

/// <summary>A real <c>sluice serve</c>.</summary>
public sealed class Service : IAsyncLifetime
{
    private Child? server;

    internal Desk Desk { get; } = new();

    internal string Address => Desk.Environment["SLUICE_URL"];

    internal string AdminKey => Desk.Environment["SLUICE_ADMIN_KEY"];

    public async ValueTask InitializeAsync()
    {
        server = Desk.Start("serve --data ~/data --urls http://127.0.0.1:0");
        Desk.Environment["SLUICE_URL"] = await server.AddressAsync();
        Desk.Environment["SLUICE_ADMIN_KEY"] = await server.ReadAsync(@"Administrator key.*: (\S+)");
    }

    internal async Task<string> AddTenantAsync(string line) => (await Desk.RunAsync($"tenant add {line}")).Text.TrimEnd();

    public ValueTask DisposeAsync()
    {
        server?.Dispose();
        Desk.Dispose();
        return ValueTask.CompletedTask;
    }
}
