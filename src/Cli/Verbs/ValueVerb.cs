using System.CommandLine;
using Sluice.Cases;
using Sluice.Cases.Results;
using Sluice.Cli.Options;
using Sluice.Cli.Terminal;
using Sluice.Engine.Problems;
using Sluice.Engine.Valuation;

namespace Sluice.Cli.Verbs;

internal static class ValueVerb
{
    public static Command Create()
    {
        var verb = new Command("value", "Value a case.\nExample: sluice value cavern.yaml --paths 50000 --json");
        var caseOptions = new CaseOptions(verb);
        var hostOptions = new HostOptions(verb);
        Option<string> output =
            verb.AddText("--out", "FOLDER", "Write the report, the tables and the policy to this folder, with --detail.");
        Option<bool> json = verb.AddJsonFlag();
        verb.SetAction(async (parsed, cancellation) =>
        {
            (string path, string? outPath) = (caseOptions.Path(parsed), parsed.GetValue(output));
            List<string> overrides = caseOptions.Overrides(parsed);
            if (outPath is not null)
                overrides.Insert(0, "method.detail=true");
            CaseFile file = CaseFile.Load(path, overrides);
            ResultFolder? folder = outPath is null ? null : new ResultFolder(outPath, ResultFolder.InputsOf(path, file));
            Result result;
            try
            {
                using var progress = ProgressBar.OnTerminal();
                result = await hostOptions.RunAsync(parsed, host => host.ValueAsync(file.Job, progress, cancellation), cancellation);
            }
            catch (ProblemException fault)
            {
                throw file.Locate(fault);
            }

            if (parsed.GetValue(json))
                StandardOutput.WriteJson(writer => ResultJson.Write(writer, result, file.Job.Problem.Name));
            else
                Console.Out.Write(Summary.Of(result, file.Job.Problem.Name));
            folder?.Write(result, path, file, overrides);
        });
        return verb;
    }
}
