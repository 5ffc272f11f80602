namespace Sluice.Engine.Reservoirs;

/// <summary>
/// What the state at step N is worth in money at the start: each reservoir's own formula, plus the joint one, plus the lowest cut.
/// </summary>
internal sealed class TerminalValue : ITerminalValue
{
    private readonly ReservoirFormula[] own;
    private readonly ReservoirFormula joint;
    private readonly Hyperplane[] cuts;
    private readonly double[] low, high;
    private readonly int end;
    private readonly double discount;

    /// <param name="states">The names of the parts of the state, of which the first are the levels.</param>
    /// <param name="low">The least final levels.</param>
    public TerminalValue(
        ReservoirProblem problem, string[] states, double[] low, double[] high, double discount, double typicalLevel, double tolerance)
    {
        this.low = low;
        this.high = high;
        this.discount = discount;
        end = problem.Time.Steps;
        Hyperplane[] planes = [.. problem.TerminalCuts.Select((cut, k) => Read(cut, $"terminal.cuts[{k}]", states))];
        cuts = [.. planes.Where((_, k) => !problem.TerminalCuts[k].IsFeasibilityCut).DefaultIfEmpty(new(0, new double[states.Length]))];
        FeasibilityCuts = [.. planes.Where((_, k) => problem.TerminalCuts[k].IsFeasibilityCut).Select(Normalised)];
        own = [.. problem.Reservoirs.Select((reservoir, i) =>
            new ReservoirFormula(problem, reservoir.Terminal, Network.Key(i, "terminal"), null, "level"))];
        string[] names = [.. problem.Reservoirs.Select(reservoir => reservoir.NameInFormulas)];
        joint = new ReservoirFormula(problem, problem.Terminal, "terminal", null, names);
        for (int i = 0; i < names.Length; i++)
        {
            if (joint.Reads(i) && Array.LastIndexOf(names, names[i]) > i)
                throw new ProblemException("terminal", $"'{names[i]}' could mean more than one reservoir. Rename one of them.");
        }
        bool hasJoint = Enumerable.Range(0, names.Length).Any(joint.Reads);
        if (hasJoint)
            RequireConcave(names);

        // These curves serve one step only, so they can afford to be a hundred times finer than a production curve.
        PiecewiseLinear Own(int i) => i < own.Length
            ? ConcaveBounds.Of(own[i], end, "level", low[i], high[i], low[i] + typicalLevel, tolerance / 100).Tangents.Times(discount)
            : PiecewiseLinear.Line(0, double.PositiveInfinity);
        Tangents = [.. Enumerable.Range(0, states.Length).Select(Own)];
        IsCurved = hasJoint || Array.Exists(Tangents, ConcaveBounds.IsCurved);
    }

    public PiecewiseLinear[] Tangents { get; }

    /// <summary>The final state must keep each at 0 or more.</summary>
    public Hyperplane[] FeasibilityCuts { get; }

    /// <summary>Whether lines may only approach it.</summary>
    public bool IsCurved { get; }

    /// <summary>The steepest that any of the cuts is in a part of the state.</summary>
    public double CutSlope(int part) => discount * cuts.Max(cut => Math.Abs(cut.Slopes[part]));

    public double At(ReadOnlySpan<double> state)
    {
        double sum = joint.At(end, state[..own.Length]) + LowestCut(state).At(state);
        for (int i = 0; i < own.Length; i++)
            sum += own[i].At(end, state[i]);
        return discount * sum;
    }

    /// <remarks>Where the joint formula is vertical, the plane touches it a small share of the way inward.</remarks>
    public Hyperplane JointTangent(ReadOnlySpan<double> state)
    {
        Hyperplane cut = LowestCut(state);
        double[] at = state[..own.Length].ToArray();
        double[] slopes = new double[state.Length];
        for (double inset = 1e-6; inset < 1; inset *= 10)
        {
            for (int i = 0; i < at.Length; i++)
                slopes[i] = low[i] < high[i] ? joint.Slope(end, i, at) : 0;
            if (Array.TrueForAll(slopes, double.IsFinite))
            {
                double intercept = joint.At(end, at) - Dense.Dot(at, slopes) + cut.Intercept;
                return new Hyperplane(discount * intercept, [.. slopes.Select((slope, i) => discount * (slope + cut.Slopes[i]))]);
            }
            for (int i = 0; i < at.Length; i++)
                at[i] = double.Lerp(state[i], (low[i] + high[i]) / 2, inset);
        }
        throw new ProblemException("terminal", $"has no finite slope near the levels {string.Join(", ", state[..own.Length].ToArray())}.");
    }

    public double[] Slopes(double[] state) =>
        [.. JointTangent(state).Slopes.Select((slope, i) => slope + Tangents[i].Slopes[Tangents[i].PieceAt(state[i])])];

    private static Hyperplane Read(TerminalCut cut, string key, string[] states)
    {
        double[] slopes = new double[states.Length];
        foreach ((string name, double slope) in cut.Slopes)
            slopes[Spelling.Find(name, states, $"{key}.{name}", "reservoir")] = ValueRange.Finite.Require(slope, $"{key}.{name}");
        return new Hyperplane(ValueRange.Finite.Require(cut.Intercept, $"{key}.intercept"), slopes);
    }

    // Its height is then a volume, as that of any other feasibility cut is.
    private static Hyperplane Normalised(Hyperplane cut)
    {
        double size = Dense.Largest(cut.Slopes);
        return size == 0 ? cut : new Hyperplane(cut.Intercept / size, Array.ConvertAll(cut.Slopes, slope => slope / size));
    }

    private Hyperplane LowestCut(ReadOnlySpan<double> state)
    {
        Hyperplane lowest = cuts[0];
        double least = double.PositiveInfinity;
        foreach (Hyperplane cut in cuts)
        {
            double height = cut.At(state);
            lowest = height < least ? cut : lowest;
            least = Math.Min(least, height);
        }
        return lowest;
    }

    // A formula of many levels cannot be checked on a grid, so this tries long and short chords between corners and inner points, and
    // lets a billionth of its size pass as rounding. The draws do not depend on the job's seed, so neither does a refusal.
    private void RequireConcave(string[] names)
    {
        var random = new RandomStream(0, Purpose.Vertices);
        double[] Point(int trial, int which) =>
            [.. low.Select((least, i) => double.Lerp(least, high[i], Math.Clamp((1.2 * random.Uniform(trial, which, i)) - 0.1, 0, 1)))];
        string Describe(double[] levels) =>
            string.Join(", ", Enumerable.Range(0, names.Length).Where(joint.Reads).Select(i => $"{names[i]} = {levels[i]:G6}"));
        double size = Math.Abs(joint.At(end, low)) + Math.Abs(joint.At(end, high));
        for (int trial = 0; trial < 500; trial++)
        {
            double length = trial % 2 == 0 ? 1 : 0.1;
            double[] a = Point(trial, 0);
            double[] b = [.. a.Zip(Point(trial, 1), (from, to) => double.Lerp(from, to, length))];
            double atA = joint.At(end, a);
            double atB = joint.At(end, b);
            double between = joint.At(end, [.. a.Zip(b, (x, y) => (x + y) / 2)]);
            if (((atA + atB) / 2) - between > 1e-9 * (Math.Abs(atA) + Math.Abs(atB) + size))
            {
                throw new ProblemException("terminal",
                    $"must be concave, but halfway between ({Describe(a)}) and ({Describe(b)}) it is below its mean at the two.");
            }
        }
    }
}
