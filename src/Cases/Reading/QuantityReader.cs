using System.Globalization;
using System.Text.Json;
using NodaTime;
using Sluice.Cases.Documents;
using Sluice.Cases.Series;
using Sluice.Engine.Formulas;
using Sluice.Engine.Processes;
using Sluice.Engine.Time;
using Sluice.Engine.Valuation;

namespace Sluice.Cases.Reading;

/// <summary>
/// Reads a number that may vary: a number, a formula, a list by step, a map from date to value, a profile or <c>{file, column}</c>.
/// </summary>
internal sealed class QuantityReader(TimeGrid time, DataFiles files)
{
    private long numbers;
    private SeriesLog? log;

    public TimeGrid Time { get; } = time;

    public DataFiles Files => files;

    /// <summary>Complaints about data that was read but is left out, to report and not to throw.</summary>
    public List<CaseException> Warnings { get; } = [];

    /// <summary>What the series files were read as.</summary>
    public SeriesLog Log => log ??= new SeriesLog(Warnings.Add);

    /// <summary>Whether a node is a quantity rather than a block of keys, for keys that may be either.</summary>
    public static bool IsQuantity(Node node) => node.Kind != NodeKind.Map || IsDated(node) || ProfileReader.IsProfile(node)
        || (node.Find("file") ?? node.Find("column") ?? node.Find("values")) is not null;

    /// <summary>Whether a node is a map by date or by step. Every date has a digit, and no fixed key has one.</summary>
    public static bool IsDated(Node node) =>
        node is { Kind: NodeKind.Map, Children: [Node first, ..] } && first.Name.Any(char.IsAsciiDigit);

    public Quantity Read(Node? node, Quantity absent) => node is null ? absent : Read(node);

    public Quantity? Optional(Node? node) => node is null ? (Quantity?)null : Read(node);

    /// <summary>A price, rate or level: a value for a longer period holds for every step in it.</summary>
    public Quantity Read(Node node) => node.Kind switch
    {
        NodeKind.Scalar => node.IsNumber(out double number) ? (Quantity)number : (Quantity)node.Text(),
        NodeKind.List => (Quantity)node.Numbers(),
        NodeKind.Map when IsDated(node) => Dated(node),
        NodeKind.Map => (Quantity)Counted(node, ProfileReader.IsProfile(node) ? ProfileReader.Read(node, Time) : Open(node).OnSteps(Time)),
        _ => throw node.Expected("a number, a formula, a list, a map by date or {file, column}"),
    };

    /// <summary>The same, or <c>{by_block: [...]}</c> with one of those for each block of a step.</summary>
    public Quantity ByBlock(Node? node, Quantity absent, Func<Node, Quantity>? read = null)
    {
        read ??= Read;
        if (node?.Find("by_block") is null)
            return node is null ? absent : read(node);
        return Quantity.ByBlock(node.Block("by_block").Required("by_block").List().Select(read));
    }

    /// <summary>An amount in each step, such as an inflow. A dated series must say whether it holds rates or totals.</summary>
    public Quantity Volume(Node node)
    {
        if (node.Kind != NodeKind.Map || ProfileReader.IsProfile(node) || (IsDated(node) && !Time.HasDates))
            return Read(node);
        if (IsDated(node))
            throw node.Fault("dated volumes must say what they are: {as: total, values: {...}} or {as: rate, per: day, values: {...}}.");
        return Counted(node, new VolumeReader(node, Time, Open).OnSteps());
    }

    /// <inheritdoc cref="VolumeReader.ByYear"/>
    public SortedDictionary<int, double[]> VolumeByYear(Node node)
    {
        SortedDictionary<int, double[]> years = new VolumeReader(node, Time, Open).ByYear();
        foreach (double[] year in years.Values)
            Counted(node, year);
        return years;
    }

    /// <summary>
    /// Every column of numbers in <c>{file}</c>, each laid on the steps. The block may hold <paramref name="otherKeys"/> too.
    /// </summary>
    public double[][] Columns(Node node, params string[] otherKeys) =>
        [.. new SeriesFile(node.Block([.. SeriesOptions.Keys, .. otherKeys]), files, Log, everyColumn: true).AllOnSteps(Time)
            .Select(column => Counted(node, column))];

    /// <summary>A dated series on the steps before the start and after it, as far as it goes. Gaps are no fault.</summary>
    public Observations Observations(Node node)
    {
        if (node.Kind != NodeKind.Map)
            throw node.Expected("{file, column}");
        Time.RequireDates(node.Key);
        Observations series = Open(node).Resampler(Time).Around(Time);
        Count(node, series.Values.Count);
        return series;
    }

    /// <summary>What Sluice saved in the JSON file that a node names.</summary>
    public T Saved<T>(Node node)
    {
        DataFile file = files.Open(node)[0];
        try
        {
            string json = TextDecoder.Decode(file.Content, file.Name);
            return JsonSerializer.Deserialize<T>(json, EngineJson.Options) ?? throw new JsonException();
        }
        catch (JsonException fault)
        {
            string cause = fault is SavedDataException ? fault.Message : "it is not a file that Sluice saved for this key";
            throw node.Fault($"'{file.Name}' cannot be used: {cause}.");
        }
    }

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

    private Quantity Dated(Node node)
    {
        IReadOnlyList<(int Step, Node Value)> schedule = Schedule(node);
        static bool ReadsNames(Node value) => value.Kind == NodeKind.Scalar && !value.IsNumber(out _) && value.Text().Any(char.IsLetter);
        if (schedule.Any(entry => ReadsNames(entry.Value)))
            return Branches(schedule, 0, schedule.Count);
        double[] values = new double[Time.Steps + 1];
        for (int i = 0; i < schedule.Count; i++)
            values.AsSpan(schedule[i].Step..(i + 1 < schedule.Count ? schedule[i + 1].Step : values.Length))
                .Fill(schedule[i].Value.Number());
        return Counted(node, values);
    }

    // Formulas by date become one formula that picks among them by step.
    private static string Branches(IReadOnlyList<(int Step, Node Value)> schedule, int first, int count)
    {
        if (count == 1)
            return schedule[first].Value.Formula();
        int half = count / 2;
        return $"if(step < {schedule[first + half].Step}, {Branches(schedule, first, half)}, "
            + $"{Branches(schedule, first + half, count - half)})";
    }

    private SeriesFile Open(Node node) => Open(node.Block(SeriesOptions.Keys));

    private SeriesFile Open(Block block) => new(block, files, Log);

    private double[] Counted(Node node, double[] values)
    {
        Count(node, values.Length);
        return values;
    }

    private void Count(Node node, int more)
    {
        numbers += more;
        if (numbers > FileLimits.Numbers)
            throw node.Fault($"the case's series come to more than the limit of {FileLimits.Numbers:N0} numbers.");
    }
}
