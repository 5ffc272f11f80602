using System.Diagnostics;

namespace Sluice.Benchmarks.Speed;

/// <summary>A whole process to time, with any variables that it needs.</summary>
internal sealed record Timed(string[] Words, params (string Name, string Value)[] Variables)
{
    /// <summary>Each one's median time and its output. They take turns, so that a slow spell of the machine falls on all alike.</summary>
    public static (double Seconds, string Output)[] SideBySide(IReadOnlyList<Timed> commands, int rounds)
    {
        (double Seconds, string Output)[][] runs =
            [.. Enumerable.Range(0, rounds).Select(_ => commands.Select(command => command.Run()).ToArray())];
        return [.. commands.Select((_, i) => runs.Select(round => round[i]).Order().ElementAt(rounds / 2))];
    }

    /// <param name="watch">Shown the process twenty times a second, as long as it runs.</param>
    public (double Seconds, string Output) Run(Action<Process>? watch = null)
    {
        var start = new ProcessStartInfo(Words[0], Words[1..]) { RedirectStandardOutput = true };
        foreach ((string name, string value) in Variables)
            start.Environment[name] = value;
        long began = Stopwatch.GetTimestamp();
        using Process process = Process.Start(start)!;
        Task<string> output = process.StandardOutput.ReadToEndAsync();
        while (!process.WaitForExit(watch is null ? Timeout.Infinite : 50))
            Show(process, watch!);
        return process.ExitCode == 0
            ? (Stopwatch.GetElapsedTime(began).TotalSeconds, output.Result)
            : throw new InvalidOperationException($"'{string.Join(' ', Words)}' exited with {process.ExitCode}.");
    }

    private static void Show(Process process, Action<Process> watch)
    {
        try
        {
            process.Refresh();
            watch(process);
        }
        catch (InvalidOperationException) when (process.HasExited)
        {
            // It ended meanwhile.
        }
    }
}
