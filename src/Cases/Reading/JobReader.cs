using Sluice.Cases.Documents;
using Sluice.Cases.Series;
using Sluice.Engine.Problems;
using Sluice.Engine.Valuation;

namespace Sluice.Cases.Reading;

/// <summary>Reads a case's top level.</summary>
internal static class JobReader
{
    private const int Version = 1;

    /// <summary>
    /// Every kind of case: the top-level keys that it owns, of which the first marks it, and its reader.
    /// The reader gets the top level; the name, money and factors are filled in afterwards.
    /// </summary>
    private static readonly (string[] Keys, Func<Block, QuantityReader, Problem> Read)[] Kinds =
    [
        (["storage"], StorageReader.Read),
        (["reservoirs", "terminal", "inflow_correlation", "areas", "links", "pumps", "blocks"], ReservoirReader.Read),
        (["control"], ControlReader.Read),
    ];

    private static readonly string[] SharedKeys =
        ["$schema", "version", "name", "units", "time", "discount", "settlement", "factors", "correlation", "method"];

    /// <summary>Every key that the top level of some kind of case may have.</summary>
    public static string[] Keys => [.. SharedKeys, .. Kinds.SelectMany(kind => kind.Keys)];

    public static (Job Job, IReadOnlyList<CaseException> Warnings, IReadOnlyList<SeriesSummary> Series) Read(Node root, DataFiles files)
    {
        if (root.Kind != NodeKind.Map)
            throw root.Fault("this is not a case. A case is a map with keys such as 'time', 'factors' and 'storage'.");
        if (root.Find("version") is { } version && version.Number() != Version)
            throw version.Fault($"this release reads cases of version {Version}, not {version.Text()}.");

        (string[] keys, Func<Block, QuantityReader, Problem> read) = KindOf(root);
        Block top = root.Block([.. SharedKeys, .. keys]);
        Units.Read(top["units"]); // Only reports use them, but a fault should show before any solving.
        var quantities = new QuantityReader(TimeReader.Read(top.Required("time")), files);
        Problem problem = read(top, quantities) with
        {
            Name = top["name"]?.Text(),
            Discount = MoneyReader.Discount(top["discount"]),
            Settlement = MoneyReader.Settlement(top["settlement"]),
            Factors = FactorReader.Factors(top["factors"], quantities),
            Correlations = FactorReader.Correlations(top["correlation"]),
        };
        return (new Job(problem, SettingsReader.Read(top["method"])), quantities.Warnings, quantities.Log.Summaries);
    }

    private static (string[], Func<Block, QuantityReader, Problem>) KindOf(Node root)
    {
        Block top = root.Block(Keys);
        return Array.FindAll(Kinds, kind => top[kind.Keys[0]] is not null) switch
        {
            [var kind] => kind,
            [] => throw root.Fault($"the case needs an asset. Give one of: {string.Join(", ", Kinds.Select(kind => kind.Keys[0]))}."),
            [var first, var second, ..] =>
                throw top.Required(second.Keys[0]).Fault($"a case has one asset, and this one has '{first.Keys[0]}' too."),
        };
    }
}
