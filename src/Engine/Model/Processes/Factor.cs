namespace Sluice.Engine.Processes;

/// <summary>A price or other outside quantity. Its value at step 0 is known. Parameters hold from their step until the next.</summary>
[JsonPolymorphic(TypeDiscriminatorPropertyName = "model")]
[Model<KnownFactor>("known", "A curve with no randomness.")]
[Model<UniformFactor>("uniform", "Independent draws between a low and a high.")]
[Model<GbmFactor>("gbm", "dS/S = drift dt + volatility dW.")]
[Model<OuFactor>("ou", "dS = reversion (level - S) dt + volatility dW.")]
[Model<LogOuFactor>("log-ou", "d ln S = reversion (ln level - ln S) dt + volatility dW.")]
[Model<DiffusionFactor>("diffusion", "Euler steps of dS = drift dt + volatility dW.")]
[Model<ForwardFactor>("forward", "Lognormal about a forward curve.")]
[Model<Ar1Factor>("ar1", "An autoregression by step.")]
[Model<RegimeFactor>("regime", "A Markov chain of named regimes.")]
[Model<FormulaFactor>("formula", "A formula of the other factors.")]
[Model<PathsFactor>("paths", "Your own simulated paths.")]
[Model<HistoryFactor>("history", "A model that fits itself to a history of prices.")]
public abstract record Factor
{
    private protected Factor(string name) => Name = name;

    /// <summary>The name that formulas read it by.</summary>
    public string Name { get; init; }

    /// <summary>Multiplies the model's value at each step, step 0 included.</summary>
    public Quantity Shape { get; init; } = 1;

    internal string Key => $"factors.{Name}";

    /// <summary>The parameters that a detailed valuation reports its sensitivity to: volatilities and rates of reversion.</summary>
    internal virtual IEnumerable<BumpedParameter> BumpedParameters => [];

    /// <summary>Checks the parameters and makes the model ready to simulate.</summary>
    internal abstract FactorProcess Bind(FactorContext context);

    /// <summary>The factor with what its process has fitted, so that a stored policy outlives the way of fitting.</summary>
    internal virtual Factor Fitted(FactorProcess process) => this;
}

/// <summary>A parameter of a factor, and the same factor with another value for it.</summary>
internal sealed record BumpedParameter(string Name, Quantity Now, Func<Quantity, Factor> With);

/// <summary>The correlation between two Brownian motions, each named by its factor or, for a driver, as <c>factor.driver</c>.</summary>
public sealed record Correlation(string First, string Second, double Value);
