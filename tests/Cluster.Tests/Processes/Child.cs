using System.Collections.Concurrent;
using System.Diagnostics;
using System.Text.RegularExpressions;
using static Sluice.Cluster.Tests.Eventually;

namespace Sluice.Cluster.Tests.Processes;

/// <summary>A process that a test started, and all that it has printed.</summary>
internal sealed class Child : IDisposable
{
    private readonly Process process;
    private readonly ConcurrentQueue<string> output = [], errors = [];

    public Child(string program, IEnumerable<string> arguments, IReadOnlyDictionary<string, string>? environment = null)
    {
        var start = new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true, RedirectStandardError = true };
        foreach (string inherited in start.Environment.Keys.Where(
            name => name.StartsWith("SLUICE", StringComparison.Ordinal) || name.StartsWith("OTEL", StringComparison.Ordinal)).ToArray())
            start.Environment.Remove(inherited);
        foreach ((string name, string value) in environment ?? new Dictionary<string, string>())
            start.Environment[name] = value;
        process = Process.Start(start)!;
        process.OutputDataReceived += (_, line) => output.Enqueue(line.Data is null ? "" : $"{line.Data}\n");
        process.ErrorDataReceived += (_, line) => errors.Enqueue(line.Data is null ? "" : $"{line.Data}\n");
        process.BeginOutputReadLine();
        process.BeginErrorReadLine();
    }

    /// <summary>The built command.</summary>
    public static string Sluice { get; } = Path.Combine(AppContext.BaseDirectory, OperatingSystem.IsWindows() ? "sluice.exe" : "sluice");

    public string Output => string.Concat(output);

    public string Errors => string.Concat(errors);

    public int Id => process.Id;

    /// <summary>A path in the checkout.</summary>
    public static string Source(string path)
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder.FullName, "Cluster.sln")))
            folder = folder.Parent;
        return Path.Combine(folder.FullName, path);
    }

    /// <summary>Waits for a pattern on standard output, and returns its first group.</summary>
    public async Task<string> ReadAsync(string pattern)
    {
        await HoldsAsync(() => Regex.IsMatch(Output, pattern) || process.HasExited);
        Assert.True(Regex.IsMatch(Output, pattern), Output + Errors);
        return Regex.Match(Output, pattern).Groups[1].Value;
    }

    public Task<string> AddressAsync() => ReadAsync(@"Listening on (\S+)");

    public async Task<int> ExitAsync()
    {
        await process.WaitForExitAsync(Cancellation).WaitAsync(Limit, Cancellation);
        return process.ExitCode;
    }

    /// <summary>Sends a signal, such as TERM, and waits for the exit code.</summary>
    public async Task<int> SignalAsync(string signal)
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Windows has no such signals.");
        using var kill = new Child("sh", ["-c", $"kill -{signal} {process.Id}"]);
        await kill.ExitAsync();
        return await ExitAsync();
    }

    /// <summary>Ends it as kill -9 does.</summary>
    public void Kill()
    {
        process.Kill(entireProcessTree: true);
        process.WaitForExit();
    }

    public void Dispose()
    {
        Kill();
        process.Dispose();
    }
}
