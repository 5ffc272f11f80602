using System.CommandLine;
using Sluice.Cases;
using Sluice.Cases.Results;
using Sluice.Engine.Problems;
using Sluice.Engine.Solving;
using Sluice.Engine.Valuation;

namespace Sluice.Cli.Options;

/// <summary>The POLICY argument.</summary>
internal sealed class PolicyOptions(Command verb)
{
    private readonly Argument<string> path =
        verb.AddArgument("POLICY", "A policy file, or the folder that 'sluice value --out' wrote it to.");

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

    /// <exception cref="CaseException">The policy cannot be read.</exception>
    public (IOperator Operator, Problem Problem) Open(ParseResult parsed)
    {
        string file = parsed.GetRequiredValue(path);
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
