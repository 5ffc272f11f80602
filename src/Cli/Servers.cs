using Microsoft.AspNetCore.Builder;
using Sluice.Silo;

namespace Sluice.Cli;

internal static class Servers
{
    /// <summary>Builds a server and runs it until it is asked to stop. Whatever keeps it from starting becomes one message.</summary>
    public static async Task RunAsync(Func<WebApplication> build, CancellationToken stop, Action? started = null)
    {
        try
        {
            await Server.RunAsync(build(), Announce, stop);
        }
        catch (SetupException exception)
        {
            throw new UsageException(exception.Message);
        }
        catch (Exception exception) when (exception is not (UsageException or CommandException) && !stop.IsCancellationRequested)
        {
            throw new CommandException($"The server cannot start. {exception.Message.Split('\n')[0]}");
        }

        void Announce(IEnumerable<string> urls)
        {
            started?.Invoke();
            Console.Out.WriteLine($"Listening on {string.Join(" and ", urls)}");
        }
    }
}
