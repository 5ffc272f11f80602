namespace Sluice.Benchmarks.Papers;

/// <summary>The papers' experiments, in the order of their page.</summary>
internal static class PapersPage
{
    public static Page Create() => new("docs/papers.md",
    [
        new("references", StorageReferences.Accuracy),
        new("references-convergence", StorageReferences.Convergence),
        new("salt-domes", StorageReferences.SaltDomes),
        new("method-cost", StorageReferences.Cost),
        new("denault-1", DenaultSimonatoStentoft.FourPeriods),
        new("denault-2", DenaultSimonatoStentoft.SixteenWeeks),
        new("carmona-1", CarmonaLudkovski.Paths),
        new("carmona-2", CarmonaLudkovski.Solvers),
        new("carmona-3", CarmonaLudkovski.Rates),
        new("carmona-4", CarmonaLudkovski.Engineering),
        new("balata-arbitrage", PriceArbitrage.ValueIteration),
        new("balata-iterations", PriceArbitrage.PerformanceIteration),
        new("zephyr-interpolation", ZephyrLamondLang.Interpolation),
        new("zephyr-dimensions", ZephyrLamondLang.HighDimensions),
        new("zephyr-batch", ZephyrLamondLang.BatchAndQueue),
        new("zephyr-systems", ZephyrLamondLang.RandomSystems),
        new("zephyr-four-first", ZephyrLamondLang.FirstFourReservoirs),
        new("zephyr-four-second", ZephyrLamondLang.SecondFourReservoirs),
        new("zephyr-ten", ZephyrLamondLang.TenReservoirs),
        new("carmona-spikes", ControlProblems.Spikes),
        new("balata-arbitrage-control", ControlProblems.Arbitrage),
        new("balata-two-reservoirs", ControlProblems.TwoReservoirs),
        new("balata-battery", ControlProblems.Battery),
    ]);
}
