namespace Sluice.Engine.Reservoirs;

/// <summary>A quantity of a reservoir case. It may read the known factors, and variables of its own in which it has slopes.</summary>
internal sealed class ReservoirFormula
{
    private readonly TimeGrid time;
    private readonly BoundQuantity bound;
    private readonly (BoundQuantity Curve, BoundQuantity Shape)?[] factors;

    public ReservoirFormula(Problem problem, Quantity quantity, string key, ValueRange? range = null, params string[] variables)
    {
        time = problem.Time;
        KnownFactor[] known = [.. problem.Factors.OfType<KnownFactor>()];
        IEnumerable<(string Name, string)> barred = problem.Factors.Except(known)
            .Select(factor => (factor.Name, "in a reservoir case only the inflows are random. Make it a 'known' factor."))
            .Append(("level", "only 'terminal' may depend on a level. For production, assume a typical head."))
            .Append(("release", "only 'production' may depend on the release."));
        string[] names = [.. variables, .. known.Select(factor => factor.Name)];
        var plain = new Scope(time) { Taken = problem.OwnNames };
        Scope scope = plain with { Variables = names, Barred = [.. barred.Where(entry => !names.Contains(entry.Name))] };
        bound = scope.Bind(quantity, key, range);
        factors = [.. known.Select((factor, i) => bound.Reads(variables.Length + i)
            ? (plain.Bind(factor.Curve, $"{factor.Key}.curve"), plain.Bind(factor.Shape, $"{factor.Key}.shape"))
            : ((BoundQuantity, BoundQuantity)?)null)];
    }

    public string Key => bound.Key;

    public bool ChangesWithTime => bound.ChangesWithTime || Array.Exists(factors, factor => factor is not null);

    /// <summary>Whether it is sure to be a straight line in its variables.</summary>
    public bool IsAffine => bound.IsAffine;

    /// <summary>A quantity that reads no variable, at each step.</summary>
    public static double[] ByStep(Problem problem, Quantity quantity, string key, ValueRange? range = null) =>
        new ReservoirFormula(problem, quantity, key, range).ByStep(problem.Time.Steps);

    /// <summary>The same for a limit, which is infinite if it is left out.</summary>
    public static double[] Limit(Problem problem, Quantity? quantity, string key) => quantity is { } given
        ? ByStep(problem, given, key, ValueRange.NotNegative)
        : [.. Enumerable.Repeat(double.PositiveInfinity, problem.Time.Steps)];

    /// <summary>The same for each block, and then by step.</summary>
    public static double[][] ByBlock(ReservoirProblem problem, Quantity quantity, string key, ValueRange? range = null)
    {
        int blocks = Math.Max(1, problem.Blocks.Count);
        if (quantity.Blocks is not { } parts)
            return [.. Enumerable.Repeat(ByStep(problem, quantity, key, range), blocks)];
        if (parts.Length != blocks)
        {
            throw new ProblemException($"{key}.by_block", problem.Blocks.Count == 0
                ? "needs the blocks' shares of a step at the top level, such as 'blocks: [0.3, 0.7]'."
                : $"has {parts.Length} entries, but there are {blocks} blocks.");
        }
        return [.. parts.Select((part, block) => ByStep(problem, part, $"{key}.by_block[{block}]", range))];
    }

    public bool Reads(int variable) => bound.Reads(variable);

    public double At(int step, params ReadOnlySpan<double> variables) =>
        bound.At(step, factors.Length == 0 ? variables : WithFactors(step, variables));

    /// <summary>The values at steps 0 to count − 1.</summary>
    public double[] ByStep(int count) => [.. Enumerable.Range(0, count).Select(step => At(step))];

    /// <summary>The derivative in one variable. At a kink it is that of one side; where the graph is vertical it is not finite.</summary>
    public double Slope(int step, int variable, params ReadOnlySpan<double> variables) =>
        Slope(bound.Expression, variable, WithFactors(step, variables), new Arithmetic(step, time.YearsAt(step)));

    private static double Slope(Expression e, int variable, double[] inputs, Arithmetic arithmetic)
    {
        double Value(int operand) => arithmetic.Evaluate(e.Operands[operand], inputs);
        double Of(int operand) => Slope(e.Operands[operand], variable, inputs, arithmetic);
        double Chain(int operand, double outer)
        {
            double inner = Of(operand);
            return inner != 0 ? outer * inner : 0;
        }
        if (!e.Varies)
            return 0;
        return e.Operation switch
        {
            Operation.Variable => e.Row == variable ? 1 : 0,
            Operation.Negate => -Of(0),
            Operation.Abs => Chain(0, Value(0) < 0 ? -1 : 1),
            Operation.Exp => Chain(0, Math.Exp(Value(0))),
            Operation.Log => Chain(0, 1 / Value(0)),
            Operation.Sqrt => Value(0) == 0 && Reads(e, variable) ? double.NaN : Chain(0, 0.5 / Math.Sqrt(Value(0))),
            Operation.Sin => Chain(0, Math.Cos(Value(0))),
            Operation.Cos => Chain(0, -Math.Sin(Value(0))),
            Operation.Add => Of(0) + Of(1),
            Operation.Subtract => Of(0) - Of(1),
            Operation.Multiply => Chain(0, Value(1)) + Chain(1, Value(0)),
            Operation.Divide => Chain(0, 1 / Value(1)) - Chain(1, Value(0) / Value(1) / Value(1)),
            Operation.Power when Value(0) == 0 && Value(1) < 1 && Reads(e, variable) => double.NaN,
            Operation.Power =>
                Chain(0, Value(1) * Math.Pow(Value(0), Value(1) - 1)) + Chain(1, Math.Pow(Value(0), Value(1)) * Math.Log(Value(0))),
            Operation.Mod => Of(0) - Chain(1, Math.Floor(Value(0) / Value(1))),
            Operation.Min => Of(Value(0) <= Value(1) ? 0 : 1),
            Operation.Max => Of(Value(0) >= Value(1) ? 0 : 1),
            Operation.If => Of(Value(0) != 0 ? 1 : 2),
            _ => 0,
        };
    }

    private static bool Reads(Expression e, int variable) => e.Any(part => part.Operation == Operation.Variable && part.Row == variable);

    private double[] WithFactors(int step, ReadOnlySpan<double> variables) =>
        [.. variables, .. factors.Select(factor => factor is var (curve, shape) ? curve.At(step) * shape.At(step) : 0)];
}
