using System.CommandLine;
using System.Globalization;

namespace Sluice.Cli.Options;

/// <summary>Adds the kinds of flag that many verbs share.</summary>
internal static class Flags
{
    public static Option<bool> AddJsonFlag(this Command verb) => verb.AddFlag("--json", "Print JSON instead of a summary.");

    public static Option<bool> AddFlag(this Command verb, string name, string description) =>
        verb.Added(new Option<bool>(name) { Description = description, Arity = ArgumentArity.Zero });

    public static Option<string> AddText(this Command verb, string name, string placeholder, string description) =>
        verb.Added(new Option<string>(name) { Description = description, HelpName = placeholder });

    public static Option<string[]> AddList(this Command verb, string name, string placeholder, string description) =>
        verb.Added(new Option<string[]>(name) { Description = description, HelpName = placeholder });

    public static Argument<string> AddJobArgument(this Command verb) => verb.AddArgument("ID", "The job's id, which 'submit' printed.");

    /// <summary>Values given as <c>NAME=VALUE</c>. One given with no name has the name "".</summary>
    /// <exception cref="UsageException">A name is given twice.</exception>
    public static Dictionary<string, string> ByName(string[] assignments, Option option)
    {
        Dictionary<string, string> values = [];
        foreach (string[] parts in assignments.Select(assignment => assignment.Split('=', 2, StringSplitOptions.TrimEntries)))
        {
            if (!values.TryAdd(parts.Length == 2 ? parts[0] : "", parts[^1]))
                throw new UsageException($"{option.Name} gives {(parts.Length == 2 ? $"'{parts[0]}'" : "a value with no name")} twice.");
        }
        return values;
    }

    public static Argument<string> AddArgument(this Command verb, string name, string description)
    {
        var argument = new Argument<string>(name) { Description = description };
        verb.Add(argument);
        return argument;
    }

    /// <summary>The whole number given to an option, or null if the option is absent.</summary>
    /// <exception cref="UsageException">It is not a whole number from <paramref name="least"/> to <paramref name="most"/>.</exception>
    public static long? GetNumber(this ParseResult parsed, Option<string> option, long least, long most)
    {
        if (parsed.GetValue(option) is not { } text)
            return null;
        const NumberStyles Styles = NumberStyles.AllowLeadingSign | NumberStyles.AllowExponent;
        return long.TryParse(text.Replace("_", ""), Styles, CultureInfo.InvariantCulture, out long number)
            && number >= least && number <= most
            ? number
            : throw new UsageException($"{option.Name} must be a whole number from {least:N0} to {most:N0}, not '{text}'.");
    }

    private static Option<T> Added<T>(this Command verb, Option<T> option)
    {
        verb.Add(option);
        return option;
    }
}
