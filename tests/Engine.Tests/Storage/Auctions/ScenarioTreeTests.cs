using Google.OrTools.LinearSolver;
using Sluice.Engine.Storage;

namespace Sluice.Engine.Tests.Storage;

/// <summary>On a price with two regimes, one mixed-integer program over the whole scenario tree gives an auction's optimum.</summary>
public class ScenarioTreeTests
{
    private const int Steps = 5;

    [Theory]
    [InlineData(AuctionPrices.Hidden)]
    [InlineData(AuctionPrices.Published)]
    public void The_value_is_the_optimum_and_the_bound_is_not_below_it(AuctionPrices prices)
    {
        var random = new Random(15);
        for (int trial = 0; trial < Trials.Count(9); trial++)
        {
            StorageProblem problem = Draw(random, new Auction { Every = 1 + (trial % 6), Prices = prices });
            double? optimum = Solve(problem);
            Assert.Equal(optimum is null, Contracts.Refusal(problem) is not null);
            if (optimum is not { } best)
                continue;

            // Prices are about 5. Ratchets and caps have no exact grid, so there the bound's allowance for it is only an estimate.
            Result result = problem.Value(new Settings { Seed = trial, Paths = 1024, TestPaths = 4096, Nodes = 25 });
            double grid = problem.Ratchets.Count > 0 || problem.Cap is not null ? 0.05 : 1e-6;
            Assert.Equal(best, result.Value, grid + (4 * result.StandardError));
            Assert.InRange(result.Value, double.MinValue, best + 1e-6 + (4 * result.StandardError));
            Assert.Equal(best, result.RawBound(), grid + (4 * result.RawBoundError()));
        }
    }

    private static StorageProblem Draw(Random random, Auction auction)
    {
        bool Sometimes() => random.Next(3) == 0;
        double Halves(int least, int most) => random.Next(least, most + 1) / 2.0;
        double[] Prices() => [.. Enumerable.Range(0, Steps + 1).Select(_ => (14 * random.NextDouble()) - 2)];
        double Chance() => 0.1 + (0.5 * random.NextDouble());

        RegimeChange[] changes = [new("a", "b", Chance()), new("b", "a", Chance())];
        return new StorageProblem
        {
            Time = new TimeGrid(Steps, 1),
            Discount = Sometimes() ? 0.1 : 0,
            Factors = [new RegimeFactor("price", "a", [new("a", Prices()), new("b", Prices())], changes)],
            Max = 3,
            Initial = Halves(0, 6),
            Final = Sometimes() ? Halves(0, 6) : null,
            Inject = Halves(1, 3),
            Withdraw = Halves(1, 3),
            Ratchets = random.Next(5) == 0 ? [new([new(0, 1.7, 0.4), new(3, 0.8, 1.6)])] : [],
            InjectEfficiency = 0.9,
            WithdrawCost = Sometimes() ? 0.3 : 0,
            SwitchingCost = new(new(Sometimes() ? 0.7 : 0)),
            MaxSwitches = Sometimes() ? random.Next(1, 4) : null,
            Cap = random.Next(5) == 0 ? new ThroughputCap { Throughput = Halves(2, 5) } : null,
            Auction = auction,
            Terminal = "price * inventory",
        };
    }

    // Bit t − 1 of a scenario is its regime at step t. Scenarios that agree on all that a step knows share its variables.
    private static double? Solve(StorageProblem problem)
    {
        var chain = (RegimeFactor)problem.Factors[0];
        int every = problem.Auction.Every.Value;
        using Solver solver = Solver.CreateSolver("SCIP");
        Dictionary<(int Step, int Past), Node> nodes = [];
        var root = new Node(null, null, [Constant(1), Constant(0), Constant(0)], null, Constant(problem.Initial), new(), new());
        LinearExpr expected = new();
        for (int scenario = 0; scenario < 1 << Steps; scenario++)
        {
            int RegimeAt(int step) => ((scenario << 1) >> step) & 1;
            double Price(int step) => chain.Regimes[RegimeAt(step)].Value.ByStep[step];
            double Discount(int step) => Math.Exp(-problem.Discount.Rate * step / Steps);

            double chance = 1;
            LinearExpr cash = new();
            Node node = root;
            for (int step = 0; step < Steps; step++)
            {
                double leaving = chain.Transitions[RegimeAt(step)].Rate.Constant;
                chance *= RegimeAt(step + 1) == RegimeAt(step) ? 1 - leaving : leaving;
                int start = step / every * every;
                int known = problem.Auction.Prices == AuctionPrices.Hidden ? Math.Max(start - 1, 0) : Math.Min(start + every, Steps) - 1;
                (int, int) key = (step, scenario & ((1 << known) - 1));
                node = nodes.GetValueOrDefault(key) ?? (nodes[key] = After(node, step));
                cash += Discount(step) * (((Price(step) - problem.WithdrawCost.Constant) * node.Drawn) - (Price(step) / 0.9 * node.Stored)
                    - (problem.SwitchingCost[Mode.Idle][Mode.Inject].Constant * node.Switch));
            }
            expected += chance * (cash + (Discount(Steps) * Price(Steps) * node.Inventory));
        }

        solver.Maximize(expected);
        using var exact = new MPSolverParameters();
        exact.SetDoubleParam(MPSolverParameters.DoubleParam.RELATIVE_MIP_GAP, 1e-9);
        return solver.Solve(exact) == Solver.ResultStatus.OPTIMAL ? solver.Objective().Value() : null;

        Variable Constant(double value) => solver.MakeNumVar(value, value, "");

        Node After(Node before, int step)
        {
            Variable[] modes = solver.MakeBoolVarArray(3);
            Variable stored = solver.MakeNumVar(0, 3, "");
            Variable drawn = solver.MakeNumVar(0, 3, "");
            Variable change = solver.MakeNumVar(0, 1, "");
            Variable inventory = solver.MakeNumVar(problem.BoundsAt(step + 1).Min, problem.BoundsAt(step + 1).Max, "");
            solver.Add(modes[0] + modes[1] + modes[2] == 1);
            solver.Add(stored <= problem.Inject.Value.Constant * modes[1]);
            solver.Add(drawn <= problem.Withdraw.Value.Constant * modes[2]);
            solver.Add(inventory == before.Inventory + stored - drawn);
            for (int mode = 0; mode < 3; mode++)
                solver.Add(change >= modes[mode] - before.Modes[mode]);
            if (problem.Ratchets.Count > 0)
            {
                solver.Add(stored <= 1.7 - (0.3 * before.Inventory));
                solver.Add(drawn <= 0.4 + (0.4 * before.Inventory));
            }
            solver.Add(before.Switches + change <= (problem.MaxSwitches ?? Steps));
            solver.Add(before.Throughput + drawn <= (problem.Cap?.Throughput ?? 100));
            return new Node(stored, drawn, modes, change, inventory, before.Switches + change, before.Throughput + drawn);
        }
    }

    private sealed record Node(
        Variable Stored, Variable Drawn, Variable[] Modes, Variable Switch, Variable Inventory, LinearExpr Switches, LinearExpr Throughput);
}
