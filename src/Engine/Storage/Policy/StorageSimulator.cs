namespace Sluice.Engine.Storage;

/// <summary>Makes one step's choices for a dispatcher's paths.</summary>
internal delegate void StorageRule(int step, Panel frame, Dispatcher dispatcher);

/// <summary>A store on each of some paths, operated by one rule, with its accounts.</summary>
internal class StorageSimulator(StateSpace space, int paths, StorageRule choose) : ISimulator
{
    public const int Price = 0, Inventory = 1, Flow = 2, CashSeries = 3;

    private readonly Panel cash = new(1, paths);
    private readonly Panel flows = new(1, paths);

    public static Series[] Series { get; } = [new("price"), new("inventory", LastsToEnd: true), new("flow"), new("cash", LastsToEnd: true)];

    public Dispatcher Dispatcher { get; } = new(space, paths);

    public int Paths => paths;

    public ReadOnlySpan<double> Cash => cash[0];

    public Panel Statement { get; } = new((int)CashItem.Terminal + 1, paths);

    public void Start()
    {
        Dispatcher.States.Fill(space.Opening);
        Statement.Clear();
    }

    public void Decide(int step, Panel frame)
    {
        choose(step, frame, Dispatcher);
        Dispatcher.Tariff.Itemise(Dispatcher.Actions, Statement);
        Dispatcher.Tariff.Total(Dispatcher.Actions, cash);
    }

    public void Advance() => Dispatcher.Advance();

    public void End(Panel frame)
    {
        Dispatcher.Terminal(frame, cash[0]);
        cash[0].CopyTo(Statement[(int)CashItem.Terminal]);
    }

    public ReadOnlySpan<double> Read(int series) => series switch
    {
        Price => Dispatcher.Tariff.Price,
        Inventory => Dispatcher.Tariff.Inventory,
        Flow => Flows(),
        _ => Cash,
    };

    public void AddAtArrival(int step, RegressionFit fit, Panel functions, Span<double> sums) =>
        Dispatcher.AddAtArrival(step, fit.Coefficients(step), functions, sums);

    public IControlVariate? OwnControlVariate(RegressionFit martingale) =>
        HermiteControlVariate.Suits(space) ? new HermiteControlVariate(space.Model.Market, martingale, Dispatcher.Arrivals) : null;

    private Span<double> Flows()
    {
        Dispatcher.Actions.Stored.CopyTo(flows[0]);
        Rows.AddScaled(Dispatcher.Actions.Drawn, -1, flows[0]);
        return flows[0];
    }
}
