namespace Sluice.Engine.Processes;

/// <summary>The <c>history</c> model's paths: the known curve, the usual price, the expected departure, and an error from the history.</summary>
internal sealed class HistoryProcess : FactorProcess
{
    // The cells at which a step is split into strata: narrow ones in the tails, where the errors differ most.
    private static readonly double[] StrataEdges = [.. ((int[])[8, 17, 25, 32, 39, 47, 56]).Select(cell => ErrorLaw.Edges[cell])];
    private static readonly ShockRule EveryCell = ShockRule.Discrete(ErrorLaw.Edges);

    private readonly Timetable timetable;
    private readonly double[] known;
    private readonly RecentPrices beforeStart;

    /// <param name="recent">The states once the first so many steps' prices have been seen.</param>
    public HistoryProcess(HistoryModel model, HistoryFit fit, RecentPrices recent, int seen)
    {
        Model = model;
        Fit = fit;
        timetable = model.Timetable;
        known = model.Known;
        beforeStart = recent;

        // Paths start at the last price seen. Where there is none, the price of step 0 is taken to be its forecast.
        if (seen == 0)
            recent.Follow(fit.Dynamics, fit.At(timetable, 0), double.NaN);
        Initial = recent.ToArray();
        Shocks = [new(null)];
        CoversEnd = !double.IsNaN(known[^1]);
    }

    public HistoryModel Model { get; }

    public HistoryFit Fit { get; }

    public override bool FollowsItsValues => true;

    public override void Advance(int step, Panel from, Panel to)
    {
        StepTerms terms = Fit.At(timetable, step + 1);
        ErrorLaw law = Fit.Errors[terms.Phase];
        Panel before = States(from), after = States(to);

        // The drawn errors wait in the rows that they will become.
        Span<double> shocks = to[FirstShock], ordinary = after[RecentPrices.Ordinary], spikes = after[RecentPrices.Spike];
        for (int path = 0; path < shocks.Length; path++)
        {
            int cell = ErrorLaw.CellOf(shocks[path]);
            ordinary[path] = law.Ordinary[cell];
            spikes[path] = law.Spikes[cell];
        }

        for (int column = 0; column < shocks.Length; column += Vector<double>.Count)
        {
            var recent = RecentPrices.Load(before, column);
            Vector<double> expected = recent.Expected(Fit.Dynamics, terms);
            Vector<double> unit = terms.Unit(expected);
            Vector<double> spike = unit * Vector.LoadUnsafe(in spikes[column]);
            Vector<double> error = recent.Volatility(terms) * Vector.LoadUnsafe(in ordinary[column]);
            recent.Add(Fit.Dynamics, terms, expected + (unit * error) + spike, spike);
            recent.AddError(Fit.Dynamics, terms, error);
            recent.Store(after, column);
        }
    }

    public override void Observe(int step, Panel frame, Span<double> values)
    {
        Rows.Affine(frame[FirstState + RecentPrices.Ordinary], 1, known[step] + Fit.At(timetable, step).Usual, values);
        Rows.AddScaled(frame[FirstState + RecentPrices.Spike], 1, values);
    }

    public override void Follow(int step, Panel before, Panel frame, double value)
    {
        StepTerms terms = Fit.At(timetable, step);
        RecentPrices recent = step == 0 ? beforeStart : RecentPrices.Load(States(before), 0);
        recent.Follow(Fit.Dynamics, terms, value - known[step] - terms.Usual);
        for (int column = 0; column < frame.Width; column += Vector<double>.Count)
            recent.Store(States(frame), column);
    }

    public override bool Forecast(int from, Panel frame, Panel means)
    {
        Observe(from, frame, means[0]);
        StepTerms[] later = new StepTerms[means.Rows];
        for (int ahead = 1; ahead < later.Length; ahead++)
            later[ahead] = Fit.At(timetable, from + ahead);
        for (int column = 0; column < means.Width; column += Vector<double>.Count)
        {
            var recent = RecentPrices.Load(States(frame), column);
            for (int ahead = 1; ahead < later.Length; ahead++)
            {
                Vector<double> expected = recent.Expected(Fit.Dynamics, later[ahead]);
                recent.Add(Fit.Dynamics, later[ahead], expected, Vector<double>.Zero);
                (expected + new Vector<double>(known[from + ahead] + later[ahead].Usual)).StoreUnsafe(ref means[ahead, column]);
            }
        }
        return true;
    }

    public override ShockRule Rule(int step, int shock, int points) => EveryCell;

    public override double[] Cuts(int step, int shock) => StrataEdges;

    private Panel States(Panel frame) => frame.Slice(FirstState, RecentPrices.Count);
}
