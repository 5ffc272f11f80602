using System.CommandLine;
using Sluice.Cases;
using Sluice.Cases.Results;
using Sluice.Cli.Terminal;
using Sluice.Engine.Problems;
using Sluice.Engine.Solving;
using Sluice.Engine.Valuation;

namespace Sluice.Cli.Options;

/// <summary>The argument that names a saved policy, or a case to fit one from as time passes, with the flags for such a case.</summary>
internal sealed class PolicyOptions(Command verb)
{
    private readonly Argument<string> path =
        verb.AddArgument("POLICY|CASE", "A policy or the folder that 'sluice value --out' wrote it to; or a case with 'model: history'.");
    private readonly Option<string[]> set =
        verb.AddList("--set", "key.path=value", "For a case: override a key, such as storage.max=10. May be repeated.");
    private readonly Option<string> threads = verb.AddText("--threads", "N", "For a case: run on this many threads.");
    private readonly HashSet<string> warned = [];

    /// <summary>A fault in what a policy was told, in terms of the flag that told it.</summary>
    public static string Explain(SituationException fault)
    {
        (string flag, string placeholder) = fault.Input switch
        {
            Input.Inventory => ("--inventory", "NUMBER"),
            Input.Observed => ("--observe", "NUMBER"),
            Input.Mode => ("--mode", "NAME"),
            Input.Step => ("--date or --step", "DATE"),
            Input.Curve => ("--observe", "FIRST,SECOND,...,LAST"),
            _ => ("--series", "COLUMN"),
        };
        return $"{flag}: {fault.Message}" + fault.Wanted switch
        {
            null => "",
            "" => $" Give it as {flag} {placeholder}.",
            var name => $" Give it as {flag} {name}={placeholder}.",
        };
    }

    public string Path(ParseResult parsed) => parsed.GetRequiredValue(path);

    /// <summary>A policy is a zip file or a folder, so anything named as YAML or JSON is a case.</summary>
    public bool IsCase(ParseResult parsed) =>
        System.IO.Path.GetExtension(Path(parsed)).ToUpperInvariant() is ".YAML" or ".YML" or ".JSON" && !Directory.Exists(Path(parsed));

    public List<string> Assignments(ParseResult parsed) => [.. parsed.GetValue(set) ?? []];

    public Workers Workers(ParseResult parsed, CancellationToken cancellation) =>
        new((int?)parsed.GetNumber(threads, 1, 1024) ?? Environment.ProcessorCount, cancellation);

    /// <summary>Reads the case, and prints any doubts about it.</summary>
    /// <exception cref="CaseException">It cannot be read.</exception>
    public CaseFile Load(ParseResult parsed, IReadOnlyList<string> overrides)
    {
        CaseFile file = CaseFile.Load(Path(parsed), overrides);
        foreach (string warning in file.Warnings([]).Where(warned.Add))
            Warning.Print(warning);
        return file;
    }

    /// <summary>Refuses the verb's flags that only a saved policy takes.</summary>
    public void RefuseWithCase(ParseResult parsed, Option[] except)
    {
        IEnumerable<Option> others = verb.Options.Except([set, threads, .. except]);
        if (others.FirstOrDefault(flag => parsed.GetResult(flag) is { Implicit: false }) is { } given)
            throw new UsageException($"{given.Name} is for a saved policy. A case says that under its factor's 'history'.");
    }

    /// <exception cref="CaseException">The policy cannot be read.</exception>
    public (IOperator Operator, Problem Problem) Open(ParseResult parsed)
    {
        string file = Path(parsed);
        if (Assignments(parsed).Count > 0)
            throw new UsageException("--set is for a case. A saved policy cannot be changed.");
        StoredPolicy stored = PolicyFile.Read(file);
        try
        {
            return (Methods.Choose(stored.Job).Open(stored)
                ?? throw new ProblemException("method", "its method keeps no policy."), stored.Job.Problem);
        }
        catch (ProblemException fault)
        {
            throw new CaseException(file, null, fault.Key, fault.Cause, fault);
        }
    }
}
