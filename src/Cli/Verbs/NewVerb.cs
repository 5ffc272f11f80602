using System.CommandLine;
using Sluice.Cases;
using Sluice.Cli.Options;
using Sluice.Engine.Problems;

namespace Sluice.Cli.Verbs;

internal static class NewVerb
{
    public static Command Create()
    {
        var verb = new Command("new", "Write a commented case, with its data, to start from.\nExample: sluice new cavern --example gas");
        Argument<string> name = verb.AddArgument("NAME", "The folder to write it in.");
        Option<string> example = verb.AddText(
            "--example", "KIND", "gas, battery, hydro, system or control. By default NAME if that is one of them, and otherwise gas.");
        verb.SetAction(parsed =>
        {
            string folder = parsed.GetRequiredValue(name);
            Starter starter = parsed.GetValue(example) is { } kind
                ? Find(kind) ?? throw new UsageException(
                    $"There is no example '{kind}'. {Spelling.Suggest(kind, Starter.All.Select(one => one.Name))}")
                : Find(Path.GetFileName(Path.TrimEndingDirectorySeparator(folder))) ?? Find(Starter.Default)!;
            Write(starter, folder);

            string path = Path.Combine(folder, Starter.CaseName), results = Path.Combine(folder, "results");
            Console.Out.WriteLine(Printable.Of(path));
            Console.Error.WriteLine(starter.Summary);
            Console.Error.WriteLine(Printable.Of($"Next: sluice value {Quote(path)} --out {Quote(results)}"));
        });
        return verb;
    }

    private static Starter? Find(string name) => Starter.All.FirstOrDefault(starter => starter.Name == name);

    private static void Write(Starter starter, string folder)
    {
        if (starter.Files.Keys.Select(file => Path.Combine(folder, file)).FirstOrDefault(Path.Exists) is { } taken)
            throw new UsageException($"{taken} exists already, so nothing was written. Give another NAME.");
        try
        {
            Directory.CreateDirectory(folder);
            foreach ((string file, string text) in starter.Files)
                File.WriteAllText(Path.Combine(folder, file), text);
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new UsageException($"'{folder}' cannot be used as the case's folder. {fault.Message}");
        }
    }

    // The hint is meant to be pasted into a shell.
    private static string Quote(string path) =>
        path.All(letter => char.IsLetterOrDigit(letter) || "-_.:".Contains(letter) || letter == Path.DirectorySeparatorChar) ? path
        : OperatingSystem.IsWindows() ? $"\"{path}\""
        : $"'{path.Replace("'", @"'\''", StringComparison.Ordinal)}'";
}
