using Sluice.Cases.Documents;
using Sluice.Engine.Problems;
using Sluice.Engine.Processes;
using Sluice.Engine.Time;

namespace Sluice.Cases.Reading;

internal static class FactorReader
{
    /// <summary>Every model: its name, its keys besides <c>model</c> and <c>shape</c>, and its reader.</summary>
    private static readonly (string Name, string[] Keys, Func<string, Block, QuantityReader, Factor> Read)[] Models =
    [
        ("known", ["curve"], (name, b, q) => new KnownFactor(name, q.Read(b.Required("curve")))),
        ("uniform", ["initial", "low", "high"], (name, b, q) =>
            new UniformFactor(name, Initial(b), q.Read(b.Required("low")), q.Read(b.Required("high")))),
        ("gbm", ["initial", "drift", "volatility", "jumps"], (name, b, q) =>
            new GbmFactor(name, Initial(b), q.Read(b["drift"], 0), q.Read(b.Required("volatility"))) { Jumps = Jumps(b, q) }),
        ("ou", ["initial", "level", "reversion", "volatility", "jumps", "shift"], (name, b, q) =>
            new OuFactor(name, Initial(b), q.Read(b.Required("level")), q.Read(b.Required("reversion")),
                q.Read(b.Required("volatility"))) { Jumps = Jumps(b, q), Shift = q.Read(b["shift"], 0) }),
        ("log-ou", ["initial", "level", "reversion", "volatility", "jumps"], (name, b, q) =>
            new LogOuFactor(name, Initial(b), q.Read(b.Required("level")), q.Read(b.Required("reversion")),
                q.Read(b.Required("volatility"))) { Jumps = Jumps(b, q) }),
        ("diffusion", ["initial", "drift", "volatility"], (name, b, q) =>
            new DiffusionFactor(name, Initial(b), q.Read(b["drift"], 0), q.Read(b.Required("volatility")))),
        ("forward", ["curve", "drivers"], (name, b, q) =>
            new ForwardFactor(name, q.Read(b.Required("curve")),
                [.. b.Required("drivers").List().Select((item, i) => Driver(item, i, q))])),
        ("ar1", ["initial", "level", "coefficient", "volatility"], (name, b, q) =>
            new Ar1Factor(name, Initial(b), q.Read(b["level"], 0), q.Read(b.Required("coefficient")), q.Read(b.Required("volatility")))),
        ("regime", ["initial", "values", "transitions", "per"], Regimes),
        ("formula", ["value"], (name, b, q) => new FormulaFactor(name, q.Read(b.Required("value")))),
        ("paths", ["paths", "initial"],
            (name, b, q) => new PathsFactor(name, Paths(b.Required("paths"), q)) { Initial = b["initial"]?.Number() }),
    ];

    public static Factor[] Factors(Node? node, QuantityReader quantities) => node?.Children.Count > FileLimits.Factors
        ? throw node.Fault($"there are {node.Children.Count:N0}, and the limit is {FileLimits.Factors}.")
        : [.. (node?.Entries() ?? []).Select(entry => Factor(entry, quantities))];

    public static Correlation[] Correlations(Node? node) => [.. (node?.List() ?? []).Select(Correlation)];

    private static Factor Factor(Node node, QuantityReader quantities)
    {
        Node model = node.Find("model")
            ?? node.Block(["model", "shape", .. Models.SelectMany(known => known.Keys).Distinct()]).Required("model");
        (_, string[] keys, Func<string, Block, QuantityReader, Factor> read) =
            Models[model.OneOf(Array.ConvertAll(Models, known => known.Name))];
        Block block = node.Block(["model", .. keys, "shape"]);
        return read(node.Name, block, quantities) with { Shape = quantities.Read(block["shape"], 1) };
    }

    private static double Initial(Block block) => block.Required("initial").Number();

    private static Jumps? Jumps(Block factor, QuantityReader quantities) =>
        factor["jumps"]?.Block("rate", "mean", "volatility") is { } block
        ? new Jumps(quantities.Read(block.Required("rate")), quantities.Read(block["mean"], 0), quantities.Read(block["volatility"], 0))
        : null;

    private static RegimeFactor Regimes(string name, Block block, QuantityReader quantities) => new(
        name,
        block.Required("initial").Text(),
        [.. block.Required("values").Entries().Select(regime => new Regime(regime.Name, quantities.Read(regime)))],
        [.. block.Required("transitions").Entries()
            .SelectMany(from => from.Entries().Select(to => new RegimeChange(from.Name, to.Name, quantities.Read(to))))])
    {
        Per = block["per"]?.Choice<TimeUnit>() ?? TimeUnit.Step,
    };

    private static double[][] Paths(Node node, QuantityReader quantities) =>
        node.Kind == NodeKind.List ? [.. node.List().Select(path => path.Numbers())] : quantities.Columns(node);

    private static Driver Driver(Node node, int index, QuantityReader quantities)
    {
        if (index == Limits.Shocks)
            throw node.Fault($"is past the limit of {Limits.Shocks} sources of randomness.");
        Block block = node.Block("name", "volatility", "reversion");
        return new Driver(block["name"]?.Text() ?? $"driver{index + 1}", quantities.Read(block.Required("volatility")),
            quantities.Read(block["reversion"], 0));
    }

    private static Correlation Correlation(Node node)
    {
        Block block = node.Block("between", "value");
        return block.Required("between").List() is [Node first, Node second]
            ? new Correlation(first.Text(), second.Text(), block.Required("value").Number())
            : throw block.Required("between").Fault("must name two factors or drivers, such as [power, gas.spot].");
    }
}
