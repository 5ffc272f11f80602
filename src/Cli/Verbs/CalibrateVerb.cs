using System.CommandLine;
using System.Text.Json;
using NodaTime;
using Sluice.Cases;
using Sluice.Cases.Documents;
using Sluice.Cases.Results;
using Sluice.Cases.Series;
using Sluice.Cases.Series.Steps;
using Sluice.Cases.Series.Times;
using Sluice.Cli.Options;
using Sluice.Cli.Terminal;
using Sluice.Engine.Formulas;
using Sluice.Engine.Problems;
using Sluice.Engine.Processes;
using Sluice.Engine.Time;
using Sluice.Engine.Valuation;

namespace Sluice.Cli.Verbs;

internal static class CalibrateVerb
{
    public static Command Create()
    {
        var verb = new Command("calibrate", "Fit a price model to a history, check it, and print it as a 'factors' block.\n"
            + "Example: sluice calibrate prices.csv --from 2020-01-01 --seasonality yearly\n"
            + "Example: sluice calibrate prices.csv --model history --zone Europe/Berlin --out fit.json");
        Argument<string> path = verb.AddArgument("FILE", "The price history: a series file, or a pattern for several.");
        Option<string> model =
            verb.AddText("--model", "NAME", "log-ou, ou, gbm or history. By default log-ou, or ou if any price is zero or less.");
        Option<string> seasonality =
            verb.AddText("--seasonality", "LIST", "Any of yearly, weekly, daily and seasonal-daily, with commas between.");
        Option<bool> jumps = verb.AddFlag("--jumps", "Fit jumps too.");
        Option<string> name = verb.AddText("--name", "NAME", "The factor's name. By default, price.");
        var historyOptions = new HistoryFitOptions(verb);
        Option<bool> json = verb.AddJsonFlag();
        var series = new SeriesFlags(verb, onSteps: true);
        verb.SetAction((parsed, cancellation) =>
        {
            string factor = parsed.GetValue(name) ?? "price";
            if (!FormulaParser.IsName(factor))
                throw new UsageException($"--name must be letters, digits and '_', so that formulas can read it, not '{factor}'.");
            string? word = parsed.GetValue(model);
            bool isHistory = word is not null && Word(model, word).OneOf("history", "log-ou", "ou", "gbm") == 0;
            PriceModel? chosen = word is null || isHistory ? null : Word(model, word).Choice<PriceModel>();
            if (isHistory)
                Refuse(parsed, [seasonality, jumps], "is for log-ou, ou and gbm. The model 'history' finds its own seasons and spikes.");
            else
                Refuse(parsed, [.. historyOptions.All, .. series.OfSteps], "needs --model history. The others take the rows as they are.");
            Patterns seasons = (parsed.GetValue(seasonality) ?? "none").Split(',', StringSplitOptions.TrimEntries)
                .Aggregate(Patterns.None, (all, one) => all | Word(seasonality, one).Choice<Patterns>());

            SeriesFile file = series.Open(parsed, parsed.GetRequiredValue(path));
            var source = new Source(factor, file, file.History());
            Findings findings;
            try
            {
                findings = isHistory
                    ? FitHistory(source, historyOptions, series, parsed, cancellation)
                    : FitParameters(source, chosen, seasons, parsed.GetValue(jumps), cancellation);
            }
            catch (ProblemException fault)
            {
                throw file.Options.Fault(null, InFlags(fault));
            }
            string[] warnings = [.. Missing(source.Prices, file.Options), .. findings.Warnings, .. findings.Check.Warnings];
            Print(findings, warnings, parsed.GetValue(json));
            return Task.CompletedTask;
        });
        return verb;
    }

    private static Node Word(Option<string> option, string word) => new(NodeKind.Scalar, option.Name, null, word);

    // The history model's faults speak of a case, and here the flags stand in for one.
    private static string InFlags(ProblemException fault) => fault.Key == "time.step"
        ? $"the step {fault.Cause} Give one with --step."
        : fault.Cause.Replace("'time.step'", "--step").Replace("Start the case later", "End it later with --to");

    private static void Refuse(ParseResult parsed, Option[] flags, string reason)
    {
        if (Array.Find(flags, flag => parsed.GetResult(flag) is { Implicit: false }) is { } given)
            throw new UsageException($"{given.Name} {reason}");
    }

