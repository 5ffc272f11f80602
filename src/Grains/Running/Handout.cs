using System.Numerics;
using Sluice.Grains.Interfaces.Running;

namespace Sluice.Grains.Running;

/// <summary>Consecutive blocks that are asked for in one call.</summary>
internal readonly record struct Piece(int First, int Count);

/// <summary>Hands out blocks that any silo can do, a piece at a time, to whichever is least busy.</summary>
internal static class Handout
{
    /// <summary>
    /// Each piece is a whole subtree of blocks, so that one sum comes back. They shrink toward the end, so that all cores finish together.
    /// </summary>
    public static IEnumerable<Piece> Pieces(int blocks, int cores)
    {
        for (int first = 0, size; first < blocks; first += size)
        {
            size = 1 << BitOperations.Log2((uint)Math.Min(blocks / (8 * cores), (blocks - first) / (3 * cores)));
            yield return new Piece(first, size);
        }
    }

    /// <summary>Has all the blocks done, and a piece done again elsewhere if its silo is lost.</summary>
    /// <param name="crew">The silos.</param>
    /// <param name="blocks">The number of blocks.</param>
    /// <param name="call">Asks a silo for a piece. It is repeated while it returns null.</param>
    /// <param name="take">Receives each piece once, in no fixed order.</param>
    /// <exception cref="JobFaultException">That of the lowest piece that failed.</exception>
    public static async Task HandOutAsync<T>(this Crew crew, int blocks, Func<Hand, Cue, Piece, Task<T?>> call, Action<Piece, T> take)
        where T : class
    {
        PriorityQueue<Piece, int> waiting = new(Pieces(blocks, crew.Cores).Select(piece => (piece, piece.First)));
        Dictionary<Task<T>, (Hand Hand, Piece Piece)> running = [];
        Dictionary<Hand, int> given = [];
        (int First, Task? Task) failed = (blocks, null);
        bool IsWaiting() => waiting.TryPeek(out _, out int first) && first < failed.First;
        double Load(Hand hand) => given.GetValueOrDefault(hand) / (double)hand.Cores;
        while (IsWaiting() || running.Values.Any(order => order.Piece.First < failed.First))
        {
            // Until near the end a core has its next piece at hand, and does not idle while messages travel.
            while (IsWaiting() && crew.Hands.MinBy(Load) is { } idle && Load(idle) < (waiting.Count > 2 * crew.Cores ? 2 : 1))
            {
                Piece next = waiting.Dequeue();
                given[idle] = given.GetValueOrDefault(idle) + 1;
                running.Add(CallAsync(crew, idle, cue => call(idle, cue, next)), (idle, next));
            }

            // The wait is cut short so that a silo that joins gets work even while long pieces run.
            await Task.WhenAny(running.Keys).EndsWithin(TimeSpan.FromSeconds(1));
            foreach ((Task<T> task, (Hand hand, Piece piece)) in running.Where(order => order.Key.IsCompleted).ToArray())
            {
                running.Remove(task);
                given[hand]--;
                if (task.IsCompletedSuccessfully)
                {
                    take(piece, await task);
                }
                else if (task.Exception?.InnerException is JobFaultException)
                {
                    failed = piece.First < failed.First ? (piece.First, task) : failed;
                }
                else
                {
                    crew.Drop(hand);
                    waiting.Enqueue(piece, piece.First);
                }
            }
        }
        await (failed.Task ?? Task.CompletedTask);
    }

    private static async Task<T> CallAsync<T>(Crew crew, Hand hand, Func<Cue, Task<T?>> call) where T : class
    {
        while (true)
        {
            Cue cue = await crew.CueAsync(hand);
            T? answer = await call(cue).WaitAsync(crew.Replica.Cancellation);
            Crew.Confirm(hand, cue);
            if (answer is not null)
                return answer;
        }
    }
}
