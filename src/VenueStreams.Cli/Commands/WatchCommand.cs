using System.CommandLine;
using Microsoft.Extensions.Logging;

namespace VenueStreams.Cli;

/// <summary>Streams one venue, or all that have settings, until it is stopped.</summary>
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

    private readonly Option<string?> _database = new("--database")
    {
        Description = "Book events into this SQLite file, and keep the checkpoint there. "
            + "With no FILE, into the PostgreSQL of VenueStreams__Database.",
        HelpName = "FILE",
        Arity = ArgumentArity.ZeroOrOne,
    };

    private readonly Option<DateTimeOffset?> _from =
        Flags.Time("--from", "Start the accounts that the checkpoint does not know with their past since then.");

    private readonly Option<string[]> _drop = new("--drop")
    {
        Description = "An account or session that the checkpoint covers, and that is left out on purpose. Repeatable.",
        HelpName = "NAME",
    };

    private readonly Option<TimeSpan?> _seconds = Flags.Seconds("Stop after this time.");
    private readonly Option<bool> _state = Flags.State();
    private readonly Option<bool> _json = Flags.Json();
    private readonly Option<bool> _view = new("--view")
    {
        Description = "Show sessions, exposure, fills, balances and open gaps live, in place of a line an event.",
    };

    private readonly Option<bool> _verbose = new("--verbose") { Description = "Log each connection attempt and catch-up to standard error." };

    public WatchCommand(Terminal terminal)
        : base("watch", "Stream the events of one venue, or of all. Secrets come from the environment, "
            + "such as VenueStreams__Jojo__PrivateKey.", terminal)
    {
        _connection = new(this, isVenueOptional: true);
        Array.ForEach<Option>(
            [_record, _checkpoint, _nats, _database, _from, _drop, _seconds, _state, _json, _view, _verbose], Add);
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
        catch (VenueConfigurationException exception) when (exception.Setting == nameof(VenueOptions.StartFrom))
        {
            throw CommandException.Usage($"--from, or the setting {exception.Setting}, {exception.Problem}.");
        }
        catch (VenueConfigurationException refusal)
        {
            // The settings have passed their own checks by now, so it is the checkpoint that does not allow them.
            throw new CommandException(ExitCode.Failure, refusal.Message);
        }
        catch (CheckpointException refusal) when (UsesDatabase(parsed))
        {
            throw DatabaseTarget.Explain(refusal);
        }
    }

    private async Task<ExitCode> WatchAsync(ParseResult parsed, StopSignal stop)
    {
        var connections = _connection.ReadAll(parsed, Terminal.Configuration)
            .Select(connection => connection with { StartFrom = parsed.GetValue(_from) }).ToList();
        var (recordPath, checkpointPath, usesNats) = ReadStorage(parsed);
        var sessions = await ValidateAsync(connections);
        var screen = ReadScreen(parsed);

        using var log = ErrorLog.CreateFactory(Terminal, LeastLogged(parsed, usesNats || UsesDatabase(parsed), screen is not null));
        using var recording = recordPath is null ? null : new RecordingFile(recordPath);
        await using var publisher = usesNats ? await NatsRelay.ConnectAsync(parsed.GetValue(_nats), Terminal.Configuration, log, stop.Token) : null;
        await using var database = UsesDatabase(parsed)
            ? await DatabaseTarget.OpenAsync(parsed.GetValue(_database), Terminal.Configuration, log, stop.Token)
            : null;

        var options = ClientSettings.Bind(Terminal.Configuration);
        (options.LoggerFactory, options.Recording) = (log, recording?.Stream);
        var inNats = publisher is null ? null : await InheritingStore.OpenAsync(publisher, sessions, Terminal, stop.Token);
        options.DropFromCheckpoint = [.. options.DropFromCheckpoint, .. parsed.GetValue(_drop) ?? []];
        options.CheckpointStore = checkpointPath is null
            ? database?.CheckpointStore ?? inNats
            : new FileCheckpointStore(checkpointPath);
        await using var client = ClientSettings.CreateClient(options);
        await AddAsync(connections, client);
        await client.StartAsync(stop.Token);
        recording?.Keep();
        stop.StopAfter(parsed.GetValue(_seconds));

        var printer = new EventPrinter(Terminal.Output, parsed.GetValue(_json));
        var view = screen is null ? null : new WatchView(client, screen);
        var run = new WatchRun(client, view is null ? printer.Print : view.Add, publisher, database);
        var running = run.RunAsync(stop);
        await (view?.ShowAsync(running) ?? running);
        if (parsed.GetValue(_state))
        {
            printer.Print(client.State.TakeSnapshot());
        }

        return Conclude(run, client);
    }

    /// <summary>Null when lines are to be printed.</summary>
    private LiveScreen? ReadScreen(ParseResult parsed)
    {
        if (!parsed.GetValue(_view))
        {
            return null;
        }

        if (parsed.GetValue(_json))
        {
            throw CommandException.Usage("--view cannot be combined with --json.");
        }

        if (parsed.GetValue(_checkpoint) is not null)
        {
            throw CommandException.Usage(
                "--view cannot be combined with --checkpoint, which would skip the fills for good.");
        }

        var screen = LiveScreen.Of(Terminal);
        if (screen is null)
        {
            Terminal.Report("--view needs a terminal of 80x24 or more, so events are printed as lines.");
        }

        return screen;
    }

    /// <summary>Plain lines and the view already show a session's warnings.</summary>
    private LogLevel LeastLogged(ParseResult parsed, bool usesServer, bool hasView)
    {
        if (parsed.GetValue(_verbose))
        {
            return LogLevel.Debug;
        }

        return !hasView && (parsed.GetValue(_json) || usesServer) ? LogLevel.Warning : LogLevel.Error;
    }

    private bool UsesDatabase(ParseResult parsed) => parsed.GetResult(_database) is not null;

    private static void ValidateDatabase(string? file, string? record, bool hasOtherStore)
    {
        if (hasOtherStore)
        {
            throw CommandException.Usage("--database keeps the checkpoint, and cannot be combined with --checkpoint or --nats.");
        }

        if (!string.IsNullOrWhiteSpace(file) && record is not null && Path.GetFullPath(record) == Path.GetFullPath(file))
        {
            throw CommandException.Usage("--record and --database must name different files.");
        }
    }

    private (string? RecordPath, string? CheckpointPath, bool UsesNats) ReadStorage(ParseResult parsed)
    {
        var (record, checkpoint, usesNats) = (parsed.GetValue(_record), parsed.GetValue(_checkpoint), parsed.GetResult(_nats) is not null);
        if (record is not null && checkpoint is not null && Path.GetFullPath(record) == Path.GetFullPath(checkpoint))
        {
            throw CommandException.Usage("--record and --checkpoint must name different files.");
        }

        if (UsesDatabase(parsed))
        {
            ValidateDatabase(parsed.GetValue(_database), record, hasOtherStore: usesNats || checkpoint is not null);
            return (record, null, false);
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

    /// <summary>
    /// Tries the settings on a client that never starts, before any file or server is touched. Returns its sessions.
    /// </summary>
    private async Task<IReadOnlyList<VenueSession>> ValidateAsync(IReadOnlyList<Connection> connections)
    {
        await using var trial = ClientSettings.CreateClient(ClientSettings.Bind(Terminal.Configuration));
        await AddAsync(connections, trial);
        return trial.Sessions;
    }

    private async Task AddAsync(IReadOnlyList<Connection> connections, VenueClient client)
    {
        foreach (var connection in connections)
        {
            await connection.AddToAsync(client, Terminal.Configuration);
        }
    }

    private ExitCode Conclude(WatchRun run, VenueClient client)
    {
        if (run.Faults.Count > 0)
        {
            var faults = run.Faults.Select(fault => $"{fault.Session} has faulted: {fault.Reason}");
            throw new CommandException(ExitCode.Failure, string.Join(' ', faults));
        }

        foreach (var session in run.NeverLive)
        {
            var name = client.Sessions.Count == 1 ? "The session" : $"The session {session.Name}";
            Terminal.Report($"{name} never became live. 'venuestreams check' can tell why.");
        }

        return client.StorageError is { } error ? throw new CommandException(ExitCode.Failure, $"Not everything was stored: {error.Message}") : ExitCode.Success;
    }
}
