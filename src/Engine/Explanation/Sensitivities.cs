using Sluice.Engine.Formulas;
using Sluice.Engine.Processes;
using Sluice.Engine.Storage;

namespace Sluice.Engine.Explanation;

/// <summary>A parameter of one factor, and the problem with that parameter multiplied.</summary>
internal sealed record Sensitivity(string Key, Func<double, StorageProblem> Scaled);

internal static class Sensitivities
{
    /// <summary>Every volatility and rate of reversion that is not zero.</summary>
    public static IEnumerable<Sensitivity> Of(StorageProblem problem) => problem.Factors.SelectMany((factor, index) => Parameters(factor)
        .Where(parameter => parameter.Now is not { Formula: null, ByStep: null, Constant: 0 })
        .Select(parameter => new Sensitivity($"{factor.Name}.{parameter.Name}", times =>
            problem with { Factors = Replace(problem.Factors, index, parameter.With(parameter.Now.Times(times))) })));

    private static IEnumerable<(string Name, Quantity Now, Func<Quantity, Factor> With)> Parameters(Factor factor) => factor switch
    {
        GbmFactor f => [("volatility", f.Volatility, q => f with { Volatility = q })],
        DiffusionFactor f => [("volatility", f.Volatility, q => f with { Volatility = q })],
        Ar1Factor f => [("volatility", f.Volatility, q => f with { Volatility = q })],
        OuFactor f =>
            [("volatility", f.Volatility, q => f with { Volatility = q }), ("reversion", f.Reversion, q => f with { Reversion = q })],
        LogOuFactor f =>
            [("volatility", f.Volatility, q => f with { Volatility = q }), ("reversion", f.Reversion, q => f with { Reversion = q })],
        ForwardFactor f => f.Drivers.SelectMany((driver, i) => new (string, Quantity, Func<Quantity, Factor>)[]
        {
            ($"{driver.Name}.volatility", driver.Volatility, q =>
                f with { Drivers = Replace(f.Drivers, i, driver with { Volatility = q }) }),
            ($"{driver.Name}.reversion", driver.Reversion, q => f with { Drivers = Replace(f.Drivers, i, driver with { Reversion = q }) }),
        }),
        _ => [],
    };

    private static T[] Replace<T>(IReadOnlyList<T> items, int index, T item) => [.. items.Select((old, i) => i == index ? item : old)];
}
