using System.Diagnostics;

namespace Sluice.Grains.Running;

/// <summary>
/// Carries the current job or step span along grain calls, so that steps and blocks appear under it on any silo. Orleans' own
/// propagation would add two spans for every poll.
/// </summary>
internal sealed class SpanCarrier : IOutgoingGrainCallFilter
{
    private const string Key = "sluice-span";

    /// <summary>Starts a span under the caller's, if it has one.</summary>
    public static Activity? Continue(string name) =>
        RequestContext.Get(Key) is string parent ? Telemetry.Traces.StartActivity(name, ActivityKind.Internal, parent) : null;

    public Task Invoke(IOutgoingGrainCallContext context)
    {
        if (Activity.Current is { Id: { } id } span && span.Source == Telemetry.Traces)
            RequestContext.Set(Key, id);
        return context.Invoke();
    }
}
