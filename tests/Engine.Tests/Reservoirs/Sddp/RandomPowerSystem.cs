using Sluice.Engine.Reservoirs;

namespace Sluice.Engine.Tests.Reservoirs;

/// <summary>Small random systems that mix areas, links, pumps, blocks, travel, ramps, spillways and soft limits.</summary>
internal sealed class RandomPowerSystem
{
    private readonly Random random;
    private readonly bool isRound;
    private readonly int steps, blocks, areas;
    private readonly int[] outcomes;
    private readonly double water, energy, money;

    /// <param name="water">The unit of volumes. Those of energy and money follow.</param>
    private RandomPowerSystem(int seed, double water, double energy, double money)
    {
        random = new Random(seed);
        (this.water, this.energy, this.money) = (water, energy, money);

        // Whole numbers make many ties.
        isRound = seed % 2 == 0;
        steps = random.Next(1, seed % 3 > 0 ? 5 : 8);
        outcomes = [.. Enumerable.Range(0, steps).Select(_ => seed % 3 > 0 ? random.Next(1, 4) : 1)];
        blocks = OneIn(2) ? 1 : random.Next(2, 4);
        areas = random.Next(4);
    }

    public static ReservoirProblem Draw(int seed, int mostReservoirs = 4, double water = 1, double energy = 1, double money = 1) =>
        new RandomPowerSystem(seed, water, energy, money).Problem(mostReservoirs);

    private ReservoirProblem Problem(int mostReservoirs)
    {
        int n = random.Next(1, mostReservoirs + 1);
        return new ReservoirProblem
        {
            Time = new TimeGrid(steps, years: 1),
            Discount = OneIn(2) ? 0 : 0.3,
            Blocks = blocks switch { 1 => [], 2 => [0.25, 0.75], _ => [0.2, 0.5, 0.3] },
            Reservoirs = Many(n, Reservoir),
            Areas = Many(areas, Area),
            Links = Many(areas < 2 ? 0 : random.Next(5), _ => Link()),
            Pumps = Many(n < 2 ? 0 : random.Next(3), _ => Pump(n)),
            TerminalCuts = Many(OneIn(4) ? 3 : 0, k => new TerminalCut(
                Between(0, 20) * money, Enumerable.Range(0, n).ToDictionary(i => $"r{i}", _ => Between(0, 6) * money / water))),
        };
    }

    private Reservoir Reservoir(int i)
    {
        bool flows = i > 0 && !OneIn(6);
        int travel = flows && OneIn(3) ? random.Next(1, 3) : 0;
        double max = OneIn(8) ? 0 : Between(8, 20);
        double[] yields = OneIn(2) ? [1, 1, 1] : [Between(2, 3), Between(1, 2), Between(-1, 1)];
        double idle = OneIn(8) ? 1 : 0;
        string area = areas > 0 && !OneIn(4) ? $"a{random.Next(areas)}" : null;
        return new Reservoir
        {
            Name = $"r{i}",
            To = flows ? $"r{random.Next(i)}" : null,
            SpillTo = i > 0 && OneIn(4) ? OneIn(3) ? "out" : $"r{random.Next(i)}" : null,
            Travel = travel,
            InTransit = Many(random.Next(travel + 1), _ => Between(0, 4) * water),
            Min = max > 0 && OneIn(3) ? List(steps + 1, 0, 4, water) : 0,
            Max = max * water,
            Initial = Math.Min(max, Between(4, 8)) * water,
            Final = max > 0 && OneIn(8) ? Between(4, 8) * water : null,
            Inflow = new Inflow { Outcomes = [.. outcomes.Select(count => List(count, 0, 5, water))] },
            ReleaseMin = OneIn(4) ? List(steps, 0, 1.4, water) : 0,
            ReleaseMax = List(steps, 3, 9, water),
            Ramp = OneIn(5) ? Ramp(water) : null,
            MinFlow = OneIn(3) ? new SoftLimit(List(steps, 0, 6, water), List(steps, 0, 12, money / water)) : null,
            MinLevel = OneIn(3) ? new SoftLimit(List(steps + 1, 2, 9, water), List(steps, 0, 6, money / water)) : null,
            Spill = !OneIn(6),
            SpillCost = OneIn(2) ? 0 : Between(0, 3) * money / water,
            ProductionPoints = Many(4, k => new ProductionPoint(3 * k * water, (idle + (3 * yields.Take(k).Sum())) * energy)),
            Area = area,
            Price = area is null ? ByBlock(yields[0] == yields[2] && OneIn(3) ? -3 : 0, 6, money / energy) : 1,
            Terminal = $"{(OneIn(2) ? 0 : Between(0, 8) * money / water):R} * level",
        };
    }

    private Area Area(int a) => a > 0 && OneIn(5) ? new Area { Name = $"a{a}" } : new Area
    {
        Name = $"a{a}",
        Demand = ByBlock(2, 12, energy),
        Thermal = Many(random.Next(4), _ => new ThermalUnit
        {
            Kind = OneIn(2) ? "gas" : "coal",
            Min = OneIn(3) ? Between(0, 3) * energy : 0,
            Max = OneIn(6) ? (Quantity?)null : List(steps, 3, 6, energy),
            Cost = ByBlock(OneIn(6) ? -2 : 1, 9, money / energy),
            Ramp = OneIn(8) ? Ramp(energy) : null,
        }),
        Deficit = OneIn(4) ? [] : [new(0.25, ByBlock(8, 15, money / energy)), new(OneIn(5) ? 0.5 : 0.75, 30 * money / energy)],
    };

    private Link Link()
    {
        int from = random.Next(areas);
        return new Link
        {
            From = $"a{from}",
            To = $"a{(from + random.Next(1, areas)) % areas}",
            Max = OneIn(4) ? (Quantity?)null : List(steps, 0, 6, energy),
            Cost = OneIn(3) ? 0 : ByBlock(0.6, 2, money / energy),
        };
    }

    private Pump Pump(int reservoirs)
    {
        int from = random.Next(reservoirs);
        return new Pump
        {
            From = $"r{from}",
            To = $"r{(from + random.Next(1, reservoirs)) % reservoirs}",
            Max = List(steps, 0, 5, water),
            Consumption = Between(1, 4) * energy / water,
            Area = areas > 0 && OneIn(2) ? $"a{random.Next(areas)}" : null,
            Price = ByBlock(-1, 4, money / energy),
        };
    }

    private Ramp Ramp(double unit) => new()
    {
        Up = List(steps, 1, 4, unit),
        Down = OneIn(3) ? (Quantity?)null : Between(1, 4) * unit,
        Initial = OneIn(2) ? null : Between(0, 5) * unit,
    };

    private static T[] Many<T>(int count, Func<int, T> make) => [.. Enumerable.Range(0, count).Select(make)];

    private bool OneIn(int count) => random.Next(count) == 0;

    private double Between(double low, double high)
    {
        double number = double.Lerp(low, high, random.NextDouble());
        return isRound ? Math.Round(number) : number;
    }

    private double[] List(int count, double low, double high, double unit) => Many(count, _ => Between(low, high) * unit);

    private Quantity ByBlock(double low, double high, double unit) => blocks > 1 && OneIn(2)
        ? Quantity.ByBlock(Many<Quantity>(blocks, _ => List(steps, low, high, unit)))
        : List(steps, low, high, unit);
}
