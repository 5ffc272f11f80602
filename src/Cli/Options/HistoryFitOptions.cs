using System.CommandLine;
using NodaTime;
using Sluice.Cases;
using Sluice.Cases.Documents;
using Sluice.Cases.Reading;
using Sluice.Cases.Results;
using Sluice.Cases.Series;
using Sluice.Engine.Processes;

namespace Sluice.Cli.Options;

/// <summary>The flags of <c>calibrate</c> that only the <c>history</c> model takes.</summary>
internal sealed class HistoryFitOptions(Command verb)
{
    // What is as true of the forecast's file as of the history's, even if another publisher wrote it.
    private static readonly string[] SharedKeys = ["zone", "aggregate", "fill"];

    private readonly Option<string> step =
        verb.AddText("--step", "LENGTH", "For history: the case's step, such as hour. By default, that of the file's rows.");
    private readonly Option<string> forecast =
        verb.AddText("--forecast", "FILE", "For history: a forecast, whose errors are then modelled. It may be {file: FILE, KEY: VALUE}.");
    private readonly Option<string> forecastColumn = verb.AddText("--forecast-column", "NAME", "The forecast's column.");
    private readonly Option<string> output = verb.AddText("--out", "FILE", "For history: save the fit, for a case's 'fit' key.");

    public Option[] All => [step, forecast, forecastColumn, output];

    public Period? Step(ParseResult parsed) =>
        parsed.GetValue(step) is { } text ? TimeReader.Period(new Node(NodeKind.Scalar, step.Name, null, text)) : null;

    /// <summary>The keys of a factor with this history, and any forecast and saved fit that the flags name.</summary>
    public Node Keys(ParseResult parsed, Node history)
    {
        // A case's start ends its fit, and a backtest needs the rows after it.
        var keys = new Node(NodeKind.Map, SeriesOptions.CommandLine, null);
        Node series = keys.Add(new Node(NodeKind.Map, SeriesOptions.CommandLine, null), "history");
        foreach (Node key in history.Children.Where(key => key.Name != "to"))
            series.Add(key.Copy(), key.Name);
        if (Forecast(parsed, history) is { } given)
            keys.Add(given, "forecast");
        if (parsed.GetValue(output) is { } path)
            keys.Add(new Node(NodeKind.Scalar, output.Name, null, path), "fit");
        return keys;
    }

    /// <summary>Saves the fit, if that was asked for.</summary>
    public void Save(ParseResult parsed, HistoryFit fit, IEnumerable<string> inputs)
    {
        if (parsed.GetValue(output) is not { } path)
            return;
        if (Path.GetFileName(path).Length == 0 || Directory.Exists(path))
            throw new UsageException("--out must name a file, such as fit.json.");
        if (inputs.Select(Path.GetFullPath).Contains(Path.GetFullPath(path), StringComparer.OrdinalIgnoreCase))
            throw new UsageException($"--out: the prices are read from '{Printable.Of(path)}'. Name another file, such as fit.json.");
        var folder = new ResultFolder(Path.GetDirectoryName(Path.GetFullPath(path))!, []);
        folder.Write(Path.GetFileName(path), stream => HistoryText.Save(stream, fit));
    }

    private Node? Forecast(ParseResult parsed, Node history)
    {
        string? column = parsed.GetValue(forecastColumn);
        if (parsed.GetValue(forecast) is not { } text)
            return column is null ? null : throw new UsageException("--forecast-column needs --forecast FILE, which may be the same file.");
        Node keys = text is ['{', ..] ? YamlReader.Read(forecast.Name, text) : new Node(NodeKind.Map, forecast.Name, null);
        if (text is not ['{', ..])
            keys.Add(new Node(NodeKind.Scalar, forecast.Name, null, text), "file");
        if (column is not null && keys.Find("column") is null)
            keys.Add(new Node(NodeKind.Scalar, forecastColumn.Name, null, column), "column");
        foreach (Node key in history.Children.Where(key => SharedKeys.Contains(key.Name) && keys.Find(key.Name) is null))
            keys.Add(key.Copy(), key.Name);
        return keys;
    }
}
