using System.IO.Compression;
using Sluice.Cases.Documents;
using Sluice.Engine.Problems;
using Sluice.Engine.Valuation;
using static Sluice.Cases.Tests.Given;

namespace Sluice.Cases.Tests.Reading;

public class LimitTests
{
    [Fact]
    public void Deep_nesting_is_refused() =>
        Refused(() => Given.Case($"a: {new string('[', 100_000)}"), "case.yaml:1", "limit of 32 levels");

    [Fact]
    public void Aliases_cannot_multiply_or_deepen_a_case()
    {
        static string Chain(int links, int width) =>
            "a0: &a0 1\n" + string.Concat(Enumerable.Range(1, links).Select(i =>
                $"a{i}: &a{i} [{string.Join(", ", Enumerable.Repeat($"*a{i - 1}", width))}]\n"));
        Refused(() => Given.Case(Chain(20, 10)), "case.yaml:7", "limit of 500,000 values");
        Refused(() => Given.Case(Chain(100, 1)), "case.yaml:33", "limit of 32 levels");
        Refused(() => Given.Case("a: &a [*a]"), "case.yaml:1", "no anchor");
    }

    [Fact]
    public void A_large_file_is_refused_unread()
    {
        string path = Path.GetTempFileName();
        using (FileStream file = File.OpenWrite(path))
            file.SetLength(FileLimits.DataBytes + 1);
        Refused(() => CaseFile.Load(path, []), path, "limit of 8 MB");
        Refused(() => new FolderFiles("").Open(new Node(NodeKind.Scalar, "case.yaml", 3, path)), "case.yaml:3", "limit of 64 MB");
        File.Delete(path);
    }

    [Fact]
    public void A_table_has_limited_rows_and_columns()
    {
        Refused(() => Given.Series("p\n" + string.Concat(Enumerable.Repeat("1\n", FileLimits.Rows + 1))),
            "data.csv:1200002", "limit of 1,200,000 rows");
        Refused(() => Given.Series($"p\n1{new string(',', 200_000)}"), "data.csv:2", "limit of 100,000 columns");
    }

    [Fact]
    public void A_workbook_that_unpacks_to_too_much_is_refused()
    {
        using var content = new MemoryStream();
        using (var archive = new ZipArchive(content, ZipArchiveMode.Create, leaveOpen: true))
        {
            using Stream strings = archive.CreateEntry("xl/sharedStrings.xml", CompressionLevel.Fastest).Open();
            strings.Write(new byte[FileLimits.DataBytes + 1]);
        }
        Refused(() => Given.Series(content.ToArray()), "data.csv", "unpacks to more than the limit");
    }

    [Fact]
    public void A_case_that_cannot_fit_in_memory_is_refused_before_it_runs()
    {
        CaseFile file = Given.Case(
            StorageCase("inject: 1.1\nwithdraw: pi", "{steps: 50, years: 1}"),
            "factors.price={model: gbm, initial: 1, volatility: 1}", "method={paths: 1e8, nodes: 20000, iteration: performance}");
        ProblemException fault = Assert.Throws<ProblemException>(() => Methods.Plan(file.Job));
        Assert.Contains("of memory, but the limit is 1,024 GB", fault.Cause, StringComparison.Ordinal);
    }

    [Fact]
    public void Short_maps_cannot_fill_memory_with_steps()
    {
        string drivers = string.Join(", ", Enumerable.Repeat("{volatility: {0: 1}}", 20));
        Refused(() => Given.Case(StorageCase("", "{steps: 1000000}"), $"factors.price={{model: forward, curve: 1, drivers: [{drivers}]}}"),
            "--set", "limit of 16,000,000");
    }
}
