namespace Sluice.Engine.Valuation;

internal enum PriceModel { LogOu, Ou, Gbm }

[Flags]
internal enum Patterns { None = 0, Yearly = 1, Weekly = 2, Daily = 4, SeasonalDaily = 8 }

/// <summary>One price of a history.</summary>
/// <param name="Years">Elapsed time from any origin.</param>
/// <param name="Local">The market's own clock, which seasons follow.</param>
internal readonly record struct Observation(double Years, DateTime Local, double Price);

/// <summary>A fitted figure. It has no standard error where the fit ended at a limit of its range.</summary>
internal readonly record struct FittedParameter(double Value, double? Error);

/// <summary>Normal jumps in the price (<c>ou</c>) or its logarithm, at a yearly rate.</summary>
internal sealed record JumpEstimates(FittedParameter Rate, FittedParameter Mean, FittedParameter Volatility);

/// <summary>A model fitted to a history, in the units of a case's factor. What the model lacks is null.</summary>
internal sealed record Calibrated(
    PriceModel Model, int Observations, double Initial, FittedParameter Volatility, IReadOnlyList<string> Warnings)
{
    public FittedParameter? Level { get; init; }

    public FittedParameter? Reversion { get; init; }

    /// <summary>The days in which a shock halves.</summary>
    public FittedParameter? HalfLife
    {
        get
        {
            if (Reversion is not { } reversion)
                return null;
            double days = 365 * Math.Log(2) / reversion.Value;
            return new FittedParameter(days, days * reversion.Error / reversion.Value);
        }
    }

    public FittedParameter? Drift { get; init; }

    public JumpEstimates? Jumps { get; init; }

    /// <summary>Multiplies the model under a log model, and is added to it under <c>ou</c>.</summary>
    public Seasonality? Seasonality { get; init; }

    /// <summary>Half the swing of the once-a-year wave, in the price (<c>ou</c>) or its logarithm.</summary>
    public FittedParameter? YearlyAmplitude { get; init; }

    /// <summary>The model as a factor on a calendar. It starts from the first of some prices that it can take.</summary>
    public Factor AsFactor(string name, TimeGrid time, double[] prices)
    {
        double[]? pattern = Seasonality?.OnSteps(time);
        Jumps? jumps = Jumps is null ? null : new(Jumps.Rate.Value, Jumps.Mean.Value, Jumps.Volatility.Value);
        if (Model == PriceModel.Ou)
        {
            return new OuFactor(name, prices[0] - (pattern?[0] ?? 0), Level!.Value.Value, Reversion!.Value.Value, Volatility.Value)
            {
                Jumps = jumps,
                Shift = pattern is null ? 0 : (Quantity)pattern,
            };
        }

        int first = Array.FindIndex(prices, price => price > 0);
        double initial = first < 0 ? Initial : prices[first] / (pattern?[first] ?? 1);
        Factor factor = Model == PriceModel.Gbm
            ? new GbmFactor(name, initial, Drift!.Value.Value, Volatility.Value) { Jumps = jumps }
            : new LogOuFactor(name, initial, Level!.Value.Value, Reversion!.Value.Value, Volatility.Value) { Jumps = jumps };
        return pattern is null ? factor : factor with { Shape = pattern };
    }
}
