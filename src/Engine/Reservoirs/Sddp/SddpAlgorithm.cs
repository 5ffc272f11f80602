namespace Sluice.Engine.Reservoirs;

/// <summary>
/// Stochastic dual dynamic programming (Pereira and Pinto, 1991), with an inner approximation. Each iteration runs the policy forward and
/// puts vertices at its trial points, each with a cut above the true value function and an inner value below it. The cuts give the upper
/// bound; the policy follows whichever approximation earns more.
/// </summary>
internal sealed class SddpAlgorithm(AlgorithmState state) : ReservoirAlgorithm(state)
{
    // The gap that is reported includes two standard errors. Stopping takes more, so that the fresh paths of the test meet it too.
    private const double ReportedErrors = 2, StoppingErrors = 3.5;

    // Four times the paths halve the standard error. A check stays cheaper than the test by the same factor.
    private const int ValidationGrowth = 4;

    // With the stronger control variate, so few paths tell a gap that is far from met. Its tail is long, so to stop takes more.
    private const int ExpectedPilotPaths = 16, ExpectedStoppingPaths = 64;

    private readonly List<(int Vertices, double Bound, double Value, double Error)> history = [];
    private double bound = double.PositiveInfinity;
    private int tried;
    private int validationPaths = PilotPaths;

    private ValueFunction Start => State.ValueFunctions[0];

    private double Gap => Settings.Gap!.Value;

    // A billionth of a typical value is the linear programs' rounding.
    private double Allowed => (Gap * Math.Min(Math.Abs(bound), Math.Abs(Value))) + (1e-9 * System.MoneyUnit);

    private double InnerValue => Start.Vertices.Where(vertex => vertex.Kind == VertexKind.Valued).Max(vertex => vertex.Value);

    private bool IsConcave => Array.TrueForAll(System.Plants, plant => plant.IsConcave);

    private bool IsGapMet => bound - Value + (StoppingErrors * StandardError) <= Allowed;

    // More vertices would not help: sampling error is past a tenth of the allowed gap, and the estimated gap is well within that.
    private bool IsGapHidden =>
        StandardError > Allowed / 10 && bound - Value <= Math.Max(0.65 * Allowed, ReportedErrors * StandardError);

    // The linear control variate would take more programs to make the error a tenth of the gap than a test with the stronger one does.
    private bool IsNoisy =>
        Tally.Paths * Math.Pow(10 * StandardError, 2) * System.Steps
        > Math.Pow(Math.Max(Allowed, bound - Value), 2) * ExpectedStoppingPaths * System.Inflows.Programs(ControlVariate.Expected);

    // Where earnings are not concave, the two approximations meet at a value that no policy earns.
    private bool IsEnvelopeSolved => !IsConcave && Start.HasValues && bound - InnerValue <= Allowed;

    public static ReservoirPlan Plan(Job job) =>
        new(job, ReservoirSettings.Sddp, SddpDefaults.Fill) { Begin = state => new SddpAlgorithm(state) };

    protected override void Report(Findings findings)
    {
        findings.Tables.Add(new("convergence",
        [
            Columns.Of("vertices", history.Select(check => (double)check.Vertices)),
            Columns.Of("upper_bound", history.Select(check => check.Bound)),
            Columns.Of("value", history.Select(check => check.Value)),
            Columns.Of("standard_error", history.Select(check => check.Error)),
        ]));
        findings.Notes.AddRange(Notes());
        if (Start.HasValues)
            findings.Figures["inner_value"] = InnerValue;
        if (Settings.Bound)
            findings.SetCertainBound(bound, isOfTheSameProblem: !System.Inflows.IsSample);
    }

    protected override IEnumerable<ReservoirRound> Rounds()
    {
        int most = Settings.Vertices!.Value;
        int checkedAt = 0;
        while (true)
        {
            Progress = new Progress("Fitting the policy", tried, most);
            foreach (ReservoirRound round in Iterate(most - tried))
                yield return round;

            bool isLast = tried >= most || IsOutOfTime;
            if (!(isLast || IsCheckDue(checkedAt)) || double.IsInfinity(bound))
                continue;
            checkedAt = tried;
            foreach (ReservoirRound round in Check())
                yield return round;
            if (isLast || IsOutOfTime || IsGapMet || IsEnvelopeSolved)
                break;
            if (IsGapHidden && validationPaths >= MostPaths / ValidationGrowth)
                break;
            if (IsGapHidden)
                validationPaths = Math.Min(ValidationGrowth * validationPaths, MostPaths / ValidationGrowth);
        }

        // The standard error aims at a tenth of the gap that was sought, but need not be below a fortieth of one that is left.
        // Where time has run out, the test adds about a tenth to the work of the fit.
        double fitted = 2.0 * tried * System.Inflows.Programs(ControlVariate.Expected);
        double error = Math.Max(Math.Min(TestError, Gap / 10) * Math.Abs(Value), (bound - Value) / 40);
        foreach (ReservoirRound round in Test(error, IsOutOfTime ? fitted / 10 : double.PositiveInfinity))
            yield return round;
    }

