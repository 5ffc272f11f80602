namespace Sluice.Engine.Storage;

/// <summary>
/// The states at which a value function is held, as rows. Rows run through the inventory nodes, then the modes (where the mode is
/// remembered), then the levels of unreserved allowance (under a throughput cap), then the switches left (where they are limited).
/// </summary>
internal sealed class StateSpace
{
    private readonly bool[]?[] viable;

    public StateSpace(StorageModel model, InventoryGrid[] grids, AllowanceLevels? levels, bool isExact, bool byDecision = false)
    {
        Model = model;
        Grids = grids;
        Levels = levels;
        IsExact = isExact;
        Modes = byDecision ? 3 : model.Modes;
        Layers = Modes * (levels?.Count ?? 1) * ((model.MaxSwitches ?? 0) + 1);
        MostNodes = grids.Max(grid => grid.Count);
        if ((long)MostNodes * Layers > Limits.Rows)
            throw new ProblemException("storage",
                $"needs {(long)MostNodes * Layers:N0} states at a step, and the limit is {Limits.Rows:N0}. "
                + "Lower 'max_switches' or 'method.nodes'.");
        viable = new bool[]?[grids.Length];
        if (model.MaxSwitches is not null)
            FindViableRows();
    }

    public StorageModel Model { get; private set; }

    public InventoryGrid[] Grids { get; }

    public AllowanceLevels? Levels { get; }

    /// <summary>Whether an optimum on these states is the optimum of the problem as stated.</summary>
    public bool IsExact { get; }

    /// <summary>The most by which an exact space's optimum may fall short, where nodes that barely mattered were dropped.</summary>
    public double Slack { get; init; }

    /// <summary>3 where the mode is part of the state, and otherwise 1.</summary>
    public int Modes { get; }

    /// <summary>The rows for each inventory node.</summary>
    public int Layers { get; }

    /// <summary>Whether a state is only an inventory and perhaps a mode, with nothing to count down.</summary>
    public bool IsPlain => Levels is null && Model.MaxSwitches is null;

    /// <summary>Whether being set to inject or withdraw with nothing flowing differs from idling.</summary>
    public bool ModeMatters => Modes > 1 || Model.Cash.HaveRunningCosts;

    public int MostNodes { get; }

    public int MostRows => MostNodes * Layers;

    public State Opening =>
        new(Model.Contract.Initial, Model.Problem.InitialMode, Model.MaxSwitches ?? 0, Model.Feasible.Allowance?.Cap ?? 0);

    /// <summary>The same states, for the same store in another market.</summary>
    public StateSpace In(StorageModel other)
    {
        var copy = (StateSpace)MemberwiseClone();
        copy.Model = other;
        return copy;
    }

    /// <summary>The same with rows for each mode, so that each decision has continuation values of its own.</summary>
    public StateSpace ByDecision() => Modes > 1 ? this : new(Model, Grids, Levels, IsExact, byDecision: true) { Slack = Slack };

    public int Rows(int step) => Grids[step].Count * Layers;

    /// <summary>The rows from one level of allowance to the next.</summary>
    public int LevelStride(int step) => Grids[step].Count * Modes;

    /// <summary>Which rows have enough switches left to meet every later bound; null if all have.</summary>
    public bool[]? Viable(int step) => viable[step];

    public State StateAt(int step, int row)
    {
        (int layer, int node) = Math.DivRem(row, Grids[step].Count);
        (int switches, int level) = Math.DivRem(layer / Modes, Levels?.Count ?? 1);
        double inventory = Grids[step].Nodes[node];
        return new State(inventory, (Mode)(layer % Modes), switches, Levels?.AllowanceAt(step, level, inventory) ?? 0);
    }

    /// <summary>Where a state lies. The weight is infinite if its inventory is not feasible.</summary>
    public Place Locate(int step, in State state)
    {
        (int node, double weight) = Grids[step].Locate(state.Inventory);
        return PlaceOf(step, state, node, weight);
    }

    /// <summary>The same, for an inventory that is located already.</summary>
    public Place PlaceOf(int step, in State state, int node, double weight)
    {
        (int level, double levelWeight) = Levels?.Locate(step, state.Allowance, state.Inventory) ?? default;
        int layer = (((state.SwitchesLeft * (Levels?.Count ?? 1)) + level) * Modes) + (Modes == 1 ? 0 : (int)state.Mode);
        return new Place((layer * Grids[step].Count) + node, weight, levelWeight);
    }

    /// <summary>One path's value in the opening state, from a panel of the rows at step 0.</summary>
    public double AtOpening(Panel values, int path) => new TabulatedValue(values).At(path, Locate(0, Opening), LevelStride(0));

    private void FindViableRows()
    {
        var table = new MoveTable(this);
        for (int step = Model.Steps - 1; step >= 0; step--)
        {
            table.Build(step);
            bool[] rows = new bool[Rows(step)];
            foreach (Source source in table.Sources)
                rows[source.Row] = source.Moves.End > source.Moves.Start;
            viable[step] = rows.AsSpan().Contains(false) ? rows : null;
        }
        if (viable[0] is { } first && !first[Locate(0, Opening).Row])
            throw new ProblemException("storage.max_switches",
                $"{Model.MaxSwitches} change(s) of mode are too few to meet the bounds and 'final'.");
    }
}
