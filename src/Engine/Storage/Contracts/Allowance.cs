namespace Sluice.Engine.Storage;

/// <summary>
/// The volume that a throughput cap still lets the store withdraw. Later bounds may force withdrawals, so part of it is
/// reserved: at least a fixed amount, and one unit more for each unit of inventory above a free level.
/// </summary>
internal sealed class Allowance
{
    private readonly Contract contract;
    private readonly bool[] renews;
    private readonly Reserve[] reserves;
    private readonly Reserve[] reservesOnArrival;

    public Allowance(Contract contract, ThroughputCap cap)
    {
        this.contract = contract;
        TimeGrid time = contract.Time;
        Cap = (cap.Throughput, cap.Cycles) switch
        {
            ({ } volume, null) => ValueRange.NotNegative.Require(volume, "storage.cap.throughput"),
            (null, { } cycles) => ValueRange.NotNegative.Require(cycles, "storage.cap.cycles") * contract.WorkingVolume,
            _ => throw new ProblemException("storage.cap", "needs either 'cycles' or 'throughput', and not both."),
        };
        if (cap.Per == CapPeriod.Day)
            time.RequireDays("storage.cap.per", "a daily cap needs steps of a day or less. Lower 'withdraw' instead.");
        renews = [.. Enumerable.Range(0, time.Steps + 1).Select(step =>
            step == 0 || step == time.Steps || (cap.Per == CapPeriod.Day && time.StartsDay(step)))];
        reserves = new Reserve[time.Steps + 1];
        reservesOnArrival = new Reserve[time.Steps + 1];
        reserves[time.Steps] = new(0, double.MaxValue);
    }

    public double Cap { get; }

    /// <summary>Whether a new period, with the whole cap, begins at a step.</summary>
    public bool Renews(int step) => renews[step];

    /// <summary>Whether the same moves at two steps are allowed, and leave, the same.</summary>
    public bool IsAlike(int step, int other) =>
        renews[step + 1] == renews[other + 1] && reserves[step] == reserves[other]
        && reserves[step + 1] == reserves[other + 1] && reservesOnArrival[step + 1] == reservesOnArrival[other + 1];

    /// <summary>The part of the allowance that later bounds in the period will take.</summary>
    public double Reserved(int step, double inventory) => reserves[step].Fixed + Math.Max(0, inventory - reserves[step].FreeLevel);

    /// <summary>What is left at the next step after a move.</summary>
    public double After(int step, double left, double flow) => renews[step + 1] ? Cap : Math.Max(0, left + Math.Min(flow, 0));

    /// <summary>The next inventories that leave enough of the allowance for the bounds to come.</summary>
    public (double Low, double High) Targets(int step, double left, double stay)
    {
        (double reserved, double freeLevel) = reservesOnArrival[step + 1];
        double spare = Math.Max(0, left - reserved);
        return (stay - spare, freeLevel + spare);
    }

    /// <summary>Works out a step's reserve, last step first, and drops the inventories for which even a whole cap is too little.</summary>
    public IntervalSet Restrict(int step, IntervalSet now, IntervalSet next)
    {
        (double reserved, double freeLevel) = renews[step + 1] ? new(0, next.High) : reserves[step + 1];
        reserved += Math.Max(0, next.Low - freeLevel);
        freeLevel = Math.Clamp(freeLevel, next.Low, next.High);
        reservesOnArrival[step + 1] = new(reserved, freeLevel);

        now = WithoutDetours(step, now, next, freeLevel);
        if (now.IsEmpty)
            return now;

        double free = HighestFree(step, now, freeLevel);
        reserves[step] = new(reserved, free);
        return reserved > Cap + contract.Tolerance
            ? new IntervalSet([])
            : now.UpTo(free + Math.Max(0, Cap - reserved) + (contract.Tolerance / 8));
    }

    public ProblemException TooSmall() => new("storage.cap",
        $"allows {Cap:G10} to be withdrawn in each period, which is too little to meet 'final' or 'max' from the opening inventory.");

    // The highest opening inventory that loss alone brings down to the free level.
    private double HighestFree(int step, IntervalSet now, double freeLevel)
    {
        double Excess(double inventory) => contract.Rates.At(step, inventory).Stay - freeLevel;
        if (Excess(now.High) <= contract.Tolerance)
            return now.High;
        return Excess(now.Low) >= 0 ? now.Low - Excess(now.Low) : Roots.Between(Excess, now.Low, now.High);
    }

    // The reserve assumes that the store can head straight for the free level. Across a gap in the feasible set it might have to
    // overshoot, or to inject first, so those few inventories are left out. Lots can never be relied on to stop at a level.
    private IntervalSet WithoutDetours(int step, IntervalSet now, IntervalSet next, double freeLevel)
    {
        var preimage = new Preimage(contract, step);
        double tolerance = contract.Tolerance;
        if (contract.Flow == FlowRule.Any)
        {
            return next.Pieces.Length == 1 ? now : IntervalSet.Union(
                tolerance, preimage.Of(next.UpTo(freeLevel), Mode.Inject), preimage.Of(next.From(freeLevel), Mode.Withdraw));
        }
        IntervalSet unforced = IntervalSet.Union(tolerance, preimage.Of(next, Mode.Idle), preimage.Of(next, Mode.Inject));
        if (now.Pieces.All(piece => unforced.Pieces.Any(free => free.Low <= piece.Low + tolerance && free.High >= piece.High - tolerance)))
            return now;
        throw new ProblemException("storage.cap",
            "cannot be combined with all-or-nothing flows when 'final' or a bound can force a withdrawal. Use 'flow: any'.");
    }

    private readonly record struct Reserve(double Fixed, double FreeLevel);
}
