using Microsoft.Extensions.Logging;
using Sluice.Grains.Interfaces.Service;

namespace Sluice.Grains;

/// <summary>Every line that the grains log. None takes a key or a case's content.</summary>
internal static partial class Log
{
    [LoggerMessage(LogLevel.Information, "Job {Job} resumes from {Rows} stored rows")]
    public static partial void Resumed(this ILogger log, string job, int rows);

    [LoggerMessage(LogLevel.Information, "Job {Job} is {State}")]
    public static partial void Entered(this ILogger log, string job, JobState state);

    [LoggerMessage(LogLevel.Information, "Job {Job} now also runs on {Silo}")]
    public static partial void Joined(this ILogger log, string job, SiloAddress silo);

    [LoggerMessage(LogLevel.Warning, "Job {Job} goes on without {Silo}")]
    public static partial void Lost(this ILogger log, string job, SiloAddress silo);

    [LoggerMessage(LogLevel.Warning, "{Work} was interrupted and will be tried again: {Reason}")]
    public static partial void Retrying(this ILogger log, string work, string reason);

    [LoggerMessage(LogLevel.Error, "Job {Job} met a defect")]
    public static partial void Defect(this ILogger log, string job, Exception exception);
}
