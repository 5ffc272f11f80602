namespace Sluice.Engine.Processes;

/// <summary>
/// A price that is modelled on its own history, with no parameter to choose: a daily shape for each season and kind of day, a level that
/// persists, and errors and spikes drawn from those observed. It is fitted to the prices before step 0, and reads none after.
/// </summary>
/// <param name="Name">The name that formulas read it by.</param>
/// <param name="History">The prices. Those from step 0 on are for a backtest.</param>
public sealed record HistoryFactor(string Name, Observations? History) : Factor(Name), IFactorModel
{
    /// <summary>A forecast known in advance, for the history and the horizon. The model is then of the departures from it.</summary>
    public Observations? Forecast { get; init; }

    /// <summary>A forward curve. Each calendar month's expected price is moved to the curve's mean for that month.</summary>
    public Quantity? Curve { get; init; }

    /// <summary>A fit that was saved, and is used as it is.</summary>
    [JsonInclude]
    internal HistoryFit? Fit { get; init; }

    static Factor IFactorModel.Read(string name, IParameters given) =>
        new HistoryFactor(name, given.Observations("history", "The prices. It is fitted to those before the case's start."))
        {
            Forecast = given.Observations("forecast", "A forecast for the history and the horizon, whose errors are then modelled."),
            Curve = given.OptionalQuantity("curve", "A forward curve, which sets each month's expected price."),
            Fit = given.Saved<HistoryFit>("fit", "A file that 'sluice calibrate --model history --out' saved, to use instead of fitting."),
        };

    internal override FactorProcess Bind(FactorContext context) => new HistoryModel(this, context).Knowing(0);

    /// <summary>Its saved fit, or else the fit to the prices before a calendar's start.</summary>
    internal HistoryFit FitOn(TimeGrid time)
    {
        var alone = new Storage.StorageProblem { Time = time, Max = 0, Initial = 0, Factors = [this with { Curve = null, Shape = 1 }] };
        return ((HistoryProcess)new Market(alone).Processes[0]).Fit;
    }

    internal override Factor Fitted(FactorProcess process)
    {
        // A saved fit may need the rows since it was made. No other row is read again.
        Observations? needed = Fit is null ? null : History?.Before(0);
        return this with { Fit = ((HistoryProcess)process).Fit, History = needed };
    }
}

/// <summary>Values for consecutive steps of a problem's calendar, which may begin before it starts.</summary>
/// <param name="FirstStep">The step of the first value: −24 is a day before the start, in hourly steps.</param>
/// <param name="Values">Null where a value is missing.</param>
public sealed record Observations(int FirstStep, IReadOnlyList<double?> Values)
{
    /// <summary>The value at a step; NaN if there is none.</summary>
    internal double At(int step) => step >= FirstStep && step - FirstStep < Values.Count
        ? Values[step - FirstStep] ?? double.NaN
        : double.NaN;

    internal Observations Before(int step) => this with { Values = [.. Values.Take(step - FirstStep)] };

    /// <summary>The same values on a calendar that starts at one of these steps.</summary>
    internal Observations From(int step) => this with { FirstStep = FirstStep - step };

    /// <summary>The values before the start, and then one for each of so many steps: 0 where it is missing.</summary>
    internal Observations Covering(int steps)
    {
        int first = Math.Min(FirstStep, 0);
        double? Value(int step) => !double.IsNaN(At(step)) ? At(step) : step >= 0 ? 0 : null;
        return new Observations(first, [.. Enumerable.Range(first, steps - first).Select(Value)]);
    }
}
