using System.CommandLine;
using Sluice.Cases;
using Sluice.Cases.Campaigns;
using Sluice.Cases.Reports;
using Sluice.Cases.Results;
using Sluice.Cli.Options;
using Sluice.Cli.Terminal;
using Sluice.Engine.Valuation;

namespace Sluice.Cli.Verbs;

internal static class CompareVerb
{
    public static Command Create()
    {
        var verb = new Command("compare",
            "Value a case by every method that can take it, on the same test paths.\nExample: sluice compare cavern.yaml");
        var caseOptions = new CaseOptions(verb);
        var hostOptions = new HostOptions(verb);
        Option<string> output = verb.AddText("--out", "FOLDER", "Write the report and the table to this folder.");
        Option<bool> json = verb.AddJsonFlag();
        Option<string> only = verb.Options.OfType<Option<string>>().Single(option => option.Name == "--method");
        (only.HelpName, only.Description) = ("A,B,...", "Compare only these methods.");
        caseOptions.SetAction(async (parsed, cancellation) =>
        {
            CaseFile file = caseOptions.Load(parsed);
            string path = caseOptions.Path(parsed);
            ResultFolder? folder = parsed.GetValue(output) is { } outPath ? new(outPath, ResultFolder.InputsOf(path, file)) : null;
            string[]? names = parsed.GetValue(only)?.Split(',', StringSplitOptions.TrimEntries);
            caseOptions.Warn(parsed, file, file.Locating(job => Comparison.Warnings(job, names)));
            Result best = await hostOptions.RunAsync(
                parsed, file, (host, progress) => Comparison.RunAsync(file.Job, names, host, progress, cancellation), cancellation);

            if (parsed.GetValue(json))
                StandardOutput.WriteJson(writer => ResultJson.Write(writer, best, file.Job.Problem.Name));
            else
                Print(best, file.Job.Problem.Name);
            folder?.Write(best.Tables[0]);
            var inputs = CaseBundle.Of(path, file, caseOptions.Assignments(parsed));
            folder?.Write(Report.Of(file.Job.Problem.Name, best with { Tables = [best.Tables[0]] }, inputs));
        });
        return verb;
    }

    private static void Print(Result best, string? name)
    {
        if (name is not null)
            Console.Out.WriteLine($"{Printable.Of(name)}\n");
        Table table = best.Tables[0];
        Console.Out.WriteLine(TextTable.Of(table with { Columns = [.. table.Columns.Select(Readable)] }));
        string paths = best.StandardError > 0 && best.Settings.TestPaths is { } count ? $", on the same {count:N0} test paths" : "";
        Console.Out.WriteLine($"Differences are from '{best.Method}'{paths}.");
        foreach (string note in best.Notes)
            Console.Out.WriteLine($"Note: {Printable.Of(note)}");

        // All the amounts get the decimals that the best value's error deserves.
        double? Rounded(double? amount) =>
            amount is { } known ? Math.Round(known, Summary.Decimals(best.Value, best.StandardError)) + 0.0 : null;

        Column Readable(Column column) => column.Numbers is null || column.Name == "seconds" ? column : new Column(
            column.Name.EndsWith("standard_error", StringComparison.Ordinal) ? "±" : column.Name, [.. column.Numbers.Select(Rounded)]);
    }
}