    private static Findings FitParameters(Source source, PriceModel? model, Patterns seasons, bool jumps, CancellationToken cancellation)
    {
        // A month's price belongs to its middle. Rows of whole days keep their weekday, since the middle of a day is noon.
        DatedSeries prices = source.Prices;
        Observation[] history = [.. prices.Pieces.Select(piece =>
            new Observation(Elapsed(piece.Start, prices), UnixTime.Local(piece.Start + (piece.Length / 2), source.Zone), piece.Value))];
        Calibrated fit = Calibrator.Fit(history, model, seasons, jumps, cancellation);
        ModelCheck check;
        try
        {
            TimeGrid time = OwnCalendar.After(prices, source.Zone);
            check = ModelCheck.Of(fit, source.Name, time, OwnCalendar.Sampled(prices, time), cancellation);
        }
        catch (ProblemException)
        {
            check = ModelCheck.None(source.Name, "its rows are less than a minute or more than a month apart");
        }
        string yaml = CalibrationText.Yaml(fit, source.Name, source.Description);
        return new Findings(yaml, json => CalibrationText.WriteFields(json, fit, source.Name), check, fit.Warnings);
    }

    private static Findings FitHistory(
        Source source, HistoryFitOptions options, SeriesFlags series, ParseResult parsed, CancellationToken cancellation)
    {
        TimeGrid time = OwnCalendar.After(source.Prices, source.Zone, options.Step(parsed));
        Node keys = options.Keys(parsed, source.File.Options.Block.Node);
        SeriesFile? forecast = keys.Find("forecast") is { } given ? series.Open(given.Block(SeriesOptions.Keys)) : null;
        var factor = new HistoryFactor(source.Name, source.File.Resampler(time).Around(time))
        {
            Forecast = forecast?.Resampler(time).Around(time).Covering(time.Steps),
        };
        HistoryFit fit = factor.FitOn(time);
        var check = ModelCheck.Of(factor with { Fit = fit }, time, cancellation);
        options.Save(parsed, fit, series.Opened);
        var text = new HistoryText(source.Name, keys, fit, time);
        return new Findings(text.Yaml(source.Description), text.WriteFields, check, []);
    }

    // The check is in comments, so that all of the output can be pasted.
    private static void Print(Findings findings, string[] warnings, bool asJson)
    {
        if (asJson)
        {
            StandardOutput.WriteJson(json =>
            {
                json.WriteStartObject();
                findings.WriteFields(json);
                ResultJson.WriteList(json, "warnings", warnings);
                if (findings.Check.Figures is { } figures)
                {
                    json.WritePropertyName(figures.Name);
                    ResultJson.WriteTable(json, figures);
                }
                json.WriteEndObject();
            });
        }
        else
        {
            string[] check = ModelCheckText.Of(findings.Check.Tables).Split(Environment.NewLine, StringSplitOptions.RemoveEmptyEntries);
            Console.Out.Write(findings.Yaml + string.Concat(check.Select(line => $"# {line}\n")));
        }
        Array.ForEach(warnings, Warning.Print);
    }

    private static IEnumerable<string> Missing(DatedSeries series, SeriesOptions options)
    {
        if (series.Rows.Where(row => row.IsBlank).ToArray() is [Piece first, ..] blanks)
        {
            yield return $"The fit leaves out {blanks.Length:N0} of the {series.Rows.Count:N0} rows for having no price. "
                + $"The first is for {series.Describe(first.Start)}, on {options.Place(first.Line)}.";
        }
    }

    private static double Elapsed(long seconds, DatedSeries series) => (seconds - series.Pieces[0].Start) / (365 * 86_400.0);

    /// <summary>The history that a factor of some name is fitted to.</summary>
    private sealed record Source(string Name, SeriesFile File, DatedSeries Prices)
    {
        public DateTimeZone Zone => File.Options.Zone ?? Prices.Zone;

        public string Description => Printable.Of(string.Join(", ", new[]
        {
            File.ColumnName,
            $"{Prices.Describe(Prices.Pieces[0].Start)} to {Prices.Describe(Prices.Pieces[^1].Start)}",
            Prices.Pieces[0].Length < UnixTime.Day / 2 ? Zone.Id : "",
        }.Where(part => part.Length > 0)));
    }

    /// <summary>A fit as text and as JSON fields, its check, and its own warnings.</summary>
    private sealed record Findings(string Yaml, Action<Utf8JsonWriter> WriteFields, ModelCheck Check, IReadOnlyList<string> Warnings);
}
