using System.CommandLine;
using System.CommandLine.Parsing;
using Sluice.Engine.Problems;

namespace Sluice.Cli;

/// <summary>The arguments or the environment are at fault: exit code 2.</summary>
internal sealed class UsageException(string message) : Exception(message);

/// <summary>A verb could not do its work, and the message says why in the user's terms: exit code 1.</summary>
internal sealed class CommandException(string message) : Exception(message);

internal static class Usage
{
    /// <summary>What is wrong with a command line, and where to find help.</summary>
    public static string Explain(ParseResult parsed)
    {
        Command verb = parsed.CommandResult.Command;
        string help = $"Run '{Spelled(parsed.CommandResult)} --help' for help.";
        if (parsed.UnmatchedTokens is [var word, ..])
        {
            if (word.StartsWith('-'))
                return $"There is no option '{word}'. {Spelling.Suggest(word.Split('=')[0], verb.Options.Select(option => option.Name))}\n{help}";
            if (verb.Subcommands.Count > 0)
                return $"There is no verb '{word}'. {Spelling.Suggest(word, verb.Subcommands.Select(command => command.Name))}\n{help}";
        }
        return verb.Subcommands.Count > 0
            ? $"Name a verb: {string.Join(", ", verb.Subcommands.Select(command => command.Name))}.\n{help}"
            : $"{string.Join('\n', parsed.Errors.Select(Describe))}\n{help}";
    }

    private static string Describe(ParseError error) => error.SymbolResult is ArgumentResult { Parent: CommandResult, Tokens.Count: 0 } missing
        ? $"{missing.Argument.Name} is missing. {missing.Argument.Description}"
        : error.Message;

    private static string Spelled(CommandResult verb) => verb.Parent is CommandResult parent ? $"{Spelled(parent)} {verb.Command.Name}" : "sluice";
}
