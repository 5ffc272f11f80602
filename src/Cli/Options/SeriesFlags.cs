using System.CommandLine;
using Sluice.Cases;
using Sluice.Cases.Documents;
using Sluice.Cases.Series;
using Sluice.Cli.Terminal;

namespace Sluice.Cli.Options;

/// <summary>The keys of <c>{file, column, ...}</c> as flags, for verbs that read a series file.</summary>
/// <param name="verb">The verb to add them to.</param>
/// <param name="onSteps">Whether the series is laid on a case's steps, so that it may need filling or combining.</param>
internal sealed class SeriesFlags(Command verb, bool onSteps)
{
    private static readonly Flag[] Reading =
    [
        new("column", "NAME", "The column: its name, the beginning of it, or its position from 1."),
        new("sheet", "NAME", "The sheet of a workbook, or the path of a table in JSON."),
        new("entry", "NAME", "The name or pattern of the files to take from a zip archive."),
        new("from", "DATE", "Leave out the rows before this date."),
        new("to", "DATE", "Leave out the rows from this date on."),
        new("zone", "ZONE", "The zone of the file's times, such as Europe/Berlin."),
        new("time", "NAME", "The column of times, [DATE, HOUR], or none."),
        new("where", "{COLUMN: VALUE}", "Read only the rows that hold these values."),
        new("date_format", "ORDER", "day-first, month-first or year-first."),
        new("period", "LENGTH", "How long each row lasts, such as month."),
        new("stamp", "start|end|within", "Where in its period a time lies."),
        new("decimal", "point|comma", "The decimal mark."),
        new("separator", "NAME", "comma, semicolon, tab, pipe or space."),
        new("encoding", "NAME", "The code page of a file that is not Unicode."),
        new("missing", "MARK", "A further mark for a missing value."),
        new("scale", "NUMBER", "Multiplies every value."),
        new("duplicates", "first|last", "Which of the rows with the same time counts."),
        new("overlap", "shortest|implied", "How overlapping delivery periods combine."),
    ];

    private static readonly Flag[] Resampling =
    [
        new("fill", "HOW", "Fill gaps: previous, linear, zero or skip."),
        new("extend", "true", "Hold the last value if the series ends early."),
        new("aggregate", "HOW", "Combine the rows in a step: mean, sum, first, last, min or max."),
    ];

    private readonly SeriesLog log = new(warning => Warning.Print(warning.Message));
    private readonly Dictionary<string, Option<string>> flags = Reading.Concat(onSteps ? Resampling : [])
        .ToDictionary(flag => flag.Key, flag => verb.AddText($"--{flag.Key.Replace('_', '-')}", flag.Placeholder, flag.Description));

    /// <summary>The paths of the files that have been read.</summary>
    public List<string> Opened { get; } = [];

    /// <summary>The flags that say how to lay a series on steps.</summary>
    public IEnumerable<Option> OfSteps => Resampling.Select(flag => flags[flag.Key]);

    /// <summary>Reads a file as the flags say.</summary>
    /// <param name="parsed">The command line.</param>
    /// <param name="path">The file.</param>
    /// <param name="column">Replaces the flag's column.</param>
    /// <param name="usualColumn">The column to take where none is named and several hold numbers.</param>
    /// <exception cref="CaseException">The file or a flag is at fault.</exception>
    public SeriesFile Open(ParseResult parsed, string path, string? column = null, string? usualColumn = null) =>
        Open(Keys(parsed, [path], column).Block(SeriesOptions.Keys), usualColumn);

    /// <summary>Reads the file that some keys name, and prints any doubts about it.</summary>
    public SeriesFile Open(Block keys, string? usualColumn = null)
    {
        var files = new FolderFiles("");
        var series = new SeriesFile(keys, files, log, usualColumn: usualColumn);
        Opened.AddRange(files.Opened.Keys.Select(files.Describe));
        return series;
    }

    /// <summary>The flags as the keys of a series.</summary>
    /// <param name="parsed">The command line.</param>
    /// <param name="paths">The files or patterns.</param>
    /// <param name="column">Replaces the flag's column.</param>
    public Node Keys(ParseResult parsed, string[] paths, string? column = null)
    {
        var keys = new Node(NodeKind.Map, SeriesOptions.CommandLine, null);
        Node file = keys.Add(paths is [string only] ? Text(only) : new Node(NodeKind.List, SeriesOptions.CommandLine, null), "file");
        foreach (string path in paths.Length == 1 ? [] : paths)
            file.Add(Text(path));
        foreach ((string key, Option<string> option) in flags)
        {
            if (((key == "column" ? column : null) ?? parsed.GetValue(option)) is not { } value)
                continue;
            bool isYaml = key is "time" or "where" or "missing" && value is ['[' or '{', ..];
            keys.Add(isYaml ? YamlReader.Read(option.Name, value) : Text(value), key);
        }
        return keys;
    }

    private static Node Text(string value) => new(NodeKind.Scalar, SeriesOptions.CommandLine, null, value);

    private sealed record Flag(string Key, string Placeholder, string Description);
}
