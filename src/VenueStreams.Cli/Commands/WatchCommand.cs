using System.CommandLine;
using Microsoft.Extensions.Logging;

namespace VenueStreams.Cli;

/// <summary>Streams one venue until it is stopped.</summary>
internal sealed class WatchCommand : ToolCommand
{
    private readonly ConnectionFlags _connection;
    private readonly Option<string?> _record = Flags.Value("--record", "FILE", "Write a recording for replay, to a new file.");
    private readonly Option<string?> _checkpoint = Flags.Value("--checkpoint", "FILE", "Resume from this file, and keep it up to date.");
    private readonly Option<string?> _nats = new("--nats")
    {
        Description = "Publish account events to JetStream, and keep the checkpoint there. With no URL, VenueStreams__Nats__Url.",
        HelpName = "URL",
        Arity = ArgumentArity.ZeroOrOne,
    };

    private readonly Option<TimeSpan?> _seconds = Flags.Seconds("Stop after this time.");
    private readonly Option<bool> _state = Flags.State();
    private readonly Option<bool> _json = Flags.Json();
    private readonly Option<bool> _verbose = new("--verbose") { Description = "Log each connection attempt and catch-up to standard error." };

    public WatchCommand(Terminal terminal)
        : base("watch", "Stream one venue's events. Secrets come from the environment, such as VenueStreams__Jojo__PrivateKey.", terminal)
    {
        _connection = new(this);
        Array.ForEach<Option>([_record, _checkpoint, _nats, _seconds, _state, _json, _verbose], Add);
    }

    protected override async Task<ExitCode> RunAsync(ParseResult parsed, CancellationToken cancellationToken)
    {
        using var stop = new StopSignal(cancellationToken);
        try
        {
            return await WatchAsync(parsed, stop);
        }
        catch (OperationCanceledException) when (stop.Token.IsCancellationRequested)
        {
            Terminal.Report("Stopped before the session had started.");
            return ExitCode.Success;
        }
    }

    private async Task<ExitCode> WatchAsync(ParseResult parsed, StopSignal stop)
    {
        var connection = _connection.Read(parsed);
        var (recordPath, checkpointPath, usesNats) = ReadStorage(parsed);
        var checkpointName = await ValidateAsync(connection);

        // Plain lines already show a session's warnings, as events.
        var least = parsed.GetValue(_verbose) ? LogLevel.Debug : parsed.GetValue(_json) || usesNats ? LogLevel.Warning : LogLevel.Error;
        using var log = ErrorLog.CreateFactory(Terminal, least);
        using var recording = recordPath is null ? null : new RecordingFile(recordPath);
        await using var publisher = usesNats ? await NatsRelay.ConnectAsync(parsed.GetValue(_nats), Terminal.Configuration, log, stop.Token) : null;

        var options = ClientSettings.Bind(Terminal.Configuration);
        (options.LoggerFactory, options.Recording) = (log, recording?.Stream);
        options.CheckpointStore = checkpointPath is null ? publisher?.CreateCheckpointStore(checkpointName) : new FileCheckpointStore(checkpointPath);
        await using var client = ClientSettings.CreateClient(options);
        await connection.AddToAsync(client, Terminal.Configuration);
        await client.StartAsync(stop.Token);
        recording?.Keep();
        stop.StopAfter(parsed.GetValue(_seconds));

        var printer = new EventPrinter(Terminal.Output, parsed.GetValue(_json));
        var run = new WatchRun(client, printer, publisher);
        await run.RunAsync(stop);
        if (parsed.GetValue(_state))
        {
            printer.Print(client.State.TakeSnapshot());
        }

        return Conclude(run, client);
    }

    private (string? RecordPath, string? CheckpointPath, bool UsesNats) ReadStorage(ParseResult parsed)
    {
        var (record, checkpoint, usesNats) = (parsed.GetValue(_record), parsed.GetValue(_checkpoint), parsed.GetResult(_nats) is not null);
        if (record is not null && checkpoint is not null && Path.GetFullPath(record) == Path.GetFullPath(checkpoint))
        {
            throw CommandException.Usage("--record and --checkpoint must name different files.");
        }

        // Taking over a service's file would make it skip events, and ignoring the setting would lose them.
        if (checkpoint is null && !usesNats && !string.IsNullOrWhiteSpace(Terminal.Configuration[$"{Sections.Root}:{ClientSettings.HostedCheckpointFile}"]))
        {
            throw CommandException.Usage($"{Sections.Variable(Sections.Root, ClientSettings.HostedCheckpointFile)} is for hosted apps. Give --checkpoint, or unset it.");
        }

        return usesNats && checkpoint is not null
            ? throw CommandException.Usage("--checkpoint cannot be combined with --nats, which keeps the checkpoint in JetStream.")
            : (record, checkpoint, usesNats);
    }

    /// <summary>Tries the settings on a client that never starts, before any file or server is touched. Returns the session's name in NATS.</summary>
    private async Task<string> ValidateAsync(Connection connection)
    {
        await using var trial = ClientSettings.CreateClient(ClientSettings.Bind(Terminal.Configuration));
        return NatsRelay.CheckpointName(await connection.AddToAsync(trial, Terminal.Configuration));
    }

    private ExitCode Conclude(WatchRun run, VenueClient client)
    {
        if (run.Fault is { } fault)
        {
            throw new CommandException(ExitCode.Failure, $"{fault.Venue} has faulted: {fault.Reason}");
        }

        if (!run.WasLive)
        {
            Terminal.Report("The session never became live. 'venuestreams check' can tell why.");
        }

        return client.StorageError is { } error ? throw new CommandException(ExitCode.Failure, $"Not everything was stored: {error.Message}") : ExitCode.Success;
    }
}
