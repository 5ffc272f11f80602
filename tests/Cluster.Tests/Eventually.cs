using System.Diagnostics;
using System.Runtime.CompilerServices;

// Silos that starve each other of processor time vote each other dead.
[assembly: CollectionBehavior(DisableTestParallelization = true)]

namespace Sluice.Cluster.Tests;

internal static class Eventually
{
    /// <summary>Only a hang takes this long, even on a crowded machine.</summary>
    public static TimeSpan Limit { get; } = TimeSpan.FromMinutes(3);

    public static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    public static async Task HoldsAsync(Func<Task<bool>> condition, [CallerArgumentExpression(nameof(condition))] string what = "")
    {
        for (var clock = Stopwatch.StartNew(); !await condition(); await Task.Delay(50, Cancellation))
            Assert.True(clock.Elapsed < Limit, $"It never held that {what}");
    }

    public static Task HoldsAsync(Func<bool> condition, [CallerArgumentExpression(nameof(condition))] string what = "") =>
        HoldsAsync(() => Task.FromResult(condition()), what);
}
