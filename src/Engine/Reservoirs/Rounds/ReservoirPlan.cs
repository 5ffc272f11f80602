namespace Sluice.Engine.Reservoirs;

/// <summary>A job that has been checked, feasibility included, and the algorithm whose rounds a host is to run.</summary>
internal sealed class ReservoirPlan : Plan
{
    /// <param name="withDefaults">Fills in the method's own settings.</param>
    public ReservoirPlan(Job job, string method, Func<Settings, ReservoirSystem, Settings> withDefaults)
    {
        Settings settings = job.Settings with { Method = method };
        settings.Validate();
        ValueRange.Share.Require(settings.Gap ?? 1, "method.gap");
        ValueRange.Positive.Require(settings.TimeLimit ?? 1, "method.time_limit");
        ValueRange.Positive.Require(settings.ErrorTarget ?? 1, "method.error_target");

        System = new ReservoirSystem((ReservoirProblem)job.Problem, settings);
        int? outcomes = settings.Outcomes ?? (System.Inflows.IsSample ? InflowModel.DefaultSampleSize : null);
        Settings = withDefaults(settings, System) with { Outcomes = outcomes };
        Feasible = new FeasibleStates(System, System.Low, System.High, System.Terminal.FeasibilityCuts);
        if (!Feasible.Search())
            throw Infeasibility.Explain(System);
    }

    public override Settings Settings { get; }

    public ReservoirSystem System { get; }

    public FeasibleStates Feasible { get; }

    public required Func<AlgorithmState, ReservoirAlgorithm> Begin { get; init; }

    /// <summary>The memory that the algorithm needs beside its vertices.</summary>
    public long ExtraBytes { get; init; }

    public override long EstimatedBytes
    {
        get
        {
            // A vertex is held as an object, as a row, as a trial point, and twice in each of two programs. 150 MB is for all else.
            long vertices = (long)Settings.Vertices!.Value * (500 + (80 * System.Dimension));
            long curves = 200L * System.Power.Shares.Length * System.Plants.Sum(plant => plant.Pieces + 20);

            // The rest of a step is its decisions, and a dense column for each of its rows in each of two programs, twice.
            StageProblem stage = System.StageAt(0, Approximation.Outer);
            long programs = (600L * stage.Decisions.Length) + (32L * stage.Rows.Length * stage.Columns.Length);
            return 150_000_000 + (System.Steps * (vertices + curves + programs)) + ExtraBytes;
        }
    }

    /// <summary>Runs the rounds on threads. It goes on from any rows of an earlier attempt, and adds the new rows to them.</summary>
    public Result Run(Workers workers, IProgress<Progress>? progress, List<double[]> rows)
    {
        var state = new AlgorithmState(this);
        ReservoirAlgorithm algorithm = Begin(state);
        long started = Stopwatch.GetTimestamp();
        double before = rows is [.., var latest] ? AlgorithmState.SecondsOf(latest) : 0;
        while (algorithm.Next(rows.Count, index => rows[index]) is { } round)
        {
            progress?.Report(algorithm.Progress);
            double[][] outputs = new double[round.Units][];
            workers.Run(round.Units, unit => outputs[unit] = state.Perform(round, unit, workers.Cancellation));
            rows.Add(state.Close(round, outputs, before + Stopwatch.GetElapsedTime(started).TotalSeconds));
        }
        return algorithm.Conclude();
    }
}
