using System.CommandLine;
using Sluice.Cases.Results;
using Sluice.Cli.Options;
using Sluice.Engine.Problems;
using Sluice.Engine.Reservoirs;
using Sluice.Engine.Solving;

namespace Sluice.Cli.Verbs;

internal static class CutsVerb
{
    public static Command Create()
    {
        var verb = new Command("cuts", "Print a reservoir policy's water values as a step opens, as CSV for another case's 'terminal'.\n"
            + "Example: sluice cuts results --date 2027-04-01 > cuts.csv");
        var policyOptions = new PolicyOptions(verb);
        var stepOptions = new StepOptions(verb);
        verb.SetAction(parsed =>
        {
            (IOperator policy, Problem problem) = policyOptions.Open(parsed);
            if (policy is not ReservoirOperator reservoirs)
                throw new UsageException("Only a 'reservoirs' case has cuts. 'sluice decide' says what this policy would do.");
            using Stream output = Console.OpenStandardOutput();
            TableCsv.Write(output, reservoirs.Policy.Cuts(stepOptions.Read(parsed, problem.Time, due: null)));
        });
        return verb;
    }
}
