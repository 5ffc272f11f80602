using System.CommandLine;
using Sluice.Cases;
using Sluice.Cli.Options;
using Sluice.Cli.Terminal;
using Sluice.Engine.Hosting;
using Sluice.Engine.Problems;
using Sluice.Engine.Valuation;

namespace Sluice.Cli.Verbs;

internal static class CheckVerb
{
    public static Command Create()
    {
        var verb = new Command("check", "Validate a case without solving it.\nExample: sluice check cavern.yaml");
        var caseOptions = new CaseOptions(verb);
        verb.SetAction(parsed =>
        {
            CaseFile file = caseOptions.Load(parsed);
            Plan plan;
            try
            {
                plan = Methods.Plan(file.Job);
            }
            catch (ProblemException fault)
            {
                throw file.Locate(fault);
            }
            Console.Out.WriteLine($"{caseOptions.Path(parsed)} is valid: {file.Job.Problem.Time.Steps:N0} steps, "
                + $"about {Math.Max(1, plan.EstimatedBytes >> 20):N0} MB of memory.");
            Console.Out.WriteLine($"Method: {Summary.Describe(plan.Settings)}");
        });
        return verb;
    }
}
