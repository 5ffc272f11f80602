namespace Sluice.Engine.Processes;

/// <summary>
/// All the factors, simulated together. A <em>frame</em> holds some paths at one step, a column for each path. Its rows are the
/// factors' values in order, then every process's states, then the shocks that led there from the step before.
/// </summary>
internal sealed class Market
{
    private static readonly string[] Reserved = ["t", "step", "pi", "inventory", "mode", "inject", "idle", "withdraw"];
    private readonly FactorProcess[] processes;
    private readonly BoundQuantity[] shapes;
    private readonly ShockMixer mixer;

    /// <param name="window">The steps that are simulated, if not all. The factors' initial states are then those of its first.</param>
    public Market(Problem problem, Range? window = null)
    {
        Time = problem.Time;
        First = window?.Start.Value ?? 0;
        Last = window?.End.Value ?? Time.Steps;
        Names = [.. problem.Factors.Select(factor => factor.Name)];
        processes = new FactorProcess[Names.Count];
        shapes = new BoundQuantity[Names.Count];
        var scope = new Scope(Time) { Taken = problem.OwnNames };
        foreach ((int i, Factor factor) in problem.Factors.Index())
        {
            RequireUsableName(i, factor);
            var context = new FactorContext(this, scope, factor.Key, Names.Count + States, problem.Correlations);
            processes[i] = factor.Bind(context);
            shapes[i] = context.Bind(factor.Shape, "shape");
            processes[i].ValueRow = i;
            processes[i].FirstState = context.FirstState;
            States += processes[i].Initial.Count;
        }
        foreach (FactorProcess process in processes)
        {
            process.FirstShock = Names.Count + States + Shocks;
            Shocks += process.Shocks.Count;
        }
        if (Shocks > Limits.Shocks)
            throw new ProblemException("factors", $"have {Shocks} sources of randomness, and the limit is {Limits.Shocks}.");
        mixer = new ShockMixer([.. processes.SelectMany(process => process.Shocks)], problem.Correlations, Time);
        HasCorrelations = problem.Correlations.Any(pair => pair.Value != 0);
        SuppliedProcess[] supplied = [.. processes.OfType<SuppliedProcess>()];
        Supplied = supplied.Length > 0 ? new SuppliedPaths(supplied) : null;
    }

    public TimeGrid Time { get; }

    /// <summary>The step that paths start from.</summary>
    public int First { get; }

    /// <summary>The step that a policy is fitted up to.</summary>
    public int Last { get; }

    public IReadOnlyList<string> Names { get; }

    public IReadOnlyList<FactorProcess> Processes => processes;

    public int States { get; }

    public int Shocks { get; }

    public bool HasCorrelations { get; }

    public int FrameRows => Names.Count + States + Shocks;

    public bool IsRandom => Array.Exists(processes, process => process.IsRandom);

    public bool HasHistory => Array.Exists(processes, process => process is HistoryProcess);

    /// <summary>The user's own paths, if any factor has them.</summary>
    public SuppliedPaths? Supplied { get; }

    /// <summary>Why a step is not a function of its shocks, so that conditional means cannot be had, as a clause; null if it is.</summary>
    public string? WhyNoShocks => Supplied is null
        ? null
        : $"the paths of '{Supplied.Name}' are given, not modelled, so their conditional means are unknown";

    /// <summary>Whether a factor has a value at the end. If not it reads 0 there, so formulas need <see cref="RequireEnd"/>.</summary>
    public bool CoversEnd(int factor) => processes[factor].CoversEnd && shapes[factor].CoversEnd;

    public void RequireEnd(int factor, string reader)
    {
        if (!CoversEnd(factor))
        {
            throw new ProblemException($"factors.{Names[factor]}",
                $"has no value at the end, {Time.Describe(Time.Steps)}, where '{reader}' reads it. "
                + "Extend its lists or series by one step.");
        }
    }

