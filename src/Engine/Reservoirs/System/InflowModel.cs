using MathNet.Numerics.Distributions;

namespace Sluice.Engine.Reservoirs;

/// <summary>What stands for a step's luck on a simulated path. Either has a mean of 0.</summary>
internal enum ControlVariate
{
    /// <summary>Each inflow's departure from its mean, at the water value that was expected before it was seen.</summary>
    Linear,

    /// <summary>The step's value by the cuts, less its mean over all outcomes. It leaves far less noise, but solves them all.</summary>
    Expected,
}

/// <summary>The equally likely outcomes of each step, which are a sample where inflows have a distribution.</summary>
internal sealed class InflowModel
{
    public const int DefaultSampleSize = 20;

    // 400 MB of sampled inflows.
    private const long MostNumbers = 50_000_000;

    private readonly (InflowDistribution? Family, double[] Means, double[] Deviations)[] laws;
    private readonly double correlation;
    private readonly double[][]?[] tours;

    public InflowModel(ReservoirProblem problem, int sampleSize, long seed)
    {
        int steps = problem.Time.Steps;
        Inflow[] inflows = [.. problem.Reservoirs.Select(reservoir => reservoir.Inflow)];
        correlation = new ValueRange(0, 1, "from 0 to 1").Require(problem.InflowCorrelation, "inflow_correlation");
        laws = [.. inflows.Select((inflow, i) => Law(problem, inflow, Network.Key(i, "inflow")))];
        IsSample = Array.Exists(laws, law => law.Family is not null);
        int listed = Array.FindIndex(inflows, inflow => inflow.Outcomes is not null);
        if (IsSample && listed >= 0)
        {
            throw new ProblemException(Network.Key(listed, "inflow"),
                "has listed outcomes while another reservoir's has a distribution. Use one or the other.");
        }
        if (IsSample && (long)steps * sampleSize * inflows.Length > MostNumbers)
            throw new ProblemException("method.outcomes", $"steps × outcomes × reservoirs is past the limit of {MostNumbers:N0}.");

        Outcomes = new double[steps][][];
        for (int step = 0; step < steps; step++)
        {
            double[][] all = IsSample
                ? Sample(step, sampleSize, new RandomStream(seed, Purpose.Inflows))
                : [.. Listed(problem, inflows, step)];
            Outcomes[step] = Array.TrueForAll(all, outcome => outcome.SequenceEqual(all[0]))
                ? all[..1]
                : [.. all.OrderBy(outcome => outcome.Sum())];
        }
        tours = new double[steps][][];
        Means = Array.ConvertAll(Outcomes, outcomes => inflows.Select((_, i) => outcomes.Average(outcome => outcome[i])).ToArray());
        foreach (double[][] outcomes in Outcomes)
        {
            Scenarios *= outcomes.Length;
            TreeNodes += Scenarios;
        }

        // Beyond five reservoirs a program costs more, and the tree that is walked shrinks in proportion.
        IsWalkable = Scenarios == 1 || (!IsSample && TreeNodes <= Budgets.TreeNodes / Math.Max(1, inflows.Length / 5.0));
    }

    /// <summary>By step, outcome and reservoir. Outcomes go from the driest to the wettest.</summary>
    public double[][][] Outcomes { get; }

    /// <summary>By step and reservoir. A sample has the mean of its distribution.</summary>
    public double[][] Means { get; }

    /// <summary>The leaves of the scenario tree.</summary>
    public double Scenarios { get; } = 1;

    /// <summary>The decisions in the whole scenario tree.</summary>
    public double TreeNodes { get; }

    /// <summary>Whether a policy is valued on the whole tree, and so exactly.</summary>
    public bool IsWalkable { get; }

    /// <summary>Whether the outcomes stand in for a distribution.</summary>
    public bool IsSample { get; }

    /// <summary>Whether some distribution has no driest or no wettest value, so that a larger sample always reaches further.</summary>
    public bool IsUnbounded =>
        Array.Exists(laws, law => law.Family is not (null or InflowDistribution.Uniform) && law.Deviations.Max() > 0);

    /// <summary>A step's outcomes, in an order in which each is near the last, so that few pivots lie between their programs.</summary>
    public double[][] Tour(int step) => tours[step] ??= Shortened(Outcomes[step]);

    /// <summary>The linear programs that one simulated path takes.</summary>
    public int Programs(ControlVariate control) =>
        Outcomes.Length + (control == ControlVariate.Linear ? 0 : Outcomes.Sum(outcomes => outcomes.Length));

    public double[] DrawOutcome(RandomStream random, long path, int step) =>
        Outcomes[step].Length == 1 ? Outcomes[step][0] : Outcomes[step][(int)(random.Uniform(path, step) * Outcomes[step].Length)];

    /// <summary>A draw from the distribution itself.</summary>
    public double[] DrawFresh(RandomStream random, long path, int step)
    {
        double[] draws = Scores(random, path, step);
        for (int i = 0; i < draws.Length; i++)
            draws[i] = Quantile(laws[i].Family, laws[i].Means[step], laws[i].Deviations[step], draws[i]);
        return draws;
    }

    private static double Quantile(InflowDistribution? family, double mean, double deviation, double score) => family switch
    {
        _ when deviation == 0 => mean,
        InflowDistribution.Lognormal when LogDeviation(mean, deviation) is var sigma => mean * Math.Exp(sigma * (score - (sigma / 2))),
        InflowDistribution.Normal => mean + (deviation * score),
        _ => mean + (deviation * Math.Sqrt(12) * (Normal.CDF(0, 1, score) - 0.5)),
    };

