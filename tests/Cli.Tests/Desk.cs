using System.Text.Json.Nodes;

namespace Sluice.Cli.Tests;

internal sealed record Outcome(int Exit, string Output, string Errors)
{
    /// <summary>The output of a run that must have succeeded in silence.</summary>
    public string Text
    {
        get
        {
            Assert.Equal((0, ""), (Exit, Errors));
            return Output;
        }
    }

    public JsonNode Json => JsonNode.Parse(Text)!;
}

/// <summary>A user's folder, with a small case in it, and the real command.</summary>
internal sealed class Desk : IDisposable
{
    /// <summary>Buys at 1 and sells at 3, then at 2 and 5, so it is worth exactly 5 for each unit of capacity.</summary>
    public const string Known = """
        version: 1
        name: Two swings
        time: {steps: 4}
        factors:
          price: {model: known, curve: {file: prices.csv, column: price}}
        storage:
          max: 1
          initial: 0
          inject: 10
          withdraw: 10
        """;

    public const string Random = """
        version: 1
        name: "Køge <b>"
        time: {steps: 12, years: 1}
        factors:
          price: {model: log-ou, initial: 3, level: 3, reversion: 5, volatility: 1}
        storage: {max: 4, initial: 0, inject: 1, withdraw: 2}
        method: {paths: 4000, test_paths: 4000}
        """;

    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("sluice-");

    public Desk()
    {
        Write("known.yaml", Known);
        Write("random.yaml", Random);
        Write("prices.csv", "price\n1\n3\n2\n5\n");
    }

    public Dictionary<string, string> Environment { get; } = [];

    public string PathOf(string name) => Path.Combine(folder.FullName, name);

    public string Write(string name, string text)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(PathOf(name)));
        File.WriteAllText(PathOf(name), text);
        return PathOf(name);
    }

    /// <summary>Starts a command line, in which <c>~/</c> stands for the folder.</summary>
    public Child Start(string line) => new(Child.Sluice, Words(line), Environment);

    public string[] Words(string line) =>
        [.. line.Split(' ', StringSplitOptions.RemoveEmptyEntries)
            .Select(word => word.StartsWith("~/", StringComparison.Ordinal) ? PathOf(word[2..]) : word)];

    public async Task<Outcome> RunAsync(string line)
    {
        using Child child = Start(line);
        return new Outcome(await child.ExitAsync(), child.Output, child.Errors);
    }

    public void Dispose() => folder.Delete(recursive: true);
}
