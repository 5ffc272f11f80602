using System.CommandLine;
using NodaTime;
using NodaTime.Text;
using NodaTime.TimeZones;
using Sluice.Cases.Documents;
using Sluice.Cases.Reading;
using Sluice.Cases.Series.Text;
using Sluice.Engine.Time;

namespace Sluice.Cli.Options;

/// <summary>The flags that say which decision is due.</summary>
internal sealed class StepOptions(Command verb)
{
    private readonly Option<string> date =
        verb.AddText("--date", "DATE", "Any time within the step, on the case's clock or with an offset: 2027-04-01 06:00.");
    private readonly Option<string> step = verb.AddText("--step", "N", "The step, from 0, in place of a date.");

    /// <summary>A date and time given to a flag, read as a case's dates are.</summary>
    public static LocalDateTime Date(string text, string flag) => TimeReader.Date(text, new Node(NodeKind.Scalar, flag, null, text));

    /// <summary>The step that the flags give, or else the one that a history leads up to, if there is one.</summary>
    public int Read(ParseResult parsed, TimeGrid time, int? due) => (parsed.GetValue(date), StepNumber(parsed, time)) switch
    {
        (null, { } number) => (int)number,
        (null, null) when due is { } next => next < time.Steps
            ? next
            : throw new UsageException("The history reaches the case's end, so no decision is due. Give --date, or a later 'time.end'."),
        ({ } text, null) => time.HasDates ? StepAt(text, time) : throw new UsageException("This case has no dates. Give --step."),
        _ => throw new UsageException(time.HasDates ? "Give either --date or --step." : "Give --step, from 0."),
    };

    private long? StepNumber(ParseResult parsed, TimeGrid time) => parsed.GetNumber(step, 0, time.Steps - 1);

    private static int StepAt(string text, TimeGrid time)
    {
        Instant instant;
        if (Stamp.Parse(text, DateOrder.YearFirst) is { Offset: { } offset } stamp)
        {
            instant = LocalDateTime.FromDateTime(stamp.Start).WithOffset(Offset.FromSeconds(offset)).ToInstant();
        }
        else
        {
            ZoneLocalMapping mapping = time.DateAt(0).Zone.MapLocal(Date(text, "--date"));
            if (mapping.Count == 2 && !time.Step!.HasDateComponent)
            {
                string first = OffsetDateTimePattern.Rfc3339.Format(mapping.First().ToOffsetDateTime());
                throw new UsageException($"--date: the clocks show {text} twice. Add its offset, as in {first}.");
            }
            instant = mapping.LocalDateTime.InZoneLeniently(mapping.Zone).ToInstant();
        }
        int found = Enumerable.Range(0, time.Steps + 1).Count(edge => time.DateAt(edge).ToInstant() <= instant) - 1;
        return found >= 0 && found < time.Steps ? found
            : throw new UsageException(
            $"--date: {text} is outside the case, whose decisions run from {time.DateText(0)} to {time.DateText(time.Steps - 1)}.");
    }
}
