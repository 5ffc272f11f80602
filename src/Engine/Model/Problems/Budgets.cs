namespace Sluice.Engine.Problems;

/// <summary>
/// How much work the defaults may spend. Work is counted, never timed, so a job has the same size on every machine.
/// A move is one choice tried from one state, and a path-step is one path taken through one step.
/// </summary>
internal static class Budgets
{
    /// <summary>Moves along one path that buy a short horizon a finer grid than its rates need.</summary>
    public const double DefaultGridMoves = 2e5;

    /// <summary>Moves in one step. They are listed in memory, so a short horizon cannot spend a whole budget on them.</summary>
    public const double MovesInStep = 3e5;

    /// <summary>Values that a solve along one path keeps, over all steps: 32 MB.</summary>
    public const double KnownPriceValues = 4e6;

    /// <summary>Moves to fit a store's policy, for each lot of paths. Long horizons get fewer, as errors average out over steps.</summary>
    public const double FittingMoves = 1.5e7;

    /// <summary>Training points that a joint regression decides from, over all steps. Each costs several of the grid's moves.</summary>
    public const double JointPoints = 6e6;

    /// <summary>Path-steps to value a store's policy, so that a target error out of reach does not outlast the fitting.</summary>
    public const double TestPathSteps = 1e8;

    /// <summary>The same with a <c>history</c> factor, whose control variate simulates each step eight more times.</summary>
    public const double HistoryTestPathSteps = 1.2e7;

    /// <summary>Moves that any dual bound may take, however small the fit.</summary>
    public const double BoundMoves = 4e8;

    /// <summary>A larger bound's share of the fit's work, so that it adds less than half to a run.</summary>
    public const double BoundShareOfFit = 0.15;

    /// <summary>Moves to fit an auction's policy: a thousand paths for a battery's year of hours.</summary>
    public const double AuctionFittingMoves = 1.5e10;

    /// <summary>Moves to plan the periods of its test paths. Following the plans takes as long again.</summary>
    public const double AuctionTestMoves = 1.5e10;

    /// <summary>Its bound's work, most of it on inner paths, as a multiple of its fit's.</summary>
    public const double AuctionBoundTimesFit = 2;

    /// <summary>Values that a tile of paths keeps to follow a period's plan: 8 MB.</summary>
    public const double PlannedValues = 1e6;

    /// <summary>Moves to fit all the policies of a walk forward: some 15 seconds of one core.</summary>
    public const double WalkMoves = 8e10;

    /// <summary>Moves to solve a store on known prices, where that is the whole job.</summary>
    public const double KnownPriceMoves = 2e8;

    /// <summary>Moves for a backtest's perfect foresight, which is the yardstick of its result.</summary>
    public const double ForesightMoves = 1e8;

    /// <summary>Moves for the intrinsic value, which every run pays for and so must be slight.</summary>
    public const double IntrinsicMoves = 4e6;

    /// <summary>Moves for each solve in the search for a cap's Lagrange multipliers, of which there are dozens.</summary>
    public const double MultiplierMoves = 1e7;

    /// <summary>Steps over all those solves.</summary>
    public const int MultiplierSteps = 50_000;

    /// <summary>Path-steps that are put in bins for quantiles, which is slower than only valuing them.</summary>
    public const double QuantilePathSteps = 3e7;

    /// <summary>Bins for one series over all steps, which keeps a block's tallies to a few megabytes.</summary>
    public const int QuantileBins = 250_000;

    /// <summary>Values that one path of the rolling intrinsic strategy computes. Its work grows with the square of the horizon.</summary>
    public const double RollingValues = 4e6;

    /// <summary>Path-steps of that strategy, each of which may solve the rest of the horizon.</summary>
    public const double RollingPathSteps = 1e6;

    /// <summary>Moves for each price node of an exact method, which has a hundred or two.</summary>
    public const double ReferenceMoves = 2e7;

    /// <summary>The lattice's quadrature points over all steps. A short horizon's errors do not average out, so it gets more.</summary>
    public const int LatticePointSteps = 40_000;

    /// <summary>Blocks of paths times steps to simulate a mean with no closed form, which every such run pays for.</summary>
    public const int MeanBlockSteps = 20_000;

    /// <summary>Candidates that a stage of a control problem tries, which takes a few seconds of one core.</summary>
    public const double ControlCandidates = 3e8;

    /// <summary>Values that a control policy on a grid keeps for each function of the market, over all steps: 80 MB.</summary>
    public const double ControlValues = 1e7;

    /// <summary>Path-steps that a model check simulates and solves, in about half a second.</summary>
    public const int CheckedPathSteps = 2_250_000;

    /// <summary>Reachable inventories that are listed over all steps, before they are taken to be too many.</summary>
    public const int ReachableStates = 2_000_000;

    /// <summary>Nodes of a control bound's grid over all steps. Every thread holds its own values at them.</summary>
    public const double ControlBoundNodes = 5e6;

    /// <summary>SDDP's work, which grows with the square of the vertices. This much takes about a minute of one core.</summary>
    public const double VertexWork = 2e11;

    /// <summary>Vertices of all steps together, each of which takes about a kilobyte.</summary>
    public const int Vertices = 2_000_000;

    /// <summary>The largest scenario tree that is walked whole. Each check of a policy solves a linear program at every node.</summary>
    public const int TreeNodes = 200_000;

    /// <summary>Moves for each step and reservoir in a search for feasible levels, which may back up many times.</summary>
    public const int FeasibilityMoves = 1000;

    /// <summary>Rows of linear programs in one simulation of reservoirs, so that valuing a policy does not outlast fitting it.</summary>
    public const double SimulatedRows = 3e7;

    /// <summary>Numbers that are kept of reservoirs' paths for quantiles: 40 MB.</summary>
    public const int RecordedNumbers = 5_000_000;

    /// <summary>Seconds to refine toward a gap when the user sets no limit. It is the one budget in time.</summary>
    public const double RefiningSeconds = 300;

    /// <summary>Memory that refining may grow to, which most laptops can spare.</summary>
    public const long RefiningBytes = 4L << 30;
}
