namespace Sluice.Engine.Processes;

/// <summary>
/// What the <c>history</c> model has learnt, as plain data, which is saved in files and policies.
/// Tables by season have <see cref="Seasons.Count"/> entries, from the day of <see cref="End"/>. Tables by phase follow the
/// <see cref="Timetable"/>.
/// </summary>
internal sealed record HistoryFit : IJsonOnDeserialized
{
    private const int CurrentVersion = 1;

    public int Version { get; init; } = CurrentVersion;

    /// <summary>The steps in a day of the prices that it was fitted to.</summary>
    public required double StepsInDay { get; init; }

    /// <summary>When those prices end, on the market's clock.</summary>
    public required DateTimeOffset End { get; init; }

    public required int Observations { get; init; }

    /// <summary>Whether they were departures from a forecast.</summary>
    public required bool HasForecast { get; init; }

    /// <summary>The level that prices return to.</summary>
    public required double Mean { get; init; }

    /// <summary>Where errors are shares of the expected price, the least price that they are shares of; otherwise null.</summary>
    public double? Floor { get; init; }

    /// <summary>By season, the usual departure from the level for each kind of day and slot.</summary>
    public required double[][] Shapes { get; init; }

    /// <summary>The root mean square of those.</summary>
    public required double ShapeSize { get; init; }

    /// <summary>By season, the size of ordinary errors against the year's.</summary>
    public required double[] Volatility { get; init; }

    public required Autoregression Dynamics { get; init; }

    public required ErrorLaws Errors { get; init; }

    /// <summary>The <see cref="RecentPrices"/> after the last price.</summary>
    public required double[] Recent { get; init; }

    /// <summary>The usual price and the dynamics at a step.</summary>
    public StepTerms At(Timetable timetable, int step)
    {
        int day = timetable.Day(step);
        (int season, int next, double share) = Seasons.Around(day - DateOnly.FromDateTime(End.DateTime).DayNumber);
        int cell = (Timetable.KindOf(day) * timetable.Slots) + timetable.Slot(step);
        double shape = Native.Lerp(Shapes[season][cell], Shapes[next][cell], share);
        double volatility = Native.Lerp(Volatility[season], Volatility[next], share);
        return new StepTerms(Mean + shape, Swing(shape), volatility, Floor, timetable.Phase(step));
    }

    /// <summary>A shape in units of its usual size. Steps of a day or more have no shape within the day for days to exaggerate.</summary>
    public double Swing(double shape) => StepsInDay > 1 ? shape / ShapeSize : 0;

    /// <summary>Whether its tables have the sizes that a timetable needs.</summary>
    public bool Suits(Timetable timetable) =>
        Shapes.All(shape => shape.Length == Timetable.Kinds * timetable.Slots)
        && Errors.Ordinary.Length == timetable.Phases
        && Errors.Spikes.Length == timetable.Phases
        && Dynamics.Weights.Length == timetable.Phases
        && Dynamics.Sizes.Length == timetable.Phases;

    void IJsonOnDeserialized.OnDeserialized()
    {
        if (Version != CurrentVersion)
            throw new SavedDataException($"it has version {Version}, and this release reads version {CurrentVersion}");
        bool isWhole = this is { Shapes.Length: Seasons.Count, Volatility.Length: Seasons.Count, Recent.Length: RecentPrices.Count }
            && this is { ShapeSize: > 0, Dynamics: { Weights: not null, Sizes: not null } }
            && Errors is { Ordinary: not null, Spikes: not null }
            && Dynamics.Rates is { Length: RecentPrices.Averages }
            && Shapes.All(shape => shape is not null)
            && Dynamics.Weights.All(weights => weights is { Length: Autoregression.Terms })
            && Errors.Ordinary.Concat(Errors.Spikes).Append(Errors.Multiples).All(cells => cells is { Length: Cells.Count });
        if (!isWhole)
            throw new SavedDataException("its tables are damaged");
    }
}

/// <summary>What the calendar says of one step.</summary>
/// <param name="Usual">The mean and the day's shape.</param>
/// <param name="Swing">The shape alone, in units of its usual size.</param>
/// <param name="Volatility">The season's.</param>
/// <param name="Floor">See <see cref="HistoryFit.Floor"/>.</param>
internal readonly record struct StepTerms(double Usual, double Swing, double Volatility, double? Floor, int Phase)
{
    /// <summary>The unit of errors, given the expected departure from the usual price.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector<double> Unit(Vector<double> expected) =>
        Floor is { } floor ? Native.Max(expected + new Vector<double>(Usual), new Vector<double>(floor)) : Vector<double>.One;
}
