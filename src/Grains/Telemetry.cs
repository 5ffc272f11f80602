using System.Diagnostics;
using System.Diagnostics.Metrics;

namespace Sluice.Grains;

/// <summary>The traces and metrics. They cost next to nothing until something listens.</summary>
internal static class Telemetry
{
    public const string Name = "Sluice";

    public static ActivitySource Traces { get; } = new(Name);

    public static Meter Meter { get; } = new(Name);

    public static Counter<long> PathSteps { get; } = Meter.CreateCounter<long>("sluice.path_steps", "{path}", "Paths moved back one step.");

    public static Counter<long> Paths { get; } = Meter.CreateCounter<long>("sluice.paths", "{path}", "Paths run forward.");

    public static Counter<long> LinearPrograms { get; } = Meter.CreateCounter<long>("sluice.lps", "{lp}", "Linear programs solved.");

    public static Counter<long> Replays { get; } = Meter.CreateCounter<long>(
        "sluice.replays", "{block}", "Blocks rebuilt from stored fits.");

    public static Counter<double> ProcessorTime { get; } = Meter.CreateCounter<double>("sluice.processor_time", "s", "Time in kernels.");

    public static Counter<long> Jobs { get; } = Meter.CreateCounter<long>("sluice.jobs", "{job}", "Jobs finished.");

    public static Gauge<long> Queued { get; } = Meter.CreateGauge<long>("sluice.queued", "{job}", "Jobs waiting to start.");

    public static Gauge<long> Running { get; } = Meter.CreateGauge<long>("sluice.running", "{job}", "Jobs running.");

    public static KeyValuePair<string, object?> Tenant(string name) => new("tenant", name);
}
