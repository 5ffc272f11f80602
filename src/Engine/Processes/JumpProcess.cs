using System.Collections.Concurrent;
using MathNet.Numerics.Distributions;
using Sluice.Engine.Formulas;
using Sluice.Engine.Problems;
using Sluice.Engine.Time;
using Sluice.Engine.Vectors;

namespace Sluice.Engine.Processes;

/// <summary>
/// A Gaussian state with jumps, stepped exactly. One more shock serves them all: how far it lies in the upper tail gives their number,
/// its place within that number's band gives their size, and its bits seed the times from which they decay.
/// </summary>
internal sealed class JumpProcess : Process
{
    private const double MostInAStep = 50;

    // Enough of the exponential's series for any jump that the ranges allow.
    private const int Terms = 100;
    private static readonly ValueRange LogMean = new(-5, 5, "from -5 to 5, as it is a jump in the logarithm");
    private static readonly ValueRange LogVolatility = new(0, 3, "from 0 to 3, as it is of a jump in the logarithm");
    private readonly GaussianProcess diffusion;
    private readonly JumpLaw[] laws;
    private readonly ConcurrentDictionary<JumpLaw, ShockRule> rules = [];

    private JumpProcess(FactorContext context, GaussianProcess diffusion, Jumps jumps)
    {
        (this.diffusion, Shocks) = (diffusion, [diffusion.Shocks[0], new Shock(null)]);
        BoundQuantity rate = context.Bind(jumps.Rate, "jumps.rate", ValueRange.NotNegative);
        BoundQuantity mean = context.Bind(jumps.Mean, "jumps.mean", IsProportional ? LogMean : null);
        BoundQuantity volatility = context.Bind(jumps.Volatility, "jumps.volatility", IsProportional ? LogVolatility : ValueRange.NotNegative);
        laws = new JumpLaw[context.Time.Steps];
        for (int step = 0; step < laws.Length; step++)
        {
            double years = context.Time.Length(step, TimeUnit.Year), count = rate.At(step) * years;
            if (count > MostInAStep)
                throw new ProblemException(rate.Key, $"gives {count:G4} jumps in a step, and the limit is {MostInAStep}. So many act as volatility does.");
            double threshold = -Normal.InvCDF(0, 1, GaussianState.Decayed(count));
            laws[step] = new JumpLaw(count, mean.At(step), volatility.At(step), Shocks[0].Reversion![step] * years, threshold);
        }
        IsRandom = diffusion.IsRandom || Array.Exists(laws, law => law.Count > 0);
    }

    public override IReadOnlyList<double> Initial => diffusion.Initial;

    public override IReadOnlyList<Shock> Shocks { get; }

    public override bool IsRandom { get; }

    public override bool IsProportional => diffusion.IsProportional;

    public override int FirstState { get => diffusion.FirstState; set => diffusion.FirstState = value; }

    public override int FirstShock { get => diffusion.FirstShock; set => diffusion.FirstShock = value; }

    /// <summary>The process of one Gaussian state, with the jumps if there are any.</summary>
    public static Process Around(FactorContext context, GaussianState state, bool exponential, Jumps? jumps)
    {
        var diffusion = new GaussianProcess(context, [state], exponential);
        return jumps is null ? diffusion : new JumpProcess(context, diffusion, jumps);
    }

    public override void Advance(int step, Panel from, Panel to)
    {
        diffusion.Advance(step, from, to);
        Span<double> shocks = to[FirstShock + 1], states = to[FirstState];
        JumpLaw law = laws[step];
        for (int path = 0; path < states.Length; path++)
        {
            if (shocks[path] > law.Threshold)
                states[path] += law.Sum(shocks[path]);
        }
    }

    public override void Observe(int step, Panel frame, Span<double> values) => diffusion.Observe(step, frame, values);

    public override ShockRule? Rule(int step, int shock, int points) => shock == 0 ? null : rules.GetOrAdd(laws[step], law => law.Rule());

    // The k-th cumulant of the jumps so far, over k!, decays at k times the reversion. They sum to the logarithm of the exponential's mean.
    public override bool Forecast(int from, Panel frame, Panel means)
    {
        diffusion.Forecast(from, frame, means);
        double[] cumulants = new double[IsProportional ? Terms : 1], added = new double[cumulants.Length];
        for (int ahead = 1; ahead < means.Rows; ahead++)
        {
            JumpLaw law = laws[from + ahead - 1];
            if (ahead == 1 || law != laws[from + ahead - 2])
                law.Cumulants(added);
            double decay = Math.Exp(-law.Reversion), power = 1, sum = 0;
            for (int k = 0; k < cumulants.Length; k++)
                sum += cumulants[k] = (cumulants[k] * (power *= decay)) + added[k];
            Rows.Affine(means[ahead], IsProportional ? Math.Exp(sum) : 1, IsProportional ? 0 : sum, means[ahead]);
        }
        return true;
    }
}
