using Sluice.Cases.Documents;
using Sluice.Engine.Formulas;
using Sluice.Engine.Reservoirs;

namespace Sluice.Cases.Reading;

/// <summary>Reads the blocks, areas, links and pumps of a reservoir case.</summary>
internal static class PowerReader
{
    public static ReservoirProblem AddTo(ReservoirProblem problem, Block top, QuantityReader quantities)
    {
        Block[] areas = PartTable.Blocks(top["areas"], ["name", "demand", "thermal", "deficit"], quantities);
        string[] names = Array.ConvertAll(areas, area => area.Required("name").Text());
        Block[] links = PartTable.Blocks(top["links"], ["from", "to", "max", "cost"], quantities);
        Block[] pumps = PartTable.Blocks(top["pumps"], ["from", "to", "max", "consumption", "price", "area"], quantities);
        return problem with
        {
            Blocks = [.. top["blocks"]?.List().Select(share => share.Share()) ?? []],
            Areas = Array.ConvertAll(areas, area => Area(area, names, quantities)),
            Links = Array.ConvertAll(links, link => new Link
            {
                From = link.Required("from").Text(),
                To = link.Required("to").Text(),
                Max = quantities.Optional(link["max"]),
                Cost = quantities.ByBlock(link["cost"], 0),
            }),
            Pumps = Array.ConvertAll(pumps, pump => new Pump
            {
                From = pump.Required("from").Text(),
                To = pump.Required("to").Text(),
                Max = quantities.Read(pump.Required("max")),
                Consumption = quantities.Read(pump["consumption"], 1),
                Price = Price(pump, quantities),
                Area = pump["area"]?.Text(),
            }),
        };
    }

    /// <summary>The price of a plant's or a pump's energy.</summary>
    public static Quantity Price(Block block, QuantityReader quantities) => block["price"] is { } price && block["area"] is not null
        ? throw price.Fault("energy in an area has no price of its own: it is worth the area's marginal cost. Give 'price' or 'area'.")
        : quantities.ByBlock(block["price"], 1);

    /// <summary>One limit for both ways, or <c>{up, down, initial}</c>.</summary>
    public static Ramp? Ramp(Node? node, QuantityReader quantities)
    {
        if (node is null)
            return null;
        if (QuantityReader.IsQuantity(node))
        {
            Quantity both = quantities.Read(node);
            node.Alias(".up", node);
            return new Ramp { Up = both, Down = both };
        }
        Block block = node.Block("up", "down", "initial");
        return new Ramp
        {
            Up = quantities.Optional(block["up"]),
            Down = quantities.Optional(block["down"]),
            Initial = block["initial"]?.Number(),
        };
    }

    private static Area Area(Block block, string[] names, QuantityReader quantities)
    {
        string name = block.Required("name").Text();
        Block[] Own(string key, string[] keys) => PartTable.Blocks(block[key], keys, quantities, new PartTable.Owner("area", name, names));
        Quantity Demand(Node node) => node.Find("as") is null ? quantities.Read(node) : quantities.Volume(node);
        Quantity Share(Node node) => node.Kind == NodeKind.Scalar && node.Text().EndsWith('%') ? node.Share() : quantities.Read(node);
        return new Area
        {
            Name = name,
            Demand = quantities.ByBlock(block["demand"], 0, Demand),
            Thermal = Array.ConvertAll(Own("thermal", ["name", "kind", "min", "max", "cost", "ramp"]), unit => new ThermalUnit
            {
                Name = unit["name"]?.Text(),
                Kind = unit["kind"]?.Text() ?? "thermal",
                Min = quantities.Read(unit["min"], 0),
                Max = quantities.Optional(unit["max"]),
                Cost = quantities.ByBlock(unit.Required("cost"), 0),
                Ramp = Ramp(unit["ramp"], quantities),
            }),
            Deficit = Array.ConvertAll(Own("deficit", ["share", "cost"]), tier =>
                new DeficitTier(tier["share"] is { } share ? Share(share) : 1, quantities.ByBlock(tier.Required("cost"), 0))),
        };
    }
}