    /// <summary>Its problem, with each factor as it has been fitted.</summary>
    public Problem Fitted(Problem problem) =>
        problem with { Factors = [.. problem.Factors.Select((factor, i) => factor.Fitted(processes[i]))] };

    public Panel NewFrame(int paths) => new(FrameRows, paths);

    /// <summary>A new frame with every path at the first step.</summary>
    public Panel FirstFrame(int paths)
    {
        Panel frame = NewFrame(paths);
        Start(frame);
        return frame;
    }

    public Panel ShocksOf(Panel frame) => frame.Slice(Names.Count + States, Shocks);

    /// <summary>Puts every path at the first step.</summary>
    public void Start(Panel frame)
    {
        ShocksOf(frame).Clear();
        foreach (FactorProcess process in processes)
        {
            for (int i = 0; i < process.Initial.Count; i++)
                frame[process.FirstState + i].Fill(process.Initial[i]);
        }
        Observe(First, frame);
    }

    /// <summary>Moves paths from <paramref name="step"/> to the next on a stream's draws. The two frames are distinct.</summary>
    public void Advance(int step, Panel from, Panel to, RandomStream stream, long firstPath)
    {
        for (int shock = 0; shock < Shocks; shock++)
            stream.Normals(firstPath, step, shock, ShocksOf(to)[shock]);
        Supplied?.Fill(step + 1, stream.Purpose, firstPath, to);
        Move(step, from, to);
    }

    /// <summary>Moves paths on the independent standard normal draws that the caller has put in the second frame's shocks.</summary>
    public void Advance(int step, Panel from, Panel to)
    {
        Supplied?.FillWithMeans(step + 1, to);
        Move(step, from, to);
    }

    /// <summary>Fills in a frame's values from its states.</summary>
    public void Observe(int step, Panel frame)
    {
        for (int factor = 0; factor < processes.Length; factor++)
        {
            Span<double> values = frame[factor];
            if (step == Time.Steps && !CoversEnd(factor))
            {
                values.Clear();
                continue;
            }
            processes[factor].Observe(step, frame, values);
            double shape = Shape(factor, step);
            if (shape != 1)
                Rows.Affine(values, shape, 0, values);
            if (!ValueRange.Finite.Holds(values))
                throw Overflow(factor, step);
        }
    }

    public double Shape(int factor, int step) => shapes[factor].At(step);

    /// <summary>Fills row k with a factor's expected value k steps after the frame's; false if that has no closed form.</summary>
    public bool Forecast(int factor, int from, Panel frame, Panel means)
    {
        if (from + means.Rows > Time.Steps && !CoversEnd(factor))
        {
            means[means.Rows - 1].Clear();
            means = means.Slice(0, means.Rows - 1);
        }
        if (means.Rows > 0 && !processes[factor].Forecast(from, frame, means))
            return false;
        for (int ahead = 0; ahead < means.Rows; ahead++)
        {
            Rows.Affine(means[ahead], Shape(factor, from + ahead), 0, means[ahead]);
            if (!ValueRange.Finite.Holds(means[ahead]))
                throw Overflow(factor, from + ahead);
        }
        return true;
    }

    private void Move(int step, Panel from, Panel to)
    {
        mixer.Mix(step, ShocksOf(to));
        foreach (FactorProcess process in processes)
            process.Advance(step, from, to);
        Observe(step + 1, to);
    }

    private ProblemException Overflow(int factor, int step) => new($"factors.{Names[factor]}",
        $"grows past 1e50 by {Time.Describe(step)}. Check that its drift and volatility are yearly decimals: 30% is 0.3.");

    private void RequireUsableName(int index, Factor factor)
    {
        if (!FormulaParser.IsName(factor.Name) || Reserved.Contains(factor.Name))
            throw new ProblemException(factor.Key,
                $"a factor's name is letters, digits and '_', starts with no digit, and is none of: {string.Join(", ", Reserved)}.");
        if (Names.Take(index).Contains(factor.Name))
            throw new ProblemException(factor.Key, "two factors have this name.");
    }
}
