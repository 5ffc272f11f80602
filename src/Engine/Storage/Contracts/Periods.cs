namespace Sluice.Engine.Storage;

/// <summary>
/// The runs of steps whose flows are chosen together, and the step whose frame each of them knows. Period 0 knows only the market's
/// first frame. So where prices are published it has no steps, and the first prices are news to it like any others.
/// </summary>
internal sealed class Periods
{
    /// <summary>Why a method that knows nothing of periods cannot take a case that has them.</summary>
    public const string Refusal = "it decides a step at a time, and an 'auction' decides a period at a time";

    // The first step of each period, and then the end.
    private readonly int[] starts;

    public Periods(Auction auction, TimeGrid time)
    {
        const string Key = "storage.auction.every";
        if (auction.Every < 1)
            throw new ProblemException(Key, $"must be 'day' or a number of steps from 1, not {auction.Every}.");
        if (auction.Every is null)
            time.RequireDays(Key, "a daily auction needs steps of a day or less. Give a number of steps instead.");

        AreHidden = auction.Prices == AuctionPrices.Hidden;
        List<int> found = AreHidden ? [0] : [0, 0];
        for (int step = 1; step < time.Steps; step++)
        {
            if (auction.Every is { } every ? step % every == 0 : time.StartsDay(step))
                found.Add(step);
        }
        starts = [.. found, time.Steps];
        for (int period = 0; period < Count; period++)
            Longest = Math.Max(Longest, End(period) - Start(period));
    }

    /// <summary>Whether a period's flows are chosen before its own prices are known.</summary>
    public bool AreHidden { get; }

    public int Count => starts.Length - 1;

    /// <summary>The most steps in a period.</summary>
    public int Longest { get; }

    /// <summary>A period's first step. <see cref="Count"/> stands for the end of the horizon.</summary>
    public int Start(int period) => starts[period];

    /// <summary>The step after a period's last.</summary>
    public int End(int period) => starts[period + 1];

    /// <summary>The last step whose frame is known when a period's flows are chosen. At the end, everything is known.</summary>
    public int Known(int period) => period == Count ? starts[Count] : Math.Max(0, (AreHidden ? Start(period) : End(period)) - 1);

    /// <summary>Whether a step is the last that some period knows.</summary>
    public bool IsKnown(int step) => step == 0 || Array.BinarySearch(starts, step + 1) >= 0;

    /// <summary>The period that a step's decision belongs to.</summary>
    public int Of(int step)
    {
        // The search leaves out period 0, which may start with period 1.
        int found = Array.BinarySearch(starts, 1, starts.Length - 1, step);
        return found >= 0 ? found : ~found - 1;
    }
}
