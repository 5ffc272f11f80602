using System.Runtime.InteropServices;

namespace Sluice.Grains.Silos;

/// <summary>
/// On Linux, a batch thread has its full share of a core but never takes it from another thread on waking. Otherwise a kernel that is
/// given its own blocks would hold up the messages that give other silos theirs.
/// </summary>
internal static class BatchScheduling
{
    private const int ThisThread = 0, Batch = 3;

    /// <summary>Makes the calling thread one, where the system allows it.</summary>
    public static void Adopt()
    {
        if (OperatingSystem.IsLinux())
            _ = SetScheduler(ThisThread, Batch, priority: 0);
    }

    [DllImport("libc", EntryPoint = "sched_setscheduler")]
    private static extern int SetScheduler(int thread, int policy, in int priority);
}
