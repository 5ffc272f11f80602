namespace Sluice.Engine.Reservoirs;

/// <summary>
/// A method as a sequence of rounds. The host does each and keeps its outcome as a row. The rounds depend on nothing but the job and
/// those rows, so a job resumes from any number of stored rows without doing their rounds again.
/// </summary>
internal abstract class ReservoirAlgorithm(AlgorithmState state)
{
    /// <summary>The paths of a first look at a policy: enough to tell how many its value will need.</summary>
    protected const int PilotPaths = 256;

    /// <summary>The standard error that a test aims at, at most, as a share of the value.</summary>
    protected const double TestError = 2.5e-4;

    // The least numbers of paths keep the standard error reliable. A path whose every outcome is solved has far less in its tails.
    private const int LeastTestPaths = 1024, LeastExpectedPaths = 64, MostTestPaths = 1_000_000, TestPathMultiple = 64;

    private IEnumerator<ReservoirRound>? rounds;
    private bool isRoundDue;
    private List<double[]> statistics = [];
    private int? testPaths;

    public Progress Progress { get; protected set; } = new("Fitting the policy", 0, 1);

    protected AlgorithmState State => state;

    protected Settings Settings => state.Plan.Settings;

    protected ReservoirSystem System => state.Plan.System;

    protected bool IsExact => System.Inflows.IsWalkable;

    protected bool IsOutOfTime => state.Seconds >= Settings.TimeLimit;

    /// <summary>The most paths that are simulated at once, unless the user asks for more.</summary>
    protected int MostPaths =>
        (int)Math.Clamp(Budgets.SimulatedRows / System.Inflows.Programs(Control) / System.ProgramSize, LeastPaths, MostTestPaths);

    protected ControlVariate Control { get; set; }

    protected Approximation Followed { get; set; }

    /// <summary>The outcome of the last <see cref="Simulate"/>.</summary>
    protected SimulationTally Tally { get; set; } = new();

    protected double Value => IsExact ? Tally.Mean : Tally.Estimate;

    protected double StandardError => IsExact ? 0 : Tally.StandardError;

    private int LeastPaths => Control == ControlVariate.Linear ? LeastTestPaths : LeastExpectedPaths;

    private int FeasibilityCuts => state.ValueFunctions.Sum(function => function.FeasibilityCuts.Length);

    /// <summary>The round that follows a job's first <paramref name="count"/> rows, or null when none is left.</summary>
    public ReservoirRound? Next(int count, Func<int, double[]> rowAt)
    {
        if (rounds is null)
        {
            rounds = Rounds().GetEnumerator();
            isRoundDue = rounds.MoveNext();
        }
        while (isRoundDue && state.Rows < count)
        {
            state.CatchUp(state.Rows + 1, rowAt);
            isRoundDue = rounds.MoveNext();
        }
        return isRoundDue ? rounds.Current : null;
    }

    /// <summary>The result, once the rounds have run out.</summary>
    public Result Conclude()
    {
        var findings = new Findings { Value = new Estimate(Value, StandardError) };
        Report(findings);
        findings.Figures["vertices"] = state.ValueFunctions.Sum(function => function.Vertices.Count) - FeasibilityCuts;
        findings.Figures["fences"] = FeasibilityCuts;
        if (IsExact)
            findings.Figures["scenarios"] = System.Inflows.Scenarios;
        double breachShare = Tally.Breaches / Tally.Paths;
        if (breachShare > 0)
        {
            findings.Figures["breach_share"] = breachShare;
            findings.Notes.Add(
                $"On {100 * breachShare:G3}% of the paths no decision could meet every limit. The policy broke them as little as it "
                + "could, and the value charges nothing for that."
                + (System.Inflows.IsSample ? " Those inflows lie beyond the sampled outcomes." : ""));
        }
        if (System.Inflows.IsUnbounded && FeasibilityCuts + breachShare > 0)
            findings.Notes.Add($"Hard limits are secured only against the sampled inflows. {Infeasibility.WhyUnbounded}");
        ReservoirStatistics.Report(System, statistics, findings);

        Settings settings = Settings with { TestPaths = testPaths ?? Settings.TestPaths };
        return findings.Conclude(settings, ReservoirPolicy.Store(System, settings, state.ValueFunctions, Followed));
    }

    /// <summary>Adds the method's own findings.</summary>
    protected abstract void Report(Findings findings);

    /// <summary>The method. Each round's outcome is in the state by the time the next is asked for.</summary>
    protected abstract IEnumerable<ReservoirRound> Rounds();

    protected BackwardRound Evaluate(int step, BackwardStepKind kind, double[][] points)
    {
        // A unit of 8 programs gains from warm starts and leaves work for every core. The last step's points need no program.
        int size = step == System.Steps ? 256 : 8 / System.Inflows.Outcomes[step].Length;
        return new BackwardRound(step, kind, Math.Max(1, size), points);
    }

