using Sluice.Engine.Problems;
using Sluice.Engine.Storage;
using Sluice.Engine.Vectors;

namespace Sluice.Engine.Policies;

/// <summary>Operates a store on some paths, each with its own state, a step at a time. One thread uses it at a time.</summary>
internal sealed class Dispatcher
{
    private readonly StateSpace space;
    private readonly Panel rateRows;
    private readonly Reach[] reaches;
    private readonly Move[] moves;
    private readonly Place[] arrivals;

    /// <param name="space">The states that continuation values are given at.</param>
    /// <param name="paths">How many paths count.</param>
    /// <param name="model">The store in another market, if not in the space's own.</param>
    public Dispatcher(StateSpace space, int paths, StorageModel? model = null)
    {
        (this.space, Tariff, rateRows) = (space, new Tariff((model ?? space.Model).Cash, paths), new Panel(4, paths));
        (reaches, moves, arrivals) = (new Reach[paths], new Move[MoveRule.Most(space)], new Place[paths]);
        (States, NextStates, Actions) = (new State[paths], new State[paths], new Actions(paths));
        Array.Fill(States, space.Opening);
    }

    public Tariff Tariff { get; }

    /// <summary>Each path's state at the start of the step.</summary>
    public State[] States { get; private set; }

    /// <summary>What each path does, after a choice.</summary>
    public Actions Actions { get; }

    /// <summary>Where each path's choice leads.</summary>
    public State[] NextStates { get; private set; }

    /// <summary>Chooses by a policy. <paramref name="functions"/> is scratch for its basis.</summary>
    public void Choose(int step, Panel frame, StoragePolicy policy, Panel functions)
    {
        policy.Basis.Evaluate(step, frame, functions);
        Choose(step, frame, new FittedSurface(policy.Coefficients(step), functions, stackalloc double[Simd.Widest]));
    }

    /// <summary>Finds each path's move with the most cash now plus continuation value. Ties go to the smaller flow.</summary>
    public void Choose<TSurface>(int step, Panel frame, TSurface continuation) where TSurface : struct, ISurface, allows ref struct
    {
        Load(step, frame);
        Tariff.Evaluate();
        Tariff.Inventory.CopyTo(rateRows[0]);
        space.Model.Contract.Rates.At(step, rateRows, reaches);
        Simd.Run(new Choice<TSurface>(this, step, continuation));
    }

    /// <summary>Carries the chosen moves out.</summary>
    public void Advance() => (States, NextStates) = (NextStates, States);

    /// <summary>Adds to each path's sum a combination of functions, with the coefficients of the state that its choice at the step led to.</summary>
    public void AddAtArrival(int step, Panel coefficients, Panel functions, Span<double> sums) =>
        Simd.Run(new Arrival(arrivals, new FittedSurface(coefficients, functions, stackalloc double[Simd.Widest]), space.LevelStride(step + 1), sums));

    /// <summary>Each path's terminal value, from the frame at the end.</summary>
    public void Terminal(Panel frame, Span<double> values)
    {
        Load(space.Model.Steps, frame);
        for (int path = 0; path < values.Length; path++)
            Tariff.Modes[path] = CashFlows.Number(States[path < States.Length ? path : 0].Mode);
        Tariff.Terminal(values);
    }

    private void Load(int step, Panel frame)
    {
        Tariff.Load(step, frame);
        Span<double> inventories = Tariff.Inventory;
        for (int path = 0; path < inventories.Length; path++)
            inventories[path] = States[path < States.Length ? path : 0].Inventory;
    }

    private ProblemException Stuck(int step, State state) => new("storage",
        $"no allowed move leads on from an inventory of {state.Inventory:G10} at {space.Model.Problem.Time.Describe(step)}. Try more 'method.nodes'.");

    private readonly ref struct Arrival(Place[] places, FittedSurface surface, int levelRows, Span<double> sums) : IKernel
    {
        private readonly FittedSurface surface = surface;
        private readonly Span<double> sums = sums;

        public void Run<TLanes>() where TLanes : struct, ILanes<TLanes>
        {
            FittedSurface values = surface;
            for (int path = 0; path < places.Length; path++)
                sums[path] += Surface.At<TLanes, FittedSurface>(ref values, path, places[path], levelRows);
        }
    }

    private readonly ref struct Choice<TSurface>(Dispatcher owner, int step, TSurface surface) : IKernel where TSurface : struct, ISurface, allows ref struct
    {
        private readonly TSurface surface = surface;

        public void Run<TLanes>() where TLanes : struct, ILanes<TLanes>
        {
            TSurface continuation = surface;
            (Panel costs, State[] states) = (owner.Tariff.Table, owner.States);
            Span<Move> moves = owner.moves;
            var rule = new MoveRule(owner.space, step);
            int levelRows = owner.space.LevelStride(step + 1);
            for (int path = 0; path < states.Length; path++)
            {
                MoveRanges ranges = rule.List(states[path], owner.reaches[path], moves, 0);
                (double best, int chosen) = (double.NegativeInfinity, -1);
                for (int i = 0; i < ranges.End; i++)
                {
                    int mode = (int)ranges.ModeOf(i);
                    double score = Surface.At<TLanes, TSurface>(ref continuation, path, moves[i].To, levelRows) - (moves[i].Flow * costs[Tariff.PerUnitRow + mode, path])
                        - costs[Tariff.RunningRow + mode, path] - costs[Tariff.SwitchingRow + (3 * (int)states[path].Mode) + mode, path];
                    if (score > best || (score == best && i < ranges.Inject))
                        (best, chosen) = (score, i);
                }
                if (chosen < 0)
                    throw owner.Stuck(step, states[path]);
                owner.NextStates[path] = rule.After(states[path], ranges.ModeOf(chosen), moves[chosen]);
                owner.arrivals[path] = moves[chosen].To;
                owner.Actions.Set(path, states[path].Mode, ranges.ModeOf(chosen), moves[chosen].Flow);
            }
        }
    }
}
