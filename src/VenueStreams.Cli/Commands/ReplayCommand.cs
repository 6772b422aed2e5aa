using System.CommandLine;

namespace VenueStreams.Cli;

/// <summary>Prints the events of a recording, or of a file of raw frames.</summary>
internal sealed class ReplayCommand : ToolCommand
{
    private readonly Argument<string> _file = new("FILE") { Description = "A recording, or raw frames with --venue. - is standard input." };
    private readonly Option<string?> _venue = Flags.Value("--venue", "VENUE", $"Read raw frames of one of: {KnownVenue.Names}.");
    private readonly Option<string[]> _accounts = Flags.Accounts("Report this account only. Repeatable. Every party by default.");
    private readonly Option<bool> _state = Flags.State();
    private readonly Option<bool> _json = Flags.Json();

    public ReplayCommand(Terminal terminal)
        : base("replay", "Turn a recording, or a file of a venue's raw frames, into events.", terminal)
    {
        Add(_file);
        Array.ForEach<Option>([_venue, _accounts, _state, _json], Add);
    }

    protected override async Task<ExitCode> RunAsync(ParseResult parsed, CancellationToken cancellationToken)
    {
        var venue = parsed.GetValue(_venue) is { } name ? KnownVenue.Find(name) : null;
        var accounts = parsed.GetValue(_accounts) ?? [];
        var (filter, printer) = (new AccountFilter(accounts), new EventPrinter(Terminal.Output, parsed.GetValue(_json)));
        var replay = new VenueReplay(KnownVenue.All.Select(known => known.Definition));
        await using var input = Open(parsed.GetRequiredValue(_file));
        var events = venue is null ? replay.ReadRecordingAsync(input, cancellationToken) : replay.ReadFramesAsync(input, venue.Name, accounts, cancellationToken);
        var (printed, unreadable) = await PrintAsync(events.Where(filter.Includes), printer);
        if (parsed.GetValue(_state))
        {
            printer.Print(replay.State.TakeSnapshot(), filter);
        }

        if (printed == 0)
        {
            Terminal.Report("The file gave no events.");
        }

        foreach (var account in filter.Unseen)
        {
            Terminal.Report($"The file has no event of the account {account}.");
        }

        if (replay.WasCutOff)
        {
            Terminal.Report("The recording is cut off, as after a crash. It was replayed up to the cut.");
        }

        return unreadable == 0 ? ExitCode.Success : throw new CommandException(ExitCode.Failure, $"Unreadable frames or rows: {unreadable}.");
    }

    private static async Task<(long Printed, long Unreadable)> PrintAsync(IAsyncEnumerable<VenueEvent> events, EventPrinter printer)
    {
        var (printed, unreadable) = (0L, 0L);
        try
        {
            await foreach (var next in events)
            {
                printer.Print(next);
                printed++;
                unreadable += next is Unreadable ? 1 : 0;
            }
        }
        catch (VenueConfigurationException exception)
        {
            throw CommandException.Usage($"--account {exception.Problem}.");
        }

        return (printed, unreadable);
    }

    private Stream Open(string path) =>
        path == "-" ? Terminal.Input
        : File.Exists(path) ? new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite)
        : throw CommandException.Usage(Directory.Exists(path) ? $"'{path}' is a folder, not a file." : $"There is no file '{path}'.");
}
