using Sluice.Grains.Interfaces.Running;

namespace Sluice.Grains.Running;

/// <summary>
/// The two ends of a round in which every silo does its own share: the coordinator's, and that of the grain that gathers.
/// </summary>
internal static class Gathering
{
    /// <summary>Has a round gathered, and drops the silos that it lost. False means that the round must be dealt again.</summary>
    public static async Task<bool> TryRoundAsync(
        this Crew crew, IEnumerable<KeyValuePair<Hand, int[]>> dealt, Func<Share[], Task<SiloAddress[]>> gather)
    {
        Dictionary<Hand, Share> shares = [];
        foreach ((Hand hand, int[] blocks) in dealt)
        {
            try
            {
                shares[hand] = new Share(hand.Silo, await crew.CueAsync(hand), blocks);
            }
            catch (Exception)
            {
                crew.Drop(hand);
                return false;
            }
        }

        SiloAddress[] lost = await gather([.. shares.Values]);
        foreach ((Hand hand, Share share) in shares)
        {
            if (lost.Contains(hand.Silo))
                crew.Drop(hand);
            else
                Crew.Confirm(hand, share.Cue);
        }
        return lost.Length == 0;
    }

    /// <summary>Asks for all the shares at once, and returns the silos that did not deliver.</summary>
    /// <exception cref="JobFaultException">None was lost, and this is the fault of the lowest block that failed.</exception>
    public static async Task<SiloAddress[]> CollectAsync(this Share[] shares, Func<Share, Task> ask)
    {
        Task[] calls = [.. shares.Select(ask)];
        await Task.WhenAll(calls).Quietly();
        JobFaultException?[] faults = Array.ConvertAll(calls, call => call.Exception?.InnerException as JobFaultException);
        SiloAddress[] lost =
            [.. shares.Where((_, i) => !calls[i].IsCompletedSuccessfully && faults[i] is null).Select(share => share.Silo)];
        return lost.Length == 0 && faults.MinBy(fault => fault?.Piece ?? int.MaxValue) is { } lowest ? throw lowest : lost;
    }
}
