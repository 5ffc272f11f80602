using System.Diagnostics;
using Google.OrTools.LinearSolver;
using Sluice.Engine.Numerics;

namespace Sluice.Benchmarks.Reservoirs;

/// <summary>
/// One of our programs, already scaled, in an OR-Tools solver that keeps its basis. Each piece of a column is a bounded variable.
/// </summary>
internal sealed class PeerSolver : IDisposable
{
    private readonly LinearProgram program;
    private readonly Solver solver;
    private readonly MPSolverParameters parameters = new();
    private readonly Constraint[] rows;
    private readonly List<(Variable Variable, double Slope)>[] pieces;

    // The pieces measure each column from its first finite break.
    private readonly double[] origins, constants, shiftConstants, shifts;

    public PeerSolver(LinearProgram program, string name, bool isDual)
    {
        (this.program, solver) = (program, Solver.CreateSolver(name));
        parameters.SetIntegerParam(MPSolverParameters.IntegerParam.PRESOLVE, (int)MPSolverParameters.PresolveValues.PRESOLVE_OFF);
        parameters.SetIntegerParam(MPSolverParameters.IntegerParam.INCREMENTALITY,
            (int)MPSolverParameters.IncrementalityValues.INCREMENTALITY_ON);
        parameters.SetIntegerParam(
            MPSolverParameters.IntegerParam.LP_ALGORITHM,
                (int)(isDual ? MPSolverParameters.LpAlgorithmValues.DUAL : MPSolverParameters.LpAlgorithmValues.PRIMAL));
        rows = [.. Enumerable.Range(0, program.Rows).Select(_ => solver.MakeConstraint(0, 0))];
        pieces = [.. Enumerable.Range(0, program.Columns).Select(_ => new List<(Variable, double)>())];
        (origins, constants, shiftConstants) = (new double[program.Columns], new double[program.Columns], new double[program.Columns]);
        shifts = new double[program.Rows];
        for (int j = program.Rows; j < program.Columns; j++)
        {
            int first = program.Starts[j];
            origins[j] = program.Breaks[double.IsFinite(program.Breaks[first]) ? first : first + 1];
            constants[j] = program.Intercepts[first + 1] + (program.Slopes[first + 1] * origins[j]);
            for (int slot = first + 1; slot < program.Starts[j + 1] - 1; slot++)
            {
                (double from, double to) = (program.Breaks[slot - 1], program.Breaks[slot]);
                Variable piece = double.IsFinite(from) ? solver.MakeNumVar(0, to - from, "") : solver.MakeNumVar(from, 0, "");
                for (int row = 0; row < rows.Length; row++)
                    rows[row].SetCoefficient(piece, program[j][row]);
                solver.Objective().SetCoefficient(piece, program.Slopes[slot]);
                pieces[j].Add((piece, program.Slopes[slot]));
            }
            for (int row = 0; row < rows.Length; row++)
                shifts[row] += origins[j] * program[j][row];
        }
        solver.Objective().SetMaximization();
        for (int row = 0; row < rows.Length; row++)
            SetRightSide(row, 0);
    }

    /// <summary>The time inside the solver. Changing the model and reading the answer are not counted.</summary>
    public Stopwatch Clock { get; } = new();

    public void SetRightSide(int row, double value)
    {
        double bound = (value * program.RowScales[row]) - shifts[row];
        rows[row].SetBounds(bound, bound);
    }

    public void SetCostShift(int column, double shift)
    {
        int j = column + program.Rows;
        shift *= program.ColumnScales[j] * program.ObjectiveScale;
        pieces[j].ForEach(piece => solver.Objective().SetCoefficient(piece.Variable, piece.Slope + shift));
        shiftConstants[j] = shift * origins[j];
    }

    /// <summary>The optimum, or NaN if it finds none.</summary>
    public double Solve()
    {
        Clock.Start();
        Solver.ResultStatus status = solver.Solve(parameters);
        Clock.Stop();
        return status == Solver.ResultStatus.OPTIMAL
            ? (solver.Objective().Value() + constants.Sum() + shiftConstants.Sum()) / program.ObjectiveScale
            : double.NaN;
    }

    public void Dispose()
    {
        parameters.Dispose();
        solver.Dispose();
    }
}
