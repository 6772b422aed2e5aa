using System.CommandLine;
using System.CommandLine.Parsing;

namespace VenueStreams.Cli;

/// <summary>A command of the tool. It fails by returning a code, or by throwing a <see cref="CommandException"/>.</summary>
internal abstract class ToolCommand : Command
{
    protected ToolCommand(string name, string description, Terminal terminal)
        : base(name, description)
    {
        Terminal = terminal;
        SetAction(async (parsed, cancellationToken) =>
        {
            // The parser takes an unknown or a following option for a value, when one is missing.
            if (UnknownOption(parsed) is { } problem)
            {
                throw CommandException.Usage(problem);
            }

            return (int)await RunAsync(parsed, cancellationToken);
        });
    }

    protected Terminal Terminal { get; }

    /// <summary>Names the first value that looks like an option, without what follows its name, which may be a secret.</summary>
    public static string? UnknownOption(ParseResult parsed)
    {
        var command = parsed.CommandResult.Command;
        var name = parsed.Tokens.Where(token => token.Type == TokenType.Argument).Select(token => token.Value.Split('=', ':')[0])
            .FirstOrDefault(word => word is ['-', '-' or (>= 'a' and <= 'z'), ..]);
        return name is null ? null
            : command.Options.Any(option => option.Name == name) ? $"The option before {name} needs a value."
            : $"There is no option {name}. See 'venuestreams {command.Name} --help'.";
    }

    protected abstract Task<ExitCode> RunAsync(ParseResult parsed, CancellationToken cancellationToken);
}
