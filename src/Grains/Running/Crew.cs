using Microsoft.Extensions.Logging;
using Sluice.Grains.Interfaces.Running;
using Sluice.Grains.Silos;

namespace Sluice.Grains.Running;

/// <summary>A silo that is working on a job.</summary>
internal sealed class Hand(SiloAddress silo, int cores)
{
    public SiloAddress Silo => silo;

    public int Cores => cores;

    /// <summary>The rows that it is known to hold.</summary>
    public int Rows { get; set; }

    /// <summary>The orders that have failed since it last answered one.</summary>
    public int Failures { get; set; }
}

/// <summary>
/// The silos that work on one job: the coordinator's own, and as many others as are allowed and have room. Silos are taken on as
/// they appear and dropped when they fail or begin to stop. Used only on the coordinator's scheduler.
/// </summary>
internal sealed class Crew(Replica replica, RunBrief brief, int cores, IGrainFactory grains, Membership membership, ILogger log)
{
    private readonly List<Hand> hands = [new Hand(membership.Self, cores)];
    private readonly Dictionary<SiloAddress, Task> asked = [], refusals = [];
    private double othersSeconds;

    public Replica Replica => replica;

    /// <summary>The most silos that may be taken on. Lowering it dismisses nobody, as their blocks would have to be rebuilt.</summary>
    public int Width { get; set; }

    /// <summary>The coordinator's silo first.</summary>
    public IReadOnlyList<Hand> Hands => hands;

    public int Cores => hands.Sum(hand => hand.Cores);

    public double ProcessorSeconds => replica.ProcessorSeconds + othersSeconds;

    /// <summary>The run's own grain of some kind on one silo.</summary>
    public T Grain<T>(Hand hand) where T : IGrainWithStringKey => grains.On<T>(hand.Silo, replica.Run.ToString());

    /// <summary>Renews the silos that are in and invites others, waiting only a moment for their answers.</summary>
    public Task MusterAsync()
    {
        foreach (Hand hand in hands.Skip(1).Where(hand => !membership.IsActive(hand.Silo)).ToArray())
            Drop(hand);
        // Each coordinator invites the silos that follow its own, so that narrow jobs spread out.
        IEnumerable<SiloAddress> strangers = membership.Active()
            .Where(silo => !hands.Exists(hand => hand.Silo.Equals(silo)) && refusals.GetValueOrDefault(silo) is not { IsCompleted: false })
            .OrderBy(silo => silo.CompareTo(membership.Self) < 0);
        foreach (SiloAddress silo in hands.Skip(1).Select(hand => hand.Silo).Concat(strangers.Take(Width - hands.Count)).ToArray())
        {
            if (asked.GetValueOrDefault(silo) is not { IsCompleted: false })
                asked[silo] = AskAsync(silo);
        }
        return Task.WhenAll(asked.Values).EndsWithin(2 * Patience.Call);
    }

    public async Task KeepAsync(CancellationToken cancellation)
    {
        while (true)
        {
            _ = MusterAsync();
            await Task.Delay(TimeSpan.FromSeconds(0.5), cancellation);
        }
    }

    /// <summary>What must lead the next order to a silo. Rows that are too many to go with it are sent ahead.</summary>
    public async Task<Cue> CueAsync(Hand hand)
    {
        if (hand == hands[0])
        {
            await Task.Delay(hand.Failures > 0 ? 500 : 0, replica.Cancellation);
            return new Cue(replica.Run, 0, []);
        }
        while (true)
        {
            var cue = new Cue(replica.Run, hand.Rows, replica.Rows.Page(hand.Rows));
            if (cue.First + cue.Rows.Length == replica.Rows.Count)
                return cue;
            await grains.On<ISiloGrain>(hand.Silo).Follow(cue).WaitAsync(replica.Cancellation);
            Confirm(hand, cue);
        }
    }

    /// <summary>Notes that a silo has answered an order with this cue.</summary>
    public static void Confirm(Hand hand, Cue cue) => (hand.Rows, hand.Failures) = (Math.Max(hand.Rows, cue.First + cue.Rows.Length), 0);

    /// <summary>Goes on without a silo, which is invited again if it is still active.</summary>
    /// <exception cref="InvalidOperationException">It is the coordinator's own, and is stopping or keeps failing.</exception>
    public void Drop(Hand hand)
    {
        replica.Cancellation.ThrowIfCancellationRequested();
        // Even a local grain cannot be activated while its part of the directory is on a silo that has just died.
        if (hand == hands[0] && (!membership.IsActive(hand.Silo) || ++hand.Failures > 240 * hand.Cores))
            throw new InvalidOperationException("The coordinator's silo cannot work on the job.");
        if (hand != hands[0] && hands.Remove(hand))
            log.Lost(replica.Run.Job, hand.Silo);
    }

    /// <summary>Frees the job on the other silos. One that does not hear of it frees the job when its lease runs out.</summary>
    public Task DismissAsync() => Task.WhenAll(asked.Where(ask => membership.IsActive(ask.Key)).Select(async ask =>
    {
        await ask.Value;
        double seconds = await grains.On<ISiloGrain>(ask.Key).Leave(replica.Run);
        othersSeconds += seconds;
    })).EndsWithin(Patience.Call);

    private async Task AskAsync(SiloAddress silo)
    {
        ISiloGrain grain = grains.On<ISiloGrain>(silo);
        try
        {
            if (hands.Find(hand => hand.Silo.Equals(silo)) is { } member)
            {
                if (!await grain.Renew(replica.Run))
                    Drop(member);
            }
            else if (await grain.Join(brief) && await grain.Load() is var load)
            {
                hands.Add(new Hand(silo, load.Cores));
                log.Joined(replica.Run.Job, silo);
            }
            else
            {
                refusals[silo] = Task.Delay(Patience.Call);
            }
        }
        catch (Exception)
        {
            // A silo that is gone fails its next order too, and is dropped then.
        }
    }
}
