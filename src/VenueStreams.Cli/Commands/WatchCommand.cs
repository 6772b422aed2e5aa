using System.CommandLine;
using Microsoft.Extensions.Logging;

namespace VenueStreams.Cli;

/// <summary>Streams one venue until it is stopped. An event is finished once its line is flushed.</summary>
internal sealed class WatchCommand : ToolCommand
{
    private readonly ConnectionFlags _connection;
    private readonly Option<string?> _record = Flags.Value("--record", "FILE", "Write a recording for replay, to a new file.");
    private readonly Option<string?> _checkpoint = Flags.Value("--checkpoint", "FILE", "Resume from this file, and keep it up to date.");
    private readonly Option<TimeSpan?> _seconds = Flags.Seconds("Stop after this time.");
    private readonly Option<bool> _state = Flags.State();
    private readonly Option<bool> _json = Flags.Json();
    private readonly Option<bool> _verbose = new("--verbose") { Description = "Log each connection attempt and catch-up to standard error." };

    public WatchCommand(Terminal terminal)
        : base("watch", "Stream one venue's events. Secrets come from the environment, such as VenueStreams__Jojo__PrivateKey.", terminal)
    {
        _connection = new(this);
        Array.ForEach<Option>([_record, _checkpoint, _seconds, _state, _json, _verbose], Add);
    }

    protected override async Task<ExitCode> RunAsync(ParseResult parsed, CancellationToken cancellationToken)
    {
        using var stop = new StopSignal(cancellationToken);
        var connection = _connection.Read(parsed);
        var (recordPath, checkpointPath) = (parsed.GetValue(_record), parsed.GetValue(_checkpoint));
        if (recordPath is not null && checkpointPath is not null && Path.GetFullPath(recordPath) == Path.GetFullPath(checkpointPath))
        {
            throw CommandException.Usage("--record and --checkpoint must name different files.");
        }

        var options = ClientSettings.Bind(Terminal.Configuration);

        // Plain lines already show the warnings, as events.
        using var log = ErrorLog.CreateFactory(Terminal, parsed.GetValue(_verbose) ? LogLevel.Debug : parsed.GetValue(_json) ? LogLevel.Warning : LogLevel.Error);
        using var recording = recordPath is null ? null : new RecordingFile(recordPath);
        (options.LoggerFactory, options.Recording) = (log, recording?.Stream);
        options.CheckpointStore = checkpointPath is null ? null : new FileCheckpointStore(checkpointPath);
        await using var client = ClientSettings.CreateClient(options);
        await connection.AddToAsync(client, Terminal.Configuration);
        await client.StartAsync(CancellationToken.None);
        recording?.Keep();
        stop.StopAfter(parsed.GetValue(_seconds));

        var printer = new EventPrinter(Terminal.Output, parsed.GetValue(_json));
        var fault = await ReadAsync(client, printer, stop);

        // The client saved when it closed, which was before the events still queued had been printed.
        if (options.CheckpointStore is { } store)
        {
            await store.SaveAsync(client.TakeCheckpoint(), CancellationToken.None);
        }

        if (parsed.GetValue(_state))
        {
            printer.Print(client.State.TakeSnapshot());
        }

        return fault is not null ? throw new CommandException(ExitCode.Failure, $"{fault.Venue} has faulted: {fault.Reason}")
            : client.StorageError is { } error ? throw new CommandException(ExitCode.Failure, $"Not everything was stored: {error.Message}")
            : ExitCode.Success;
    }

    /// <summary>Reads to the end of the stream, which comes after a stop or a fault. Returns the fault.</summary>
    private async Task<Status?> ReadAsync(VenueClient client, EventPrinter printer, StopSignal stop)
    {
        var (fault, wasConnected) = ((Status?)null, false);
        var closing = CloseOnStopAsync(client, stop);
        try
        {
            await foreach (var next in client.ReadAllAsync())
            {
                printer.Print(next);
                fault = next is Status { State: SessionState.Faulted } status ? status : fault;
                wasConnected |= next is Status { State: SessionState.Live or SessionState.Degraded };
            }
        }
        finally
        {
            stop.Stop();
            await closing;
        }

        if (!wasConnected && fault is null)
        {
            Terminal.Report("The session never became live. 'venuestreams check' can tell why.");
        }

        return fault;
    }

    private static async Task CloseOnStopAsync(VenueClient client, StopSignal stop)
    {
        await stop.WaitAsync();
        await client.DisposeAsync();
    }
}
