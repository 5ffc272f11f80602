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
        caseOptions.SetAction(async (parsed, cancellation) =>
        {
            (string path, string? outPath) = (caseOptions.Path(parsed), parsed.GetValue(output));
            List<string> overrides = caseOptions.Assignments(parsed);
            if (outPath is not null)
                overrides.Insert(0, "method.detail=true");
            CaseFile file = CaseFile.Load(path, overrides);
            ResultFolder? folder = outPath is null ? null : new ResultFolder(outPath, ResultFolder.InputsOf(path, file));

            // The detail that comes with --out was not asked for, so a method that has none owes no warning.
            List<ProblemException> warnings = file.Locating(Methods.Warnings);
            caseOptions.Warn(parsed, file, warnings.FindAll(warning => folder is null || warning.Key != "method.detail"));
            Result result = await hostOptions.RunAsync(
                parsed, file, (host, progress) => host.ValueAsync(file.Job, progress, cancellation), cancellation);

            if (parsed.GetValue(json))
                StandardOutput.WriteJson(writer => ResultJson.Write(writer, result, file.Job.Problem.Name));
            else
                Console.Out.Write(Summary.Of(result, file.Job.Problem.Name));
            folder?.Write(result, path, file, overrides);
        });
        return verb;
    }
}
