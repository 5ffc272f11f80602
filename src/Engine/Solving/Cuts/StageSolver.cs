namespace Sluice.Engine.Solving;

/// <summary>
/// Solves one of a step's programs for one state and outcome after another, each from the last one's basis. One thread uses it at a time.
/// </summary>
/// <param name="planes">The cuts or the vertices' planes, which are the program's last columns.</param>
internal abstract class StageSolver(StageProblem stage, LinearProgram program, Hyperplane[] planes)
{
    public StageProblem Stage => stage;

    /// <summary>The right sides to solve for.</summary>
    public double[] RightSides { get; } = new double[stage.Rows.Length];

    /// <summary>The step's earnings and the approximate value of the state that it leaves.</summary>
    public double Value { get; protected set; }

    /// <summary>The gain in <see cref="Value"/> from one more unit on each right side.</summary>
    public double[] Prices { get; } = new double[stage.Rows.Length];

    protected SimplexSolver Simplex { get; } = new(program);

    /// <summary>False if there is no solution.</summary>
    public bool Solve(ReadOnlySpan<double> state, ReadOnlySpan<double> outcome)
    {
        stage.FindRightSides(state, outcome, RightSides);
        return Solve();
    }

    public abstract bool Solve();

    /// <summary>Writes the values of the stage's columns, and the next state.</summary>
    public abstract void Read(Span<double> columns, Span<double> nextState);

    /// <summary>The slopes that the next step's value is expected to have: the planes', weighed as the basis weighs them.</summary>
    public double[] NextSlopes()
    {
        double[] slopes = new double[stage.States.Length];
        int first = program.Columns - program.Rows - planes.Length;
        for (int row = 0; row < program.Rows; row++)
        {
            (int column, double weight) = Simplex.Basic(row);
            for (int i = 0; i < slopes.Length && column >= first; i++)
                slopes[i] += weight * planes[column - first].Slopes[i];
        }
        return slopes;
    }
}
