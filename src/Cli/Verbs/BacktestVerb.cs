using System.CommandLine;
using NodaTime;
using Sluice.Cases;
using Sluice.Cases.Campaigns;
using Sluice.Cases.Results;
using Sluice.Cli.Options;
using Sluice.Cli.Terminal;
using Sluice.Engine.Problems;
using Sluice.Engine.Processes;
using Sluice.Engine.Reservoirs;
using Sluice.Engine.Solving;
using Sluice.Engine.Storage;
using Sluice.Engine.Time;
using Sluice.Engine.Valuation;

namespace Sluice.Cli.Verbs;

internal static class BacktestVerb
{
    public static Command Create()
    {
        var verb = new Command("backtest", "Walk a case forward through its own history, or run a saved policy over one.\n"
            + "Example: sluice backtest battery.yaml --out backtest\n"
            + "Example: sluice backtest results prices.csv --start 2023-04-01 --fill previous");
        var policyOptions = new PolicyOptions(verb);
        Argument<string> history =
            verb.AddArgument("HISTORY", "For a saved policy: a series file, with a column for each random factor or inflow.");
        history.Arity = ArgumentArity.ZeroOrOne;
        Option<string[]> series = verb.AddList("--series", "NAME=COLUMN",
            "The column of a factor, driver or inflow, if not the one of that name. May be repeated.");
        Option<string> start =
            verb.AddText("--start", "DATE", "The date in the history that stands for the case's start. By default, the same date.");
        var seriesFlags = new SeriesFlags(verb, onSteps: true);
        var volumeFlags = new VolumeFlags(verb, seriesFlags);
        Option<string> output =
            verb.AddText("--out", "FOLDER", "Write backtest.csv, with a row for each step, to this folder; and for a case, a report.");
        Option<bool> json = verb.AddJsonFlag();
        verb.SetAction((parsed, cancellation) =>
        {
            if (policyOptions.IsCase(parsed))
            {
                if (parsed.GetValue(history) is not null)
                    throw new UsageException("A case names its own history. To run it over another file, change 'history' with --set.");
                policyOptions.RefuseWithCase(parsed, except: [output, json]);
                WalkForward(policyOptions, parsed, parsed.GetValue(output), parsed.GetValue(json), cancellation);
                return Task.CompletedTask;
            }

            (IOperator policy, Problem problem) = policyOptions.Open(parsed);
            string file = parsed.GetValue(history) ?? throw new UsageException("A saved policy needs a HISTORY to run over.");
            TimeGrid time = parsed.GetValue(start) is { } date ? Moved(problem.Time, StepOptions.Date(date, "--start")) : problem.Time;

            // A lone series needs no name: the series flags find its column.
            Dictionary<string, string?> columns =
                policy.Observables.ToDictionary(name => name, name => policy.Observables.Count == 1 ? null : name);
            Dictionary<string, string> named = Flags.ByName(parsed.GetValue(series) ?? [], series);
            foreach ((string name, string column) in named)
                columns[name] = column;
            if (columns.Count == 0)
                throw new UsageException("Nothing in this case is random. Say what the history holds, as --series NAME=COLUMN.");
            if (problem is not ReservoirProblem && volumeFlags.AreGiven(parsed))
                throw new UsageException("--as and --per are for the inflows of reservoirs, and this case has none.");

            double[] Read(string name, string? column)
            {
                if (problem is ReservoirProblem river)
                {
                    Inflow? inflow = river.Reservoirs.FirstOrDefault(reservoir => reservoir.Name == name || name == "")?.Inflow;
                    return volumeFlags.OnSteps(parsed, seriesFlags.Keys(parsed, [file], column), name, inflow?.VolumeKeys, time);
                }
                try
                {
                    return seriesFlags.Open(parsed, file, column, usualColumn: name).OnSteps(time);
                }
                catch (CaseException fault) when (name.Contains('.') && !named.ContainsKey(name))
                {
                    throw new UsageException(
                        "A price history reveals only one of a factor's drivers, "
                        + $"so the history also needs the X of '{name}' at each step, "
                        + "which can be filtered from the moves of the forward curve. "
                        + $"Name its column as --series {name}=COLUMN.\n{fault.Message}");
                }
            }

            Dictionary<string, double[]> seen = columns.OrderBy(column => !column.Key.Contains('.'))
                .ToDictionary(column => column.Key, column => Read(column.Key, column.Value));
            Backtest backtest = policy.Backtest(seen, cancellation);
            if (parsed.GetValue(output) is { } folder)
                new ResultFolder(folder, [file]).Write(backtest.Steps);
            Readings.Print(Figures(backtest, []), parsed.GetValue(json), backtest.Steps);
            return Task.CompletedTask;
        });
        return verb;
    }