    private static (InflowDistribution?, double[], double[]) Law(ReservoirProblem problem, Inflow inflow, string key)
    {
        int steps = problem.Time.Steps;
        if (inflow.Distribution is not { } family)
            return (null, new ReservoirFormula(problem, inflow.Mean, key).ByStep(steps), new double[steps]);
        double[] means = new ReservoirFormula(problem, inflow.Mean, $"{key}.mean").ByStep(steps);
        double[] deviations = new ReservoirFormula(problem, inflow.Deviation, $"{key}.deviation", ValueRange.NotNegative).ByStep(steps);
        for (int step = 0; step < steps && family == InflowDistribution.Lognormal; step++)
        {
            if (means[step] <= 0 && deviations[step] > 0)
            {
                throw new ProblemException($"{key}.mean",
                    $"must be above 0 for a lognormal inflow, but is {means[step]:G10} at {problem.Time.Describe(step)}.");
            }
        }
        return (family, means, deviations);
    }

    // Reverses parts of the path wherever that shortens it (2-opt). Two sweeps over parts of up to 100 gain nearly all that there is.
    private static double[][] Shortened(double[][] outcomes)
    {
        double[][] tour = [.. outcomes];
        double Apart(int a, int b)
        {
            double sum = 0;
            for (int i = 0; b < tour.Length && i < tour[a].Length; i++)
                sum += Math.Abs(tour[a][i] - tour[b][i]);
            return sum;
        }
        for (int sweep = 0; sweep < 2 && tour[0].Length > 1; sweep++)
        {
            for (int from = 1; from < tour.Length; from++)
            {
                for (int to = from + 1; to < Math.Min(tour.Length, from + 100); to++)
                {
                    if (Apart(from - 1, to) + Apart(from, to + 1) < Apart(from - 1, from) + Apart(to, to + 1))
                        Array.Reverse(tour, from, to - from + 1);
                }
            }
        }
        return tour;
    }

    private static double LogDeviation(double mean, double deviation) => Math.Sqrt(Math.Log(1 + Math.Pow(deviation / mean, 2)));

    private IEnumerable<double[]> Listed(ReservoirProblem problem, Inflow[] inflows, int step)
    {
        int count = 1;
        int setBy = 0;
        for (int i = 0; i < inflows.Length; i++)
        {
            if (inflows[i].Outcomes is not { } outcomes)
                continue;
            string key = Network.Key(i, "inflow.outcomes");
            if (outcomes.Count != problem.Time.Steps)
                throw new ProblemException(key, $"has {outcomes.Count} lists, but needs one for each of the {problem.Time.Steps} steps.");
            if (outcomes[step].Count == 0)
                throw new ProblemException($"{key}[{step}]", "needs at least one value.");
            if (outcomes[step].Count > 1 && count > 1 && outcomes[step].Count != count)
            {
                throw new ProblemException($"{key}[{step}]",
                    $"has {outcomes[step].Count} values, but '{problem.Reservoirs[setBy].Name}' has {count} at "
                    + $"{problem.Time.Describe(step)}. The k-th outcome happens at all reservoirs together, so they need equally many.");
            }
            foreach (double value in outcomes[step])
                ValueRange.Finite.Require(value, $"{key}[{step}]");
            if (outcomes[step].Count > 1)
                (count, setBy) = (outcomes[step].Count, i);
        }
        double Outcome(int k, int i) => inflows[i].Outcomes?[step] is { } values ? values[k % values.Count] : laws[i].Means[step];
        return Enumerable.Range(0, count).Select(k => inflows.Select((_, i) => Outcome(k, i)).ToArray());
    }

    // A Latin hypercube: each reservoir takes the mean of each of its equally likely strata once, in the order of correlated draws.
    private double[][] Sample(int step, int size, RandomStream random)
    {
        double[][] sample = [.. Enumerable.Range(0, size).Select(k => Scores(random, k, step))];
        for (int i = 0; i < laws.Length; i++)
        {
            double[][] ranked = [.. sample.OrderBy(outcome => outcome[i])];
            (InflowDistribution? family, double[] means, double[] deviations) = laws[i];
            for (int k = 0; k < size; k++)
                ranked[k][i] = StratumMean(family, means[step], deviations[step], (double)k / size, (k + 1.0) / size);
        }
        return sample;
    }

    private static double StratumMean(InflowDistribution? family, double mean, double deviation, double from, double to)
    {
        double a = Normal.InvCDF(0, 1, from);
        double b = Normal.InvCDF(0, 1, to);
        double Share(double sigma) => Normal.CDF(sigma, 1, b) - Normal.CDF(sigma, 1, a);
        return family switch
        {
            _ when deviation == 0 => mean,
            InflowDistribution.Lognormal => mean * Share(LogDeviation(mean, deviation)) / (to - from),
            InflowDistribution.Normal => mean + (deviation * (Normal.PDF(0, 1, a) - Normal.PDF(0, 1, b)) / (to - from)),
            _ => mean + (deviation * Math.Sqrt(3) * (from + to - 1)),
        };
    }

    private double[] Scores(RandomStream random, long path, int step)
    {
        double Score(int dimension) => Normal.InvCDF(0, 1, random.Uniform(path, step, dimension));
        double shared = Math.Sqrt(correlation) * Score(0);
        return [.. laws.Select((_, i) => shared + (Math.Sqrt(1 - correlation) * Score(i + 1)))];
    }
}
