namespace VenueStreams.Cli;

internal enum ExitCode
{
    Success = 0,
    Failure = 1,
    Usage = 2,
}

/// <summary>Ends a command with a message for the user, which never quotes a secret.</summary>
internal sealed class CommandException(ExitCode code, string message) : Exception(message)
{
    public ExitCode Code => code;

    public static CommandException Usage(string message) => new(ExitCode.Usage, message);
}
