namespace Sluice.Engine.Solving;

/// <summary>An entry of a sparse column.</summary>
internal readonly record struct Coefficient(int Row, double Value);

/// <param name="Unit">The usual size of its terms.</param>
/// <param name="Constant">The part of its right side that neither the state nor the outcome gives.</param>
internal readonly record struct StageRow(double Unit, double Constant = 0);

/// <summary>One part of the state, as a step sees it.</summary>
/// <param name="Carried">The right sides that its opening value adds to.</param>
/// <param name="Term">What its closing value earns in this step, if anything. It is defined everywhere.</param>
internal sealed record StageState(Coefficient[] Carried, PiecewiseLinear? Term = null);

/// <summary>Something to choose. Its term is what it earns, and the term's domain is its limits.</summary>
internal record StageDecision(PiecewiseLinear Term, params Coefficient[] Column)
{
    /// <summary>What it really earns, where the term only stands in for that.</summary>
    public Func<double, double>? Exact { get; init; }

    public double Cash(double amount) => Exact?.Invoke(amount) ?? Term.At(amount);
}

/// <summary>
/// One step of a problem with a concave value function. Given the state s and the outcome w, choose the decisions x and the next state s′
/// to maximise Σ fⱼ(xⱼ) + Σ gᵢ(s′ᵢ) + V(s′) subject to A x + s′ = b + T s + w. Row i gives part i of the next state. The rows after those
/// have no s′, and an outcome may be shorter than the rows. Money is discounted to the start. It never changes, so threads share it.
/// </summary>
internal sealed class StageProblem
{
    private readonly Lazy<ReferenceBasis> basis;
    private readonly Lazy<StageProblem> relaxed;

    /// <param name="breaches">The decisions that break a limit, at a price, where no others will do.</param>
    public StageProblem(StageRow[] rows, StageState[] states, StageDecision[] decisions, StageDecision[] breaches)
    {
        Rows = rows;
        States = states;
        Decisions = decisions;
        Columns = MeritOrder.Group(decisions, rows);
        basis = new(() => new ReferenceBasis(rows, states.Length, Columns));
        relaxed = new(() => new StageProblem(rows, states, [.. decisions, .. breaches], []));
    }

    public StageRow[] Rows { get; }

    public StageState[] States { get; }

    public StageDecision[] Decisions { get; }

    /// <summary>The decisions as the linear programs see them.</summary>
    public MeritOrder[] Columns { get; }

    public ReferenceBasis Basis => basis.Value;

    /// <summary>The same with the breaches after the other decisions.</summary>
    public StageProblem Relaxed => relaxed.Value;

    /// <summary>sides = b + T s + w.</summary>
    public void FindRightSides(ReadOnlySpan<double> state, ReadOnlySpan<double> outcome, Span<double> sides)
    {
        for (int row = 0; row < Rows.Length; row++)
            sides[row] = Rows[row].Constant + (row < outcome.Length ? outcome[row] : 0);
        for (int i = 0; i < States.Length; i++)
            AddTo(sides, States[i].Carried, state[i]);
    }

    /// <summary>What a unit of each part of the opening state is worth, given what a unit of each right side is.</summary>
    public double[] Slopes(ReadOnlySpan<double> prices)
    {
        double[] slopes = new double[States.Length];
        for (int i = 0; i < slopes.Length; i++)
            slopes[i] = Dot(States[i].Carried, prices);
        return slopes;
    }

    /// <summary>Turns a feasibility cut on the right sides into one on the opening state that holds under every outcome.</summary>
    public Hyperplane UnderWorst(Hyperplane cut, double[][] outcomes)
    {
        double constant = cut.At(Array.ConvertAll(Rows, row => row.Constant));
        return new Hyperplane(constant + outcomes.Min(outcome => Dense.Dot(outcome, cut.Slopes)), Slopes(cut.Slopes));
    }

    /// <summary>Each decision's share of the columns' values.</summary>
    public double[] Split(ReadOnlySpan<double> columns)
    {
        double[] amounts = new double[Decisions.Length];
        for (int j = 0; j < Columns.Length; j++)
            Columns[j].Split(columns[j], amounts);
        return amounts;
    }

    /// <summary>What the step really earns.</summary>
    public double Cash(ReadOnlySpan<double> amounts, ReadOnlySpan<double> nextState)
    {
        double cash = 0;
        for (int j = 0; j < Decisions.Length; j++)
            cash += Decisions[j].Cash(amounts[j]);
        for (int i = 0; i < States.Length; i++)
            cash += States[i].Term?.At(nextState[i]) ?? 0;
        return cash;
    }

    /// <summary>target += factor × column.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddTo(Span<double> target, Coefficient[] column, double factor)
    {
        foreach ((int row, double value) in column)
            target[row] += factor * value;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Dot(Coefficient[] column, ReadOnlySpan<double> other)
    {
        double sum = 0;
        foreach ((int row, double value) in column)
            sum += value * other[row];
        return sum;
    }
}
