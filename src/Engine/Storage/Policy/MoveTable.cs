namespace Sluice.Engine.Storage;

/// <summary>A state that has a row, with its moves.</summary>
internal readonly record struct Source(int Row, double Inventory, Mode Mode, MoveRanges Moves);

/// <summary>The moves from every row of one step. They do not depend on the path, so one table serves all paths.</summary>
internal sealed class MoveTable(StateSpace space)
{
    private readonly Panel rateRows = new(4, space.MostNodes);
    private readonly Reach[] reaches = new Reach[space.MostNodes];
    private readonly Source[] sources = new Source[space.MostRows];
    private readonly Reach[] builtReaches = new Reach[space.MostNodes];
    private Move[] moves = [];
    private (InventoryGrid?, InventoryGrid?) builtGrids;
    private int sourceCount;

    public StateSpace Space => space;

    /// <summary>The step that the table holds; −1 before the first.</summary>
    public int Step { get; private set; } = -1;

    public ReadOnlySpan<Source> Sources => sources.AsSpan(0, sourceCount);

    public ReadOnlySpan<Move> Moves => moves;

    public void Build(int step)
    {
        if (step == Step)
            return;
        double[] nodes = space.Grids[step].Nodes;
        Panel rows = rateRows.Columns(0, Simd.Pad(nodes.Length));
        rows[0].Fill(nodes[0]);
        nodes.CopyTo(rows[0]);
        space.Model.Contract.Rates.At(step, rows, reaches.AsSpan(0, nodes.Length));
        bool same = IsSameAsBuilt(step);
        Step = step;
        if (same)
            return;

        reaches.CopyTo(builtReaches, 0);
        builtGrids = (space.Grids[step], space.Grids[step + 1]);
        var rule = new MoveRule(space, step);
        int count = 0;
        sourceCount = 0;
        for (int layer = 0; layer < space.Layers; layer++)
        {
            for (int node = 0, row = layer * nodes.Length; node < nodes.Length; node++, row++)
            {
                if (moves.Length < count + MoveRule.Most(space))
                    Array.Resize(ref moves, 2 * (count + MoveRule.Most(space)));
                State state = space.StateAt(step, row);
                sources[sourceCount++] = new Source(row, state.Inventory, state.Mode, rule.List(state, reaches[node], moves, count));
                count = sources[sourceCount - 1].Moves.End;
            }
        }
    }

    // Most steps of most contracts are alike.
    private bool IsSameAsBuilt(int step)
    {
        Contract contract = space.Model.Contract;
        int nodes = space.Grids[step].Count;
        return Step >= 0 && (space.Grids[step], space.Grids[step + 1]) == builtGrids
            && space.Viable(step + 1) == space.Viable(Step + 1) && space.Levels?.AreAlike(step, Step) != false
            && contract.Min[step + 1] == contract.Min[Step + 1] && contract.Max[step + 1] == contract.Max[Step + 1]
            && reaches.AsSpan(0, nodes).SequenceEqual(builtReaches.AsSpan(0, nodes));
    }
}