    /// <summary>Adds vertices at the paths' trial points, from the last step to the first.</summary>
    protected IEnumerable<ReservoirRound> BackwardPass(List<double[][]> trialPaths, BackwardStepKind kind)
    {
        for (int step = System.Steps; step >= 0; step--)
        {
            double[][] points = [.. trialPaths.Select(path => path[step])];
            bool IsFirst(double[] point, int k) => Array.FindIndex(points, other => other.AsSpan().SequenceEqual(point)) == k;
            yield return Evaluate(step, kind, [.. points.Where(IsFirst)]);
        }
        if (state.ValueFunctions[0].FeasibilityCuts is [var cut, ..])
            throw Infeasibility.Explain(System, cut);
    }

    /// <summary>
    /// Values a policy on the whole tree, or else on a number of paths. Whenever it runs into a missing feasibility cut, that is added
    /// and the run repeated. Nothing bounds the number of those cuts, so the repairs stop at 200.
    /// </summary>
    protected IEnumerable<ReservoirRound> Simulate(Approximation approximation, Scenarios scenarios, int paths, int recorded = 0)
    {
        ForwardRound run = IsExact ? WholeTree(approximation) : Sample(approximation, scenarios, paths, Control);
        for (int repairs = 0; ; repairs++)
        {
            yield return run with { Recorded = recorded };
            Tally = state.LastTally;
            if (Tally.Unsafe == 0 || !run.IsRepairable(System) || repairs == 200)
                break;
            int before = FeasibilityCuts;
            foreach (ReservoirRound round in BackwardPass(Tally.TrialPaths, BackwardStepKind.FeasibilityCuts))
                yield return round;
            if (FeasibilityCuts == before)
                break;
        }
    }

    /// <summary>The last runs: the value on fresh paths, sized from the last simulation, and the statistics by step.</summary>
    /// <param name="error">The standard error to aim at.</param>
    /// <param name="mostPrograms">The linear programs that it may spend on that, beyond its least paths.</param>
    protected IEnumerable<ReservoirRound> Test(double error, double mostPrograms = double.PositiveInfinity)
    {
        Progress = new Progress("Valuing the policy", 0, 1);
        int recorded = ReservoirStatistics.MostPaths(System);

        // A fresh draw is not among the outcomes. More paths than the stronger control variate can afford are wanted for their own sake.
        if (Control == ControlVariate.Expected && (System.Inflows.IsSample || Settings.TestPaths > MostPaths + TestPathMultiple))
        {
            Control = ControlVariate.Linear;
            foreach (ReservoirRound round in Simulate(Followed, Scenarios.Validation, PilotPaths))
                yield return round;
        }
        bool isOneRun = !IsExact && Control == ControlVariate.Linear;
        if (!IsExact)
        {
            double needed = Tally.Paths * Math.Pow(StandardError / Math.Max(error, double.Epsilon), 2);
            needed = Math.Clamp(Math.Min(needed, mostPrograms / System.Inflows.Programs(Control)), LeastPaths, MostPaths);
            testPaths = Settings.TestPaths ?? (TestPathMultiple * (int)Math.Ceiling(needed / TestPathMultiple));
            foreach (ReservoirRound round in Simulate(Followed, Scenarios.Testing, testPaths.Value, isOneRun ? recorded : 0))
                yield return round;
        }
        if (!isOneRun)
        {
            recorded = IsOutOfTime ? Math.Min(recorded, LeastTestPaths) : recorded;
            ForwardRound paths = IsExact && System.Inflows.Scenarios <= recorded
                ? WholeTree(Followed)
                : Sample(Followed, Scenarios.Testing, recorded, ControlVariate.Linear);
            yield return paths with { Recorded = recorded };
        }
        statistics = isOneRun ? Tally.Statistics : state.LastTally.Statistics;
    }

    private ForwardRound Sample(Approximation approximation, Scenarios scenarios, int paths, ControlVariate control)
    {
        // A unit has enough programs to be worth a message, and few enough paths to leave work for every core.
        int least = control == ControlVariate.Linear ? 4 : 1;
        int size = Math.Clamp(16_384 / System.Inflows.Programs(control), least, paths > 16_384 ? 256 : 32);
        return new ForwardRound(scenarios, approximation, 0, paths, size, Control: control);
    }

    // Each unit is a whole subtree: the largest that leaves 32 to share out, but with the 64 leaves that make it worth a message.
    private ForwardRound WholeTree(Approximation approximation)
    {
        int leaves = (int)System.Inflows.Scenarios;
        int size = 1;
        for (int step = System.Steps - 1; step >= 0; step--)
        {
            int branches = System.Inflows.Outcomes[step].Length;
            if (size >= 64 && leaves / size / branches < 32)
                break;
            size *= branches;
        }
        return new ForwardRound(Scenarios.Tree, approximation, 0, leaves, size);
    }
}
