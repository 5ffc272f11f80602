using Sluice.Engine.Hosting;
using Sluice.Engine.Policies;
using Sluice.Engine.Processes;
using Sluice.Engine.Randomness;
using Sluice.Engine.Vectors;

namespace Sluice.Engine.Evaluation;

/// <summary>
/// The information-relaxation bound (Brown, Smith and Sun, 2010): along each path, the best that perfect foresight can earn when every
/// move pays the martingale's increment at the state it leads to. The payment has mean 0 for any real policy, so the mean is an upper bound.
/// </summary>
/// <param name="spaces">One exact space; or spaces whose cells halve from each to the next, whose differences set the allowance for the grid.</param>
/// <param name="martingale">The penalty, or null where nothing is random.</param>
/// <param name="paths">The paths.</param>
/// <param name="rules">The effort spent on each conditional mean, whose noise loosens the bound.</param>
/// <param name="centre">Any figure near the value, about which squares are taken.</param>
internal sealed class DualBound(StateSpace[] spaces, Martingale? martingale, PathSet paths, int rules, double centre) : Sweep
{
    public const int BlockSize = 32;

    // If halving the cells removes at least a third of the error, what remains is at most twice the change.
    private const double Safety = 2;

    public override string Title => "Bounding the optimum";

    public override int Blocks => paths.Blocks;

    public override int Paths => paths.Count;

    /// <summary>The bound, and the part of it that allows for the grid.</summary>
    public (Estimate Bound, double Allowance) Read(double[] tallies)
    {
        Estimate[] tried = [.. tallies[1..].Chunk(2).Select(sums => Estimate.Of(tallies[0], sums[0], sums[1]))];
        Estimate highest = tried.MaxBy(estimate => estimate.Value);
        return (highest with { Value = centre + highest.Value + spaces[^1].Slack }, highest.Value - tried[0].Value + spaces[^1].Slack);
    }

    public override double[] Run(int block, CancellationToken cancellation)
    {
        PathSet own = paths.Block(block);
        Market market = spaces[0].Model.Market;
        var frames = new BackwardPaths(market, own);
        Recursion[] recursions = [.. spaces.Select(space => new Recursion(space, own.Count, frames.At(market.Time.Steps - 1).Next))];
        Innovations? innovations = martingale is null ? null
            : new Innovations(market, martingale.Basis, own with { Stream = own.Stream with { Purpose = Purpose.InnerBound } }, rules);
        var penalties = new Panel(martingale?.Space.MostRows ?? 0, own.Count);
        for (int step = market.Time.Steps - 1; step >= 0; step--)
        {
            cancellation.ThrowIfCancellationRequested();
            (Panel now, Panel next) = frames.At(step);
            if (martingale is not null)
                Simd.Run(MatrixProduct.OfTransposed(martingale.Coefficients(step), innovations!.Of(step, now, next), penalties.Slice(0, martingale.Space.Rows(step + 1))));
            foreach (Recursion recursion in recursions)
                recursion.StepBack(step, now, martingale?.Space, penalties);
        }

        // Which change is largest, and its sign, are known only once all blocks are in, so the bound is tallied with none and with each.
        // An earlier halving counts half as much, and guards against two grids that agree by chance.
        double[] tallies = new double[(4 * recursions.Length) - 1];
        tallies[0] = own.Count / 2;
        for (int allowance = 0; allowance < (2 * recursions.Length) - 1; allowance++)
        {
            int finer = (allowance + 1) / 2;
            double times = (allowance % 2 == 0 ? 1 : -1) * Math.ScaleB(Safety, finer + 1 - recursions.Length);
            double Change(int path) => finer == 0 ? 0 : recursions[finer].Opening(path) - recursions[finer - 1].Opening(path);
            Estimate.AddPairs([.. Enumerable.Range(0, own.Count).Select(path => recursions[^1].Opening(path) - centre + (times * Change(path)))], tallies.AsSpan(1 + (2 * allowance)));
        }
        return tallies;
    }

    private sealed class Recursion
    {
        private readonly StateSpace space;
        private readonly Bellman bellman;
        private readonly Place[] places;
        private Panel values, later;
        private (object Own, object Other)? placed;

        public Recursion(StateSpace space, int paths, Panel end)
        {
            (this.space, bellman, places) = (space, new Bellman(space, paths), new Place[space.MostRows]);
            (values, later) = (bellman.NewRows(), bellman.NewRows());
            bellman.Terminal(end, values);
        }

        public double Opening(int path) => space.AtOpening(values, path);

        public void StepBack(int step, Panel frame, StateSpace? penaltySpace, Panel penalties)
        {
            (values, later) = (later, values);
            if (penaltySpace is not null)
            {
                (object, object) grids = (space.Grids[step + 1], penaltySpace.Grids[step + 1]);
                for (int row = 0; (placed != grids || space.Levels is not null) && row < space.Rows(step + 1); row++)
                    places[row] = penaltySpace.Locate(step + 1, space.StateAt(step + 1, row));
                placed = grids;
                Simd.Run(new Payment(places.AsSpan(0, space.Rows(step + 1)), penalties, penaltySpace.LevelStride(step + 1), later));
            }
            bellman.Step(step, frame, later, values);
        }
    }

    private readonly ref struct Payment(ReadOnlySpan<Place> places, Panel penalties, int levelRows, Panel values) : IKernel
    {
        private readonly ReadOnlySpan<Place> places = places;

        public void Run<TLanes>() where TLanes : struct, ILanes<TLanes>
        {
            for (int row = 0; row < places.Length; row++)
            {
                if (places[row].Row < 0 || !(places[row].Weight < 1))
                    throw new InvalidOperationException("A node of the bound's grid lies outside the policy's.");
                for (int column = 0; column < values.Width; column += TLanes.Count)
                {
                    TLanes penalty = places[row].In<TLanes>(in penalties[0, column], penalties.Stride, levelRows);
                    (TLanes.Load(in values[row, column], 0) - penalty).Store(ref values[row, column], 0);
                }
            }
        }
    }
}
