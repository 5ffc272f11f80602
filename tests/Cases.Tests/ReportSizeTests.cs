using System.IO.Compression;
using System.Text.Json.Nodes;
using Sluice.Cases.Campaigns;
using Sluice.Cases.Reports;
using Sluice.Engine.Valuation;

namespace Sluice.Cases.Tests;

public sealed class ReportSizeTests
{
    // Random digits of random size compress worse than any result does.
    [Theory]
    [InlineData(45_000, 1)]
    [InlineData(54_000, 5)]
    [InlineData(80_000, 5)]
    public void A_report_stays_under_5_MB_however_many_steps_it_has(int steps, int stride)
    {
        var random = new Random(1);
        double Noise() => (random.NextDouble() - 0.5) * Math.Pow(10, random.Next(-1, 5));
        var table = new Table("levels",
        [
            Columns.Of("step", Enumerable.Range(0, steps).Select(step => (double)step)),
            .. Enumerable.Range(0, 19).Select(column => Columns.Of($"c{column}", Enumerable.Range(0, steps).Select(_ => Noise()))),
        ]);
        using var page = new MemoryStream();
        ReportPage.Write(page, Report.Of("Long", table, new CaseBundle("case.yaml", new Dictionary<string, byte[]>(), [])));
        Assert.InRange(page.Length, 1, 5_000_000);

        string html = System.Text.Encoding.UTF8.GetString(page.ToArray());
        JsonNode data = JsonNode.Parse(html.Split("id=\"data\">")[1].Split("</script>")[0]);
        using var unzipped = new GZipStream(new MemoryStream(Convert.FromBase64String((string)data["packed"])), CompressionMode.Decompress);
        JsonNode kept = JsonNode.Parse(unzipped)["levels"];
        Assert.Equal((stride, stride, steps - 1), ((int)data["stride"], (int)kept["step"][1], (int)kept["step"].AsArray()[^1]));
        Assert.Equal(1, (double)kept["c7"][3] / table.Columns[8].Numbers[3 * stride].Value, 5e-5);
    }
}
