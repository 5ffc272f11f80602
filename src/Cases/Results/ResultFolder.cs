using System.Text;
using System.Text.Json;
using Sluice.Cases.Campaigns;
using Sluice.Cases.Reports;
using Sluice.Engine.Problems;
using Sluice.Engine.Valuation;

namespace Sluice.Cases.Results;

/// <summary>A folder of output. Each file appears whole or not at all, and none replaces a file that the run read.</summary>
internal sealed class ResultFolder
{
    private const string Inputs = "inputs";
    private readonly string path;
    private readonly string[] protectedFiles;
    private readonly List<string> written = [];

    /// <summary>Makes the folder, so that a bad one is found before any solving.</summary>
    /// <exception cref="CaseException">It cannot be made or written to.</exception>
    public ResultFolder(string path, IEnumerable<string> inputs)
    {
        (this.path, protectedFiles) = (path, [.. inputs.Select(Path.GetFullPath)]);
        try
        {
            string probe = Path.Combine(Directory.CreateDirectory(path).FullName, $".{Guid.NewGuid():N}");
            File.Create(probe, 1, FileOptions.DeleteOnClose).Dispose();
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new CaseException(path, null, null, $"cannot be used as the folder for results. {fault.Message}", fault);
        }
    }

    /// <summary>The case's own path, then those of its data files.</summary>
    public static IEnumerable<string> InputsOf(string casePath, CaseFile file) =>
        [casePath, .. file.Files.Keys.Select(name => Path.Combine(Path.GetDirectoryName(casePath) ?? "", name.Replace('\\', '/')))];

    /// <summary>
    /// Writes a valuation's tables, policy, report and inputs, and last <c>result.json</c>, which lists them and says how to repeat it.
    /// </summary>
    public void Write(Result result, string casePath, CaseFile file, IEnumerable<string> overrides)
    {
        foreach (Table table in result.Tables)
            Write(table);
        if (result.Policy is { } policy)
            Write(PolicyFile.Name, stream => PolicyFile.Write(stream, policy));
        Write(Report.Of(file.Job.Problem.Name, result, CaseBundle.Of(casePath, file, [.. overrides])));
        string copy = CopyInputs(casePath, file);
        WriteJson("result.json", json =>
        {
            ResultJson.WriteFields(json, result, file.Job.Problem.Name);
            json.WriteNumber("seed", result.Settings.Seed);
            json.WriteString("case", file.Text);
            ResultJson.WriteList(json, "reproduce", ["value", copy, .. overrides.SelectMany(one => new[] { "--set", one })]);
            ResultJson.WriteList(json, "files", written);
        });
    }

    /// <summary>Writes a case's backtest: its tables, its report, and last what <c>--json</c> prints.</summary>
    public void Write(Engine.Solving.Reading[] readings, Table steps, ModelCheck check, Problem problem, CaseBundle inputs)
    {
        Table[] tables = [.. readings.Select(reading => reading.Table).OfType<Table>().Union(check.Tables)];
        foreach (Table table in tables.Prepend(steps))
            Write(table);
        Write(new Report(problem.Name ?? inputs.Case, null, [.. tables, .. BacktestTables.Of(steps, problem.Time)], inputs)
        {
            Backtest = [.. readings.Where(reading => reading.Table is null)],
        });
        WriteJson("backtest.json", json => ReadingsJson.WriteFields(json, readings, steps));
    }

    public void Write(Report report) => Write(ReportPage.Name, stream => ReportPage.Write(stream, report));

    public void Write(Table table) => Write($"{table.Name}.csv", stream => TableCsv.Write(stream, table));

    /// <summary>Writes one JSON object, whose fields the caller gives.</summary>
    public void WriteJson(string name, Action<Utf8JsonWriter> fields) => Write(name, stream =>
    {
        using (var json = new Utf8JsonWriter(stream, ResultJson.Format))
        {
            json.WriteStartObject();
            fields(json);
            json.WriteEndObject();
        }
        stream.Write("\n"u8);
    });

    /// <summary>Writes a file. If an input has its name, it is written as <c>sluice-NAME</c>.</summary>
    public void Write(string name, Action<Stream> content)
    {
        while (IsInput(name))
            name = $"sluice-{name}";
        string target = Path.Combine(path, name), draft = $"{target}.{Guid.NewGuid():N}.tmp";
        Directory.CreateDirectory(Path.GetDirectoryName(target)!);
        try
        {
            using (FileStream stream = File.Create(draft))
            {
                content(stream);
                stream.Flush(flushToDisk: true);
            }
            File.Move(draft, target, overwrite: true);
        }
        finally
        {
            File.Delete(draft);
        }
        written.Add(name);
    }

    private bool IsInput(string name) =>
        protectedFiles.Contains(Path.GetFullPath(Path.Combine(path, name)), StringComparer.OrdinalIgnoreCase);

    // The copies keep their places relative to each other, so the case finds its data unedited.
    // Data named by a full path stays where it is.
    private string CopyInputs(string casePath, CaseFile file)
    {
        (string Path, byte[] Content)[] inputs = [.. InputsOf(casePath, file).Select(Path.GetFullPath)
            .Zip([Encoding.UTF8.GetBytes(file.Text), .. file.Files.Values], ["", .. file.Files.Keys])
            .Where(input => !Path.IsPathRooted(input.Third)).Select(input => (input.First, input.Second))];
        string root = Path.GetDirectoryName(inputs[0].Path)!;
        string above = $"..{Path.DirectorySeparatorChar}";
        while (inputs.Any(input => Path.GetRelativePath(root, input.Path).StartsWith(above, StringComparison.Ordinal)))
            root = Path.GetDirectoryName(root)!;
        string Copy(string original) => $"{Inputs}/{Path.GetRelativePath(root, original).Replace('\\', '/')}";
        foreach ((string original, byte[] content) in inputs.Where(input => !IsInput(Copy(input.Path))))
            Write(Copy(original), stream => stream.Write(content));
        return Copy(inputs[0].Path);
    }
}
