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
            await Task.Delay(TimeSpan.FromSeconds(0.5), cancellation);
            _ = MusterAsync();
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
        if (hand == hands[0] && (!membership.IsActive(hand.Silo) || ++hand.Failures > 120 * hand.Cores))
            throw new InvalidOperationException("The coordinator's silo cannot work on the job.");
        if (hand != hands[0] && hands.Remove(hand))
            log.Lost(replica.Run.Job, hand.Silo);
    }

    /// <summary>
    /// Has pieces 0 to count − 1 done, each on whichever silo is least busy, and again elsewhere if that silo is lost.
    /// </summary>
    /// <param name="count">The number of pieces.</param>
    /// <param name="call">Asks a silo for a piece. It is repeated while it returns null.</param>
    /// <param name="take">Receives each piece once, in no fixed order.</param>
    /// <exception cref="JobFaultException">That of the lowest piece that failed.</exception>
    public async Task MapAsync<T>(int count, Func<Hand, Cue, int, Task<T?>> call, Action<int, T> take) where T : class
    {
        SortedSet<int> waiting = [.. Enumerable.Range(0, count)];
        Dictionary<Task<T>, (Hand Hand, int Piece)> running = [];
        (int Piece, Task? Task) failed = (count, null);
        while (waiting.Count > 0 || running.Values.Any(order => order.Piece < failed.Piece))
        {
            double Load(Hand hand) => running.Values.Count(order => order.Hand == hand) / (double)hand.Cores;
            while (waiting.Count > 0 && hands.MinBy(Load) is { } idle && Load(idle) < 1)
            {
                int next = waiting.Min;
                waiting.Remove(next);
                running.Add(CallAsync(idle, cue => call(idle, cue, next)), (idle, next));
            }

            // The wait is cut short so that a silo that joins gets work even while long pieces run.
            await Task.WhenAny(running.Keys).EndsWithin(TimeSpan.FromSeconds(1));
            foreach ((Task<T> task, (Hand hand, int piece)) in running.Where(order => order.Key.IsCompleted).ToArray())
            {
                running.Remove(task);
                if (task.IsCompletedSuccessfully)
                {
                    take(piece, await task);
                }
                else if (task.Exception?.InnerException is JobFaultException)
                {
                    failed = piece < failed.Piece ? (piece, task) : failed;
                }
                else
                {
                    Drop(hand);
                    waiting.Add(piece);
                }
            }
            if (failed.Task is not null)
                waiting.RemoveWhere(piece => piece > failed.Piece);
        }
        await (failed.Task ?? Task.CompletedTask);
    }

    /// <summary>Frees the job on the other silos. One that does not hear of it frees the job when its lease runs out.</summary>
    public Task DismissAsync() => Task.WhenAll(asked.Where(ask => membership.IsActive(ask.Key)).Select(async ask =>
    {
        await ask.Value;
        double seconds = await grains.On<ISiloGrain>(ask.Key).Leave(replica.Run);
        othersSeconds += seconds;
    })).EndsWithin(Patience.Call);

    private async Task<T> CallAsync<T>(Hand hand, Func<Cue, Task<T?>> call) where T : class
    {
        while (true)
        {
            Cue cue = await CueAsync(hand);
            T? answer = await call(cue).WaitAsync(replica.Cancellation);
            Confirm(hand, cue);
            if (answer is not null)
                return answer;
        }
    }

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
