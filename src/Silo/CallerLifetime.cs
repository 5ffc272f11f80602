using Microsoft.Extensions.Hosting;

namespace Sluice.Silo;

/// <summary>Leaves Ctrl-C and other signals to the program that started the host.</summary>
internal sealed class CallerLifetime : IHostLifetime
{
    public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
}