    private static void WalkForward(PolicyOptions options, ParseResult parsed, string? outPath, bool asJson, CancellationToken cancellation)
    {
        List<string> overrides = options.Assignments(parsed);
        CaseFile file = options.Load(parsed, overrides);
        List<string> notes = [];
        if (LastWholeDay(file.Job.Problem) is { } end)
        {
            notes.Add($"The history ends before the case does, so the case was cut short at {end}.");
            overrides.Add($"time.end={end}");
            file = options.Load(parsed, overrides);
        }

        string path = options.Path(parsed);
        ResultFolder? folder = outPath is null ? null : new ResultFolder(outPath, ResultFolder.InputsOf(path, file));
        Backtest backtest;
        using (var progress = ProgressBar.OnTerminal())
            backtest = file.Locating(job => Walk.Of(job, options.Workers(parsed, cancellation), progress).Backtest());
        if (backtest.IsInSample)
            notes.Add("The saved fit has seen some of these prices, so the result is in sample.");

        var check = ModelCheck.Of(file.Job.Problem, cancellation);
        notes.AddRange(check.Warnings);

        IEnumerable<Table> tables = backtest.Tables.Append(check.Figures).OfType<Table>();
        Reading[] readings = [.. Figures(backtest, notes), .. tables.Select(table => new Reading(table))];
        Readings.Print(readings, asJson, backtest.Steps);
        folder?.Write(readings, backtest.Steps, check, file.Job.Problem, CaseBundle.Of(path, file, overrides));
    }

    // Null if the history covers the case, or not even a day of it.
    private static string? LastWholeDay(Problem problem)
    {
        int end = MarketHistory.EndOf(problem);
        if (end >= problem.Time.Steps)
            return null;
        while (end > 0 && !problem.Time.StartsDay(end))
            end--;
        return end == 0 ? null : $"{problem.Time.DateAt(end).LocalDateTime:uuuu-MM-dd HH:mm}";
    }

    private static List<Reading> Figures(Backtest backtest, List<string> notes)
    {
        List<Reading> figures =
        [
            new("earned", backtest.Earned),
            new("perfect_foresight", backtest.PerfectForesight),
            new("perfect_foresight_bound", backtest.IsOptimum ? backtest.PerfectForesight : backtest.Bound),
            new("share_captured", backtest.Share(backtest.Earned)),
        ];
        if (backtest.Predicted is { } predicted)
            figures.Insert(1, new("predicted", predicted));
        if (!backtest.IsOptimum)
        {
            string limit = backtest.Bound is null ? "" : ", up to the bound";
            notes.Add($"Perfect foresight is the best schedule found. The optimum may be more{limit}.");
        }
        if (notes.Count > 0)
            figures.Add(new("note", Word: string.Join(' ', notes)));
        return figures;
    }

    private static TimeGrid Moved(TimeGrid time, LocalDateTime start)
    {
        Period step = time.Step ?? AsPeriod(time.Length(0, TimeUnit.Hour) * 60);
        DateTimeZone zone = time.HasDates ? time.DateAt(0).Zone : DateTimeZone.Utc;
        LocalDateTime end = step.HasDateComponent
            ? CalendarSteps.After(start, step, time.Steps)
            : (start.InZoneLeniently(zone) + (step.ToDuration() * time.Steps)).LocalDateTime;
        return new TimeGrid(start, end, step, time.Zone);
    }

    // Steps with no calendar are laid on one if each is a whole number of days or minutes.
    private static Period AsPeriod(double minutes)
    {
        const int Day = 24 * 60;
        bool IsWhole(int unit) => Math.Abs(Math.IEEERemainder(minutes, unit)) < 1e-3 * minutes;
        if (!IsWhole(1) || minutes is < 1 or > 31 * Day)
            throw new UsageException("--start needs a case whose steps have a length of a minute to a month.");
        return IsWhole(Day) ? Period.FromDays((int)Math.Round(minutes / Day)) : Period.FromMinutes((long)Math.Round(minutes));
    }
}
