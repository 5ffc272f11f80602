using Sluice.Cases.Documents;
using Sluice.Engine.Time;
using Sluice.Engine.Valuation;

namespace Sluice.Cases.Reading;

/// <summary>Reads a quantity that repeats with the calendar, on the case's own clock. A step takes its mean over the step.</summary>
internal static class ProfileReader
{
    public static bool IsProfile(Node node) => node.Children.Any(entry => entry.Name.StartsWith("by_", StringComparison.Ordinal));

    public static double[] Read(Node node, TimeGrid time)
    {
        Block block = node.Block("by_month", "by_weekday", "by_hour", "by_month_and_hour", "smooth", "combine");
        time.RequireDates(node.Key);
        var pattern = new Seasonality
        {
            ByMonth = List(block["by_month"], "12 values, from January", 12),
            ByWeekday = List(block["by_weekday"], "7 values, from Monday", 7),
            ByHour = Day(block["by_hour"]),
            ByMonthAndHour = block["by_month_and_hour"] is { } days ? Days(days) : null,
            Smooth = block["smooth"]?.Flag() ?? false,
            IsSum = block["combine"]?.OneOf("product", "sum") == 1,
        };

        if (time.Years * TimeSpan.FromDays(365) / pattern.Grain(time) > FileLimits.Numbers)
            throw node.Fault($"over the case's horizon this profile comes to more than the limit of {FileLimits.Numbers:N0} numbers.");
        return pattern.OnSteps(time);
    }

    private static double[]? Day(Node? node) => List(node, "24, 48 or 96 values, from midnight", 24, 48, 96);

    private static double[][] Days(Node node)
    {
        if (node.List().Count != 12)
            throw node.Fault($"must have 12 lists, from January, not {node.Children.Count}.");
        int parts = Day(node.Children[0])!.Length;
        return [.. node.Children.Select(month => List(month, $"{parts} values, as January has", parts)!)];
    }

    private static double[]? List(Node? node, string words, params int[] counts) =>
        node is null || counts.Contains(node.List().Count)
            ? node?.Numbers()
            : throw node.Fault($"must have {words}, not {node.Children.Count}.");
}
