using Sluice.Engine.Reservoirs;
using Sluice.Engine.Solving;
using Sluice.Engine.Time;
using Sluice.Engine.Valuation;

namespace Sluice.Benchmarks.Reservoirs;

/// <summary>
/// A random system from table 6 of Zéphyr, Lamond and Lang. The river's shape and the ten outcomes a step are our choice.
/// </summary>
internal static class RandomRiver
{
    private const int Steps = 10, Outcomes = 10;

    public static ReservoirProblem Draw(int reservoirs, int seed)
    {
        (var terminal, var random) = (new CobbDouglas(reservoirs, seed), new Random((7919 * reservoirs) + seed));
        double Between(double from, double to) => double.Lerp(from, to, random.NextDouble());
        double[] Inflows() => [.. Enumerable.Range(0, Outcomes).Select(_ => Between(500, 3000))];
        Reservoir Dam(int i)
        {
            double most = Between(0.05, 1.5) * terminal.High[i], alpha = Between(0.7, 0.9), gamma = Between(125, 170) * most;
            return new Reservoir
            {
                Name = $"r{i}",
                To = i == 0 ? null : $"r{random.Next(i)}",
                Min = terminal.Low[i],
                Max = terminal.High[i],
                Initial = (terminal.Low[i] + terminal.High[i]) / 2,
                ReleaseMax = most,
                Production = $"{Between(0.9, 1.5):R} * ((release + {gamma:R})^{alpha:R} - {gamma:R}^{alpha:R})",
                Inflow = new Inflow { Outcomes = [.. Enumerable.Range(0, Steps).Select(_ => Inflows())] },
            };
        }
        return new ReservoirProblem
        {
            Time = new TimeGrid(Steps),
            Reservoirs = [.. Enumerable.Range(0, reservoirs).Select(Dam)],
            Terminal = string.Join(" * ", terminal.Powers.Select((power, i) => $"r{i}^{power:R}")),
        };
    }

    /// <summary>The paper's measure: the mean value of the first step's program at 1,000n random levels and inflows.</summary>
    public static (double Value, double Seconds) FirstStep(int reservoirs, Settings settings)
    {
        Result? result = null;
        double seconds = ProcessorTime.Of(() =>
            result = Valuer.Value(Draw(reservoirs, (int)settings.Seed), settings with { TestPaths = 2 }, threads: 1));
        var policy = new ReservoirPolicy(result!.Policy!);
        var solver = new InnerProgram.Solver(policy.ValueFunctionAt(1).Inner);
        var random = new Random(1);
        double Sample()
        {
            double Water(double low, double high) =>
                double.Lerp(low, high, random.NextDouble()) + double.Lerp(500, 3000, random.NextDouble());
            solver.Solve([.. policy.System.Low[0].Zip(policy.System.High[0], Water)], []);
            return solver.Value;
        }
        return (Enumerable.Range(0, 1000 * reservoirs).Average(_ => Sample()), seconds);
    }
}
