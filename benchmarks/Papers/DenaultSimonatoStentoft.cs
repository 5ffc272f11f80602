namespace Sluice.Benchmarks.Papers;

internal static class DenaultSimonatoStentoft
{
    public static string FourPeriods() =>
        Table("dam-4-periods", degree: 3, testPaths: 100_000, [(1_000, 20, 11_602, 75), (10_000, 10, 11_707, 18), (100_000, 5, 11_710, 5)]);

    public static string SixteenWeeks() =>
        Table("dam-224-periods", degree: 4, testPaths: 2048,
            [(1_000, 3, 240_512, 4_096), (5_000, 2, 242_714, 475), (25_000, 1, 242_765, 270), (75_000, 1, 242_900, 128)]);

    private static string Table(string example, int degree, int testPaths, (int Paths, int Runs, double Mean, double Deviation)[] rows)
    {
        var table = new MarkdownTable("Paths", "Paper", "Our runs", $"`backwash`, polynomials of degree {degree}",
            "`backwash`, default basis");
        foreach ((int paths, int runs, double mean, double deviation) in rows)
        {
            string Ours(params string[] basis) =>
                Valuations.Spread(Valuations.Repeated(runs, example, "backwash", [$"paths={paths}", $"test_paths={testPaths}", .. basis]),
                    "N0");
            table.Add($"{paths:N0}", $"{mean:N0}, s.d. {deviation:N0}", $"{runs}", Ours($"degree={degree}"), Ours());
        }
        return table.ToString();
    }
}
