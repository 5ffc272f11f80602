namespace Sluice.Engine.Solving;

/// <summary>A side from which lines approach a concave function. The numbers are stored in policies.</summary>
internal enum Approximation
{
    /// <summary>From above: by tangents, or by cuts.</summary>
    Outer = 0,

    /// <summary>From below: by chords, or by interpolation between vertices.</summary>
    Inner = 1,
}

/// <summary>One part of the state.</summary>
/// <param name="Unit">The size of a large value.</param>
/// <param name="Penalty">A price for a unit that is not there: about twice the most that one could earn or cost.</param>
internal sealed record StateVariable(string Name, double Unit, double Penalty);

/// <summary>What the state at the end is worth, in money at the start.</summary>
internal interface ITerminalValue
{
    /// <summary>What each part is worth alone, from above, within its limits.</summary>
    PiecewiseLinear[] Tangents { get; }

    double At(ReadOnlySpan<double> state);

    /// <summary>A plane above what the parts are worth together, beside that, which touches it at or next to a state.</summary>
    Hyperplane JointTangent(ReadOnlySpan<double> state);

    double[] Slopes(double[] state);
}

/// <summary>A <see cref="StageProblem"/> for each step, whose outcome is seen before anything is chosen. Threads share it.</summary>
internal interface IMultistageProblem
{
    int Steps { get; }

    StateVariable[] States { get; }

    double[] Initial { get; }

    /// <summary>The limits on the state, by step from 0 to N.</summary>
    double[][] Low { get; }

    double[][] High { get; }

    ITerminalValue Terminal { get; }

    /// <summary>The size of a large term of the objective.</summary>
    double MoneyUnit { get; }

    /// <summary>Whether the outer stages allow only what can really be done. If not, a policy decides on the inner ones.</summary>
    bool IsOuterAttainable { get; }

    /// <summary>A step's equally likely outcomes, in an order in which each is near the last.</summary>
    double[][] OutcomesAt(int step);

    StageProblem StageAt(int step, Approximation side);
}

/// <summary>How far a solution may pass a limit, and what it pays where it has to.</summary>
internal static class Breaches
{
    /// <summary>No more than this share of a unit is rounding: a hundred times the simplex method's tolerance.</summary>
    public const double Rounding = 1e-8;

    /// <summary>
    /// Prices as multiples of a penalty, each far above the one before. Feasibility cuts only warn of later breaches, so they are given
    /// up before the limits on decisions.
    /// </summary>
    public const double OfCut = 10, OfDecision = 200;

    /// <summary>The limits on the state go last. A unit of one part may serve a few limits on decisions at each of the others.</summary>
    public static double OfState(int states) => 4 * (states + 1) * OfDecision;
}
