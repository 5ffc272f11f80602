namespace Sluice.Engine.Storage;

/// <summary>What some paths know when a period's flows are chosen, and how that grows until the next period's are.</summary>
internal sealed class InformationSet(Market market, Periods periods, Surprises surprises, int paths)
{
    // From one period's known step to the next's, both included, and the end of the horizon.
    private readonly Curves expected = new(market, periods.Longest + 2, paths);
    private readonly Curves real = new(market, periods.Longest + 2, paths);

    public int Period { get; private set; }

    /// <summary>The frame that the period knows, until the next period's is seen.</summary>
    public Panel Frame { get; } = market.NewFrame(paths);

    /// <summary>The surprises of the period before, once it is over.</summary>
    public Panel Surprises { get; } = new(surprises.Count, paths);

    /// <summary>The factors' values that the period's flows are chosen on.</summary>
    public Panel Planned(int step) => (periods.AreHidden ? expected : real).At(step);

    /// <summary>The factors' values at a step that has been seen, no more than a period ago.</summary>
    public Panel Real(int step) => real.At(step);

    /// <summary>Keeps a frame's values, as those of a published period must be before it is started.</summary>
    public void Record(int step, Panel frame) => real.Record(step, frame);

    /// <summary>Begins at a period, with the frame that it knows.</summary>
    public void Start(int period, Panel known)
    {
        Period = period;
        known.CopyTo(Frame);
        real.Record(periods.Known(period), known);
        Forecast();
    }

    /// <summary>Takes note of a frame, no later than the one that the next period knows.</summary>
    public void See(int step, Panel frame)
    {
        real.Record(step, frame);
        if (step == periods.Known(Period + 1))
            frame.CopyTo(Frame);
    }

    /// <summary>Goes on to the next period, once all that it knows has been seen.</summary>
    public void Turn()
    {
        surprises.Evaluate(periods.Known(Period), periods.Known(Period + 1), real, expected, Surprises);
        Period++;
        Forecast();
    }

    private void Forecast()
    {
        if (Period < periods.Count)
            expected.Forecast(periods.Known(Period), periods.Known(Period + 1), Frame);
    }
}
