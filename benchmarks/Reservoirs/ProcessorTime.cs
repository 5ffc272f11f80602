namespace Sluice.Benchmarks.Reservoirs;

internal static class ProcessorTime
{
    /// <summary>
    /// The processor seconds that some work takes, which depend far less on the machine's other load than elapsed time does.
    /// </summary>
    public static double Of(Action work)
    {
        TimeSpan before = Environment.CpuUsage.TotalTime;
        work();
        return (Environment.CpuUsage.TotalTime - before).TotalSeconds;
    }
}
