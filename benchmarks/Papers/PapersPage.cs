using System.Diagnostics;

namespace Sluice.Benchmarks.Papers;

/// <summary>
/// Rewrites docs/papers.md between each section's <c>begin</c> and <c>end</c> comments. The prose around them is left alone.
/// </summary>
internal static class PapersPage
{
    private static readonly (string Name, Func<string> Markdown)[] Sections =
    [
        ("references", StorageReferences.Accuracy),
        ("references-convergence", StorageReferences.Convergence),
        ("salt-domes", StorageReferences.SaltDomes),
        ("method-cost", StorageReferences.Cost),
        ("denault-1", DenaultSimonatoStentoft.FourPeriods),
        ("denault-2", DenaultSimonatoStentoft.SixteenWeeks),
        ("carmona-1", CarmonaLudkovski.Paths),
        ("carmona-2", CarmonaLudkovski.Solvers),
        ("carmona-3", CarmonaLudkovski.Rates),
        ("carmona-4", CarmonaLudkovski.Engineering),
        ("balata-arbitrage", PriceArbitrage.ValueIteration),
        ("balata-iterations", PriceArbitrage.PerformanceIteration),
        ("zephyr-interpolation", ZephyrLamondLang.Interpolation),
        ("zephyr-dimensions", ZephyrLamondLang.HighDimensions),
        ("zephyr-batch", ZephyrLamondLang.BatchAndQueue),
        ("zephyr-systems", ZephyrLamondLang.RandomSystems),
        ("zephyr-four-first", ZephyrLamondLang.FirstFourReservoirs),
        ("zephyr-four-second", ZephyrLamondLang.SecondFourReservoirs),
        ("zephyr-ten", ZephyrLamondLang.TenReservoirs),
        ("carmona-spikes", ControlProblems.Spikes),
        ("balata-arbitrage-control", ControlProblems.Arbitrage),
        ("balata-two-reservoirs", ControlProblems.TwoReservoirs),
        ("balata-battery", ControlProblems.Battery),
    ];

    public static int Regenerate(string[] names)
    {
        string[] known = [.. Sections.Select(section => section.Name)];
        if (names.Except(known).FirstOrDefault() is { } unknown)
        {
            Console.Error.WriteLine($"There is no section '{unknown}'. Choose from: {string.Join(", ", known)}.");
            return 2;
        }

        string path = Checkout.PathOf("docs/papers.md");
        foreach ((string name, Func<string> markdown) in Sections.Where(section => names.Length == 0 || names.Contains(section.Name)))
        {
            (string begin, string end) = ($"<!-- begin {name} -->", $"<!-- end {name} -->");
            if (Around(File.ReadAllText(path), begin, end) is null)
            {
                Console.Error.WriteLine($"{path} needs the line {begin} and, after it, {end}.");
                return 1;
            }
            var clock = Stopwatch.StartNew();
            string text = markdown().Trim();

            // Read again, since an experiment is long enough for the page to be edited meanwhile.
            (string before, string after) = Around(File.ReadAllText(path), begin, end)
                ?? throw new IOException($"{path} has lost {begin}.");
            File.WriteAllText(path, $"{before}\n\n{text}\n\n{after}");
            Console.Error.WriteLine($"{name}: {clock.Elapsed.TotalSeconds:F0} s");
        }
        return 0;
    }

    private static (string Before, string After)? Around(string page, string begin, string end)
    {
        (int from, int to) = (page.IndexOf(begin, StringComparison.Ordinal), page.IndexOf(end, StringComparison.Ordinal));
        return from >= 0 && to > from ? (page[..(from + begin.Length)], page[to..]) : null;
    }
}