    // Checks come further apart as the passes go on. Between two, fitting does four times a check's work, or else 64 paths.
    private bool IsCheckDue(int checkedAt)
    {
        double pathCost = System.Inflows.Outcomes.Sum(outcomes => outcomes.Length);
        double checkCost = IsExact ? System.Inflows.TreeNodes : (double)validationPaths * System.Inflows.Programs(Control);

        // On a large tree the gap falls no faster than the square of the vertices, so one that is far from met need not be looked at soon.
        double growth = 1;
        if (!IsExact && history.Count > 0)
            growth = Math.Sqrt(Math.Max(0, history[^1].Bound - Value - (ReportedErrors * StandardError)) / Allowed);
        return tried >= Math.Clamp(growth, 1.2, 2) * checkedAt && tried - checkedAt >= Math.Min(4 * checkCost / pathCost, 64);
    }

    private IEnumerable<ReservoirRound> Iterate(int left)
    {
        // A pass grows with the paths so far, since early passes gain most from each other's cuts and later ones from more cores.
        int wanted = Settings.Paths ?? Math.Clamp(tried / 32 * 4, 4, 32);
        int paths = System.Inflows.Scenarios == 1 ? 1 : Math.Min(wanted, Math.Clamp(left, 1, 1024));

        // A unit's paths share their warm starts, but a small pass needs small units to use more than one core.
        yield return new ForwardRound(Scenarios.Training, Approximation.Outer, tried, paths, UnitSize: paths < 16 ? 2 : 4);
        tried += paths;
        foreach (ReservoirRound round in BackwardPass(State.LastTally.TrialPaths, BackwardStepKind.CutsAndValues))
            yield return round;
        if (Start.HasCuts)
            bound = Start.LowestCut(System.Initial).At(System.Initial);
    }

    // The inner policy often wins on a small tree, whose every node is near a vertex, and hardly ever on a large one.
    private IEnumerable<ReservoirRound> Check()
    {
        Followed = Approximation.Outer;
        do
        {
            foreach (ReservoirRound round in Simulate(Approximation.Outer, Scenarios.Validation, validationPaths))
                yield return round;
        }
        while (Sharpen());
        if (IsExact && (bound - Value > Allowed || Tally.Unsafe > 0))
        {
            SimulationTally outer = Tally;
            foreach (ReservoirRound round in Simulate(Approximation.Inner, Scenarios.Validation, validationPaths))
                yield return round;
            if (Tally.Mean > outer.Mean && Tally.Unsafe == 0)
                Followed = Approximation.Inner;
            else
                Tally = outer;
        }
        history.Add((tried, bound, Value, StandardError));
    }

    // True if the check is to be made again: with the stronger control variate, or on enough paths to stop.
    private bool Sharpen()
    {
        if (Control == ControlVariate.Linear && IsNoisy)
        {
            Control = ControlVariate.Expected;
            validationPaths = ExpectedPilotPaths;
            return true;
        }
        if (validationPaths >= ExpectedStoppingPaths || !(IsGapMet || IsGapHidden))
            return false;
        validationPaths = ExpectedStoppingPaths;
        return true;
    }

    private IEnumerable<string> Notes()
    {
        if (System.Inflows.IsSample)
        {
            yield return $"The upper bound is for the sample of {Settings.Outcomes} inflow outcomes a step, not for the distribution. "
                + "The value is on fresh draws from the distribution. Raise method.outcomes to bring the two problems closer.";
        }
        (double value, double error) = System.Inflows.IsSample ? (history[^1].Value, history[^1].Error) : (Value, StandardError);
        double widened = bound - value + (ReportedErrors * error);
        if (widened <= Math.Max(Allowed, Gap * Math.Abs(value)))
            yield break;

        // As everywhere, a gap is a share of the value. A small one needs more digits to be told from the one that was sought.
        string Share(double gap) => (gap / Math.Abs(value)) switch
        {
            < 1e-3 and var share => $"{share:0.000###%}",
            < double.PositiveInfinity and var share => $"{share:0.00#%}",
            _ => $"{gap:G6} in money",
        };
        yield return $"{WhyItEnded()} with a gap of {Share(Math.Max(0, bound - value))}{(System.Inflows.IsSample ? " on that sample" : "")}"
            + $"{(error > 0 ? $", or {Share(widened)} with two standard errors," : "")} against the {Gap:0.##########%} that was sought.";
        if (!IsConcave)
            yield return "A price below 0 makes a production curve's earnings convex. "
                + "The bound uses their concave envelope, so the gap may not close.";
    }

    private string WhyItEnded()
    {
        if (IsOutOfTime)
            return $"The time limit of {Settings.TimeLimit:G6} s passed";
        if (tried >= Settings.Vertices)
            return $"The limit of {Settings.Vertices:N0} vertices a step (method.vertices) was reached";
        return IsExact || IsEnvelopeSolved ? "The search ended" : "Sampling error hides what more vertices would gain, so the search ended";
    }
}
