using System.Diagnostics;
using Sluice.Cases;
using Sluice.Engine.Numerics;
using Sluice.Engine.Problems;
using Sluice.Engine.Reservoirs;
using Sluice.Engine.Solving;
using Sluice.Engine.Valuation;

namespace Sluice.Benchmarks.Reservoirs;

/// <summary>
/// Our simplex method against CLP and GLOP. A case is solved, and the programs behind its middle step's vertices are solved again in their
/// order by each solver, warm-started from one to the next. Each peer runs its primal and its dual method, and its faster time counts.
/// Only the call that solves is timed, for all three.
/// </summary>
internal static class KernelRace
{
    private const int MostPrograms = 200, Heats = 4;

    public static string AgainstOrTools()
    {
        var table = new MarkdownTable("Case", "Program", "Rows × columns", "Pivots", "Sluice, µs", "CLP, µs", "GLOP, µs", "Times faster");
        (string Name, Problem Problem)[] cases =
        [
            ("4 reservoirs, known inflows", Case.Load(Checkout.PathOf("examples/four-reservoirs-continuous.yaml")).Problem),
            ("4 reservoirs, random", RandomRiver.Draw(4, 1)),
            ("10 reservoirs, known inflows", Case.Load(Checkout.PathOf("examples/ten-reservoirs.yaml")).Problem),
            ("10 reservoirs, random", RandomRiver.Draw(10, 1)),
        ];
        foreach ((string name, Problem problem) in cases)
        {
            ReservoirPolicy Solve(Settings settings) => new(Valuer.Value(problem, settings with { TestPaths = 2 }, threads: 1).Policy!);
            ReservoirPolicy usual = Solve(new Settings());
            table.Add([name, "`simplicial`, cuts", .. Race(usual, byCuts: true)]);
            table.Add([name, "`simplicial`, vertices", .. Race(usual, byCuts: false)]);
            table.Add([name, "`simplicial-mc`", .. Race(Solve(new Settings { Method = "simplicial-mc" }), byCuts: false)]);
        }
        return table.ToString();
    }

    private static string[] Race(ReservoirPolicy policy, bool byCuts)
    {
        (int step, int n) = (policy.System.Steps / 2, policy.System.Count);
        LinearProgram program = byCuts ? policy.ValueFunctionAt(step + 1).Outer.Program : policy.ValueFunctionAt(step + 1).Inner.Program;
        double[][] inputs = [.. policy.ValueFunctionAt(step).Vertices.Where(vertex => vertex.Kind != VertexKind.FeasibilityCut)
            .SelectMany(vertex => policy.System.Inflows.Outcomes[step]
                .Select(inflows => vertex.State.Zip(inflows, (level, inflow) => level + inflow).ToArray()))
            .TakeLast(MostPrograms)];
        Coefficient[][] inverse = policy.System.StageAt(step, Approximation.Outer).Basis.Inverse;
        if (byCuts)
            inputs = Array.ConvertAll(inputs, water => Array.ConvertAll(inverse, row => StageProblem.Dot(row, water)));

        double[] SolveAll(Action<int, double> setRightSide, Action<int, double> setCostShift, Func<double> solve) =>
            Array.ConvertAll(inputs, water =>
        {
            setRightSide(n, 1);
            for (int i = 0; i < n; i++)
                (byCuts ? setCostShift : setRightSide)(i, byCuts ? -water[i] : water[i]);
            return solve();
        });

        (var ours, var clock) = (new SimplexSolver(program), new Stopwatch());
        double[] SolveOurs() => SolveAll(ours.SetRightSide, ours.SetCostShift, () =>
        {
            clock.Start();
            LpStatus status = ours.Solve();
            clock.Stop();
            return status == LpStatus.Optimal ? ours.Objective : double.NaN;
        });
        double[] optima = SolveOurs();
        double pivots = (double)ours.Pivots / inputs.Length, unit = policy.System.MoneyUnit;

        // A peer may stop short within its tolerances, or fail. Its time counts all the same, but some peer must confirm each optimum.
        // The solvers take turns, so that a slow spell of the machine falls on them all.
        bool[] confirmed = new bool[inputs.Length];
        PeerSolver[] peers =
            [new(program, "CLP", false), new(program, "CLP", true), new(program, "GLOP", false), new(program, "GLOP", true)];
        (double own, double[] fastest) = (double.MaxValue, [double.MaxValue, double.MaxValue]);
        for (int turn = 0; turn < Heats * peers.Length; turn++)
        {
            clock.Reset();
            SolveOurs();
            own = Math.Min(own, clock.Elapsed.TotalMicroseconds);

            (PeerSolver peer, int kind) = (peers[turn % peers.Length], turn % peers.Length / 2);
            peer.Clock.Reset();
            double[] theirs = SolveAll(peer.SetRightSide, peer.SetCostShift, peer.Solve);
            fastest[kind] = Math.Min(fastest[kind], peer.Clock.Elapsed.TotalMicroseconds);
            for (int k = 0; k < theirs.Length; k++)
                confirmed[k] |= optima[k].Equals(theirs[k]) || Math.Abs(optima[k] - theirs[k]) <= 1e-6 * unit;
        }
        Array.ForEach(peers, peer => peer.Dispose());
        (double clp, double glop) = (fastest[0], fastest[1]);
        if (confirmed.Contains(false))
            throw new InvalidOperationException("Neither peer finds the optimum that we do.");
        return
        [
            $"{program.Rows} × {program.Columns - program.Rows}", $"{pivots:F1}", $"{own / inputs.Length:F1}", $"{clp / inputs.Length:F0}",
            $"{glop / inputs.Length:F0}", $"{Math.Min(clp, glop) / own:F0}",
        ];
    }
}
