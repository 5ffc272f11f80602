using System.Globalization;
using NodaTime;
using Sluice.Cases.Documents;
using Sluice.Cases.Series;
using Sluice.Engine.Formulas;
using Sluice.Engine.Time;

namespace Sluice.Cases.Reading;

/// <summary>Reads a number that may vary: a number, a formula, a list by step, a map from date to value, or <c>{file, column}</c>.</summary>
internal sealed class QuantityReader(TimeGrid time, DataFiles files)
{
    public TimeGrid Time { get; } = time;

    /// <summary>Whether a node is a quantity rather than a block of keys, for keys that may be either.</summary>
    public static bool IsQuantity(Node node) => node.Kind != NodeKind.Map || IsDated(node) || (node.Find("file") ?? node.Find("column")) is not null;

    /// <summary>Whether a node is a map by date or by step. Every date has a digit, and no fixed key has one.</summary>
    public static bool IsDated(Node node) => node is { Kind: NodeKind.Map, Children: [Node first, ..] } && first.Name.Any(char.IsAsciiDigit);

    public Quantity Read(Node? node, Quantity absent) => node is null ? absent : Read(node);

    public Quantity? Optional(Node? node) => node is null ? (Quantity?)null : Read(node);

    /// <summary>A price, rate or level: a value for a longer period holds for every step in it.</summary>
    public Quantity Read(Node node) => node.Kind switch
    {
        NodeKind.Scalar => node.IsNumber(out double number) ? (Quantity)number : (Quantity)node.Text(),
        NodeKind.List => (Quantity)node.Numbers(),
        NodeKind.Map => (Quantity)(IsDated(node) ? Dated(node) : SeriesReader.Read(node, Time, files)),
        _ => throw node.Expected("a number, a formula, a list, a map by date or {file, column}"),
    };

    /// <summary>An amount in each step, such as an inflow. A dated series must say whether it holds rates or totals.</summary>
    public Quantity Volume(Node node) => Read(node);

    /// <summary>The entries of a map by date, each with the first step at or after its date, from step 0 up to the end.</summary>
    public IReadOnlyList<(int Step, Node Value)> Schedule(Node node)
    {
        List<(int Step, Node Value)> schedule = [];
        (Instant When, Node? Value) previous = default;
        foreach ((Instant when, int step, Node value) in node.Entries().Select(Place).OrderBy(entry => entry.When))
        {
            if (previous.Value is not null && previous.When == when)
                throw value.Fault($"is the same date as '{previous.Value.Name}'.");
            if (schedule.Count == 0 && step > 0)
                throw value.Fault($"is the first entry, so nothing holds at the start, {Time.Describe(0)}.");
            if (schedule.Count > 0 && schedule[^1].Step == step)
                schedule.RemoveAt(schedule.Count - 1);
            if (step <= Time.Steps)
                schedule.Add((step, value));
            previous = (when, value);
        }
        return schedule.Count > 0 ? schedule : throw node.Fault("needs at least one entry.");
    }

    private (Instant When, int Step, Node Value) Place(Node entry)
    {
        if (!Time.HasDates)
        {
            return int.TryParse(entry.Name, NumberStyles.None, CultureInfo.InvariantCulture, out int number)
                ? (Instant.FromUnixTimeSeconds(number), number, entry)
                : throw entry.Fault("the case's steps have no dates. Use step numbers as keys, or give 'time' as {start, end, step}.");
        }
        Instant when = TimeReader.Date(entry.Name, entry).InZoneLeniently(Time.DateAt(0).Zone).ToInstant();
        (int low, int high) = (0, Time.Steps + 1);
        while (low < high)
            (low, high) = (low + high) / 2 is var middle && Time.DateAt(middle).ToInstant() < when ? (middle + 1, high) : (low, middle);
        return (when, low, entry);
    }

    private double[] Dated(Node node)
    {
        double[] values = new double[Time.Steps + 1];
        IReadOnlyList<(int Step, Node Value)> schedule = Schedule(node);
        for (int i = 0; i < schedule.Count; i++)
            values.AsSpan(schedule[i].Step..(i + 1 < schedule.Count ? schedule[i + 1].Step : values.Length)).Fill(schedule[i].Value.Number());
        return values;
    }
}
