namespace Sluice.Engine.Processes;

/// <summary>The <c>history</c> model's paths: a known curve, the usual price, the expected departure and an observed error.</summary>
internal sealed class HistoryProcess : FactorProcess
{
    // The cells at which a step is split into strata: narrow ones in the tails, where the errors differ most.
    private static readonly double[] StrataEdges = [.. ((int[])[8, 17, 25, 32, 39, 47, 56]).Select(cell => Cells.Edges[cell])];
    private static readonly ShockRule EveryCell = ShockRule.Discrete(Cells.Edges);

    private readonly Timetable timetable;
    private readonly double[] known;
    private readonly double[] meanSpikes;
    private readonly double meanMultiple;
    private readonly RecentPrices beforeStart;

    /// <param name="past">The prices less what is known, from the timetable's first step up to the first that has not been seen.</param>
    public HistoryProcess(HistoryModel model, HistoryFit fit, ReadOnlySpan<double> past)
    {
        Model = model;
        Fit = fit;
        timetable = model.Timetable;
        known = model.Known;
        meanSpikes = Array.ConvertAll(fit.Errors.Spikes, Cells.Mean);
        meanMultiple = Cells.Mean(fit.Errors.Multiples);

        // A fit to later prices than these cannot lend its states.
        int seen = timetable.First + past.Length;
        int end = timetable.Time.StepFrom(fit.End);
        bool resumes = end >= timetable.First && end <= seen;
        RecentPrices recent = resumes ? RecentPrices.Of(fit.Recent) : default;
        for (int step = resumes ? end : timetable.First; step < seen; step++)
        {
            StepTerms terms = fit.At(timetable, step);
            if (double.IsNaN(past[step - timetable.First]))
                Expect(ref recent, terms);
            else
                recent.Follow(fit.Dynamics, terms, past[step - timetable.First] - terms.Usual);
        }
        beforeStart = recent;

        // Paths start at the last price seen. Where there is none, the price of step 0 is taken to be its forecast.
        if (seen == 0)
            Expect(ref recent, fit.At(timetable, 0));
        Initial = recent.ToArray();
        Shocks = [new(null)];
        CoversEnd = !double.IsNaN(known[^1]);
    }

    public HistoryModel Model { get; }

    public HistoryFit Fit { get; }

    public override bool FollowsItsValues => true;

    // An average that is longer than the horizon only repeats what the quicker ones say, and adds noise.
    public override IEnumerable<int> StatesThatMove(int steps) =>
        base.StatesThatMove(steps).Where(row => RecentPrices.Rate(row - FirstState, Fit.Dynamics) * steps >= 1);

    public override void Advance(int step, Panel from, Panel to)
    {
        StepTerms terms = Fit.At(timetable, step + 1);
        double[] errors = Fit.Errors.Ordinary[terms.Phase], fresh = Fit.Errors.Spikes[terms.Phase], multiples = Fit.Errors.Multiples;
        Panel before = States(from), after = States(to);

        // The drawn errors wait in the rows that they will become.
        Span<double> shocks = to[FirstShock], ordinary = after[RecentPrices.Ordinary], spikes = after[RecentPrices.Spike];
        Span<double> last = before[RecentPrices.Spike];
        for (int path = 0; path < shocks.Length; path++)
        {
            // A spike grows on a shock of its own sign. The cells' chances are symmetric, so its mean is the same either way.
            int cell = Cells.Of(shocks[path]);
            ordinary[path] = errors[cell];
            spikes[path] = fresh[cell] + (last[path] * multiples[last[path] < 0 ? Cells.Count - 1 - cell : cell]);
        }

        for (int column = 0; column < shocks.Length; column += Vector<double>.Count)
        {
            var recent = RecentPrices.Load(before, column);
            Vector<double> expected = recent.Expected(Fit.Dynamics, terms);
            Vector<double> error = recent.Volatility(terms) * Vector.LoadUnsafe(in ordinary[column]);
            recent.Add(Fit.Dynamics, terms, expected + (terms.Unit(expected) * error), Vector.LoadUnsafe(in spikes[column]));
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
                Vector<double> expected = Expect(ref recent, later[ahead]);
                (expected + new Vector<double>(known[from + ahead] + later[ahead].Usual)).StoreUnsafe(ref means[ahead, column]);
            }
        }
        return true;
    }

    public override ShockRule Rule(int step, int shock, int points) => EveryCell;

    public override double[] Cuts(int step, int shock) => StrataEdges;

    // Moves the states on by a step's means, and returns the mean departure.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector<double> Expect(ref RecentPrices recent, in StepTerms terms)
    {
        Vector<double> ordinary = recent.Expected(Fit.Dynamics, terms);
        Vector<double> spike = (recent[RecentPrices.Spike] * meanMultiple) + new Vector<double>(meanSpikes[terms.Phase]);
        recent.Add(Fit.Dynamics, terms, ordinary, spike);
        return ordinary + spike;
    }

    private Panel States(Panel frame) => frame.Slice(FirstState, RecentPrices.Count);
}
