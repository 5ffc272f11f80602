namespace Sluice.Engine.Storage;

/// <summary>
/// The flow that a policy takes from one state at each price. The continuation value moves with the price, so the curve is found by
/// asking the policy: at even prices, and by bisection wherever two neighbours differ.
/// </summary>
/// <param name="frameAt">The frame in which the factor that sets the price has a given value.</param>
internal sealed class BidCurve(StoragePolicy policy, int step, State state, Func<double, Panel> frameAt)
{
    // Together they place each change of flow to a millionth of the range.
    private const int Cells = 256, Halvings = 12;

    // A flow that holds over a smaller share of the range is below any market's tick, and is left out.
    private const double Narrowest = 1e-4;

    private readonly Dispatcher dispatcher = new(policy.Space, 1);
    private readonly Panel functions = new(policy.Basis.Size, 1);

    /// <summary>The factor that sets the price: the only one that it reads, or the only random one. Null if there is none such.</summary>
    public static int? FactorOf(StorageModel model)
    {
        FactorProcess[] read = [.. model.Market.Processes.Where(process => model.Cash.Price.Reads(process.ValueRow))];
        if (read.Length > 1)
            read = Array.FindAll(read, process => process.IsRandom);
        return read is [{ IsDerived: false } only] ? only.ValueRow : null;
    }

    /// <summary>A row for each range of prices with one flow, over the values that the factor may take and one that was seen.</summary>
    public Table Table(int factor, double? seen)
    {
        (double low, double high) = Range(factor);
        low = Math.Min(low, seen ?? low);
        high = Math.Max(high, seen ?? high);

        List<Bid> changes = [At(low)];
        Bid last = changes[0];
        for (int cell = 1; cell <= Cells; cell++)
        {
            Bid next = At(double.Lerp(low, high, (double)cell / Cells));
            AddChanges(last, next, Halvings, changes);
            last = next;
        }

        for (int row = changes.Count - 2; row > 0; row--)
        {
            if (changes[row + 1].Value - changes[row].Value < Narrowest * (high - low))
                changes.RemoveAt(row);
        }

        // A formula may make the price fall as its factor rises.
        double[] edges = [.. changes.Select(bid => bid.Price), last.Price];
        int[] rows = [.. Enumerable.Range(0, changes.Count).OrderBy(row => edges[row] + edges[row + 1])];
        return new("bid_curve",
        [
            Columns.Of("from_price", rows.Select(row => Math.Min(edges[row], edges[row + 1]))),
            Columns.Of("to_price", rows.Select(row => Math.Max(edges[row], edges[row + 1]))),
            new Column("action", Labels: Array.ConvertAll(rows, row => CashFlows.Name(changes[row].Mode))),
            Columns.Of("flow", rows.Select(row => changes[row].Flow)),
        ]);
    }

    // As far as a few hundred paths reach at this step. Where they cannot differ yet, or ever, later steps give the range.
    private (double Low, double High) Range(int factor)
    {
        Market market = policy.Market;
        bool isRandom = market.Processes[factor].IsRandom;
        int last = isRandom ? Math.Min(Math.Max(step, 1), market.Time.Steps - 1) : market.Time.Steps - 1;
        var pilot = new ForwardPaths(market, PathSet.Of(market, seed: 0, Purpose.Pilot, 512, PathSet.UsualBlockSize));
        double low = double.PositiveInfinity;
        double high = double.NegativeInfinity;
        for (int at = isRandom ? step : 0; at <= last; at++)
        {
            (double least, double most) = Rows.Extremes(pilot.At(at)[factor]);
            low = Math.Min(low, least);
            high = Math.Max(high, most);
        }
        return (low, high);
    }

    private void AddChanges(Bid below, Bid above, int halvings, List<Bid> changes)
    {
        if (below.Mode == above.Mode && below.Flow == above.Flow)
            return;
        if (halvings == 0)
        {
            changes.Add(above);
            return;
        }
        Bid middle = At((below.Value + above.Value) / 2);
        AddChanges(below, middle, halvings - 1, changes);
        AddChanges(middle, above, halvings - 1, changes);
    }

    private Bid At(double value)
    {
        dispatcher.States[0] = state;
        dispatcher.Choose(step, frameAt(value), policy, functions);
        return new Bid(value, dispatcher.Tariff.Price[0], dispatcher.NextStates[0].Mode, dispatcher.Actions.Flow(0));
    }

    private readonly record struct Bid(double Value, double Price, Mode Mode, double Flow);
}
