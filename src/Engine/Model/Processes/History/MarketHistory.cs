namespace Sluice.Engine.Processes;

/// <summary>A market whose random factors all have histories, so that it can be fitted again as it stood at any step.</summary>
internal sealed class MarketHistory
{
    public const string Cure = "To use it, save its policy with 'sluice value --out' and give that in place of the case.";

    private readonly Problem problem;
    private readonly Market opening;
    private readonly HistoryModel?[] models;

    public MarketHistory(Problem problem, Market opening)
    {
        this.problem = problem;
        this.opening = opening;
        models = [.. opening.Processes.Select(process => (process as HistoryProcess)?.Model)];
        if (problem.Factors.FirstOrDefault(factor => factor is not (HistoryFactor or KnownFactor or FormulaFactor)) is { } other)
            throw new ProblemException(other.Key, $"must have 'model: history' for the case to be fitted again as time passes. {Cure}");
        if (!Models.Any())
            throw new ProblemException("factors", $"none has 'model: history', so the case has no prices to walk through. {Cure}");
    }

    /// <summary>The first step from the start at which some history has ended.</summary>
    public int End => EndOf(problem);

    /// <summary>Whether a saved fit has seen prices from the start on.</summary>
    public bool IsInSample => opening.Processes.OfType<HistoryProcess>().Any(process => problem.Time.StepFrom(process.Fit.End) > 0);

    private IEnumerable<(int Factor, HistoryModel Model)> Models =>
        models.Index().Where(entry => entry.Item is not null).Select(entry => (entry.Index, entry.Item!));

    /// <inheritdoc cref="End"/>
    public static int EndOf(Problem problem) => problem.Factors.OfType<HistoryFactor>()
        .Select(factor => factor.History is { } rows ? Math.Clamp(rows.FirstStep + rows.Values.Count, 0, problem.Time.Steps + 1) : 0)
        .DefaultIfEmpty(0)
        .Min();

    /// <summary>The market that is fitted to the prices before a step. It starts from the last of them, and runs to a later step.</summary>
    public Market Before(int step, int last)
    {
        Factor[] factors = [.. problem.Factors];
        foreach ((int factor, HistoryModel model) in Models)
            factors[factor] = new Refitted(factors[factor].Name, model.Knowing(step)) { Shape = factors[factor].Shape };
        return new Market(problem with { Factors = factors }, Math.Max(0, step - 1)..last);
    }

    /// <summary>Each history's real values at the steps from one up to another, by name. The end's is left out if it is missing.</summary>
    public Dictionary<string, double[]> Real(int from, int to)
    {
        Dictionary<string, double[]> real = [];
        foreach ((int factor, HistoryModel model) in Models)
        {
            int last = to > problem.Time.Steps && (double.IsNaN(model.Price(to - 1)) || !opening.CoversEnd(factor)) ? to - 1 : to;
            double[] values = [.. Enumerable.Range(from, last - from).Select(step => model.Price(step) * opening.Shape(factor, step))];
            if (Array.FindIndex(values, double.IsNaN) is >= 0 and int gap)
            {
                string cure = from + gap < End ? " To fill the gap, add 'fill: previous' (or linear)." : "";
                throw new ProblemException(
                    $"{problem.Factors[factor].Key}.history", $"has no price for {problem.Time.Describe(from + gap)}.{cure}");
            }
            real[opening.Names[factor]] = values;
        }
        return real;
    }

    /// <summary>Writes the factors' values at a step as a baseline forecasts them, by the mean of the days before another.</summary>
    public void MeanOfDays(int days, int before, int step, Panel frame)
    {
        foreach ((int factor, FactorProcess process) in opening.Processes.Index())
        {
            if (models[factor] is { } model)
                frame[factor].Fill(model.MeanOfDays(days, before, step));
            else
                process.Observe(step, frame, frame[factor]);
            Rows.Affine(frame[factor], opening.Shape(factor, step), 0, frame[factor]);
        }
    }

    private sealed record Refitted(string Name, FactorProcess Process) : Factor(Name)
    {
        internal override FactorProcess Bind(FactorContext context) => Process;
    }
}
