using System.CommandLine;
using Sluice.Engine.Hosting;

namespace Sluice.Cli.Options;

/// <summary>The flags that say where a job runs.</summary>
internal sealed class HostOptions(Command verb)
{
    private readonly Option<string> threads = verb.AddText("--threads", "N", "Run on this many threads. By default, one for each core.");

    /// <summary>Starts the chosen host, lends it to <paramref name="work"/>, and stops it.</summary>
    public Task<T> RunAsync<T>(ParseResult parsed, Func<IHost, Task<T>> work, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        return work(new ThreadHost((int?)parsed.GetNumber(threads, 1, 1024) ?? Environment.ProcessorCount));
    }
}
