using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;
using VenueStreams.Adapters;
using VenueStreams.Delivery;
using VenueStreams.Diagnostics;
using VenueStreams.Recording;

namespace VenueStreams;

/// <summary>One stream of events and one state, for any number of venues. Add venues, then read; dispose it to stop.</summary>
public sealed class VenueClient : IAsyncDisposable
{
    private readonly VenueClientOptions _options;
    private readonly ILogger _logger;
    private readonly EventQueue _queue;
    private readonly EventReader _reader;
    private readonly CheckpointSaver? _saver;
    private readonly CancellationTokenSource _stop = new();
    private readonly Lock _gate = new();
    private readonly List<VenueSession> _sessions = [];
    private readonly List<Task> _running = [];
    private readonly Lazy<Task> _starting;
    private readonly Lazy<Task> _stopping;
    private RecordingWriter? _recording;
    private volatile Exception? _recordingError;
    private volatile Phase _phase;

    /// <summary>Creates a client. It connects when it is first read, or on <see cref="StartAsync"/>.</summary>
    /// <exception cref="VenueConfigurationException">An option is wrong.</exception>
    public VenueClient(VenueClientOptions? options = null)
    {
        _options = options ?? new();
        _options.Validate();
        _logger = _options.LoggerFactory?.CreateLogger(Telemetry.Name) ?? NullLogger.Instance;
        _queue = new(_options.QueueCapacity, _options.BacklogCapacity, TimeProvider);
        _reader = new(_queue);
        _saver = _options.CheckpointStore is { } store ? new(store, _reader, _options, _logger) : null;
        (_starting, _stopping) = (new(StartOnceAsync), new(StopOnceAsync));
    }

    private enum Phase
    {
        Created,
        Running,
        Ended,
    }

    /// <summary>Orders, portfolios, balances, margin, positions and books, kept current whether or not anyone reads events.</summary>
    public VenueState State { get; } = new();

    /// <summary>The sessions added so far.</summary>
    public IReadOnlyList<VenueSession> Sessions
    {
        get
        {
            lock (_gate)
            {
                return [.. _sessions];
            }
        }
    }

    /// <summary>The clock that adapters are to use.</summary>
    public TimeProvider TimeProvider => _options.TimeProvider;

    /// <summary>Why the last checkpoint could not be saved, or why the recording has stopped. Null when all is well. Events flow regardless.</summary>
    public Exception? StorageError => _saver?.Error ?? _recordingError;

    /// <summary>Adds a session; the venues' packages call this. It starts at once when the client is running.</summary>
    /// <exception cref="VenueConfigurationException">Another session has its name, or watches one of its accounts.</exception>
    /// <exception cref="InvalidOperationException">The stream has ended.</exception>
    public TSession Add<TSession>(TSession session)
        where TSession : VenueSession
    {
        ArgumentNullException.ThrowIfNull(session);
        lock (_gate)
        {
            if (_phase == Phase.Ended)
            {
                throw new InvalidOperationException("The client is disposed, or all its sessions have faulted.");
            }

            var shared = _sessions.Where(other => other.Venue == session.Venue && other.Adapter.SocketHost == session.Adapter.SocketHost)
                .SelectMany(other => other.Accounts).Intersect(session.Accounts).FirstOrDefault();
            VenueConfigurationException.ThrowUnless(shared is null, session.Venue, "The account", $"{shared} is already watched, and each of its fills would come twice");
            VenueConfigurationException.ThrowUnless(
                _sessions.TrueForAll(other => other.Name != session.Name), session.Venue, nameof(VenueOptions.Name), $"must be set to tell this session from the other '{session.Name}'");
            _sessions.Add(session);
            if (_phase == Phase.Running)
            {
                Run(session, null);
            }
        }

        return session;
    }

    /// <summary>Loads the checkpoint and starts the sessions, without waiting for them to connect. Needed only when nothing reads events yet.</summary>
    /// <exception cref="CheckpointException">The checkpoint is damaged, from a newer version or for other accounts.</exception>
    /// <exception cref="InvalidOperationException">No venue has been added.</exception>
    public Task StartAsync(CancellationToken cancellationToken = default) => _starting.Value.WaitAsync(cancellationToken);

    /// <summary>
    /// Starts the client if need be, and gives every event in order, to one reader at a time. Asking for the next event declares
    /// the last one finished. The stream ends when the client is disposed or every session has faulted.
    /// </summary>
    /// <exception cref="InvalidOperationException">Another reader is still reading. Also as for <see cref="StartAsync"/>.</exception>
    public IAsyncEnumerable<VenueEvent> ReadAllAsync(CancellationToken cancellationToken = default) => _reader.ReadAllAsync(StartAsync, SaveWhatWasReadSinceAsync, cancellationToken);

    /// <summary>
    /// A checkpoint of the events that the reader has finished with. Pass the event in hand to cover it too, and commit the
    /// checkpoint in the same transaction as its effects.
    /// </summary>
    /// <exception cref="ArgumentException"><paramref name="including"/> is not the event that the reader received last.</exception>
    /// <exception cref="InvalidOperationException">The client has not started.</exception>
    public Checkpoint TakeCheckpoint(VenueEvent? including = null) => State.HasSessions
        ? _reader.TakeCheckpoint(including)
        : throw new InvalidOperationException("There is no checkpoint before the client has started.");

    /// <summary>
    /// Declares that handling the event in hand failed. Reading can go on, but its session's checkpoint stays before it for the
    /// rest of this run, so that a restart brings it again, or a gap in its place.
    /// </summary>
    /// <exception cref="ArgumentException">It is not the event that the reader received last.</exception>
    public void MarkUnfinished(VenueEvent venueEvent)
    {
        ArgumentNullException.ThrowIfNull(venueEvent);
        _reader.MarkUnfinished(venueEvent);
    }

    /// <summary>Closes every socket within its <see cref="VenueOptions.CloseTimeout"/>, and saves a last checkpoint. Queued events can still be read, and reading them all saves once more.</summary>
    public ValueTask DisposeAsync() => new(_stopping.Value);

    private async Task StartOnceAsync()
    {
        var saved = _saver is null ? _options.ResumeFrom : await _saver.LoadAsync(_stop.Token).ConfigureAwait(false);
        List<(VenueSession Session, Feed Feed)> prepared;
        lock (_gate)
        {
            ObjectDisposedException.ThrowIf(_phase == Phase.Ended, this);
            if (_sessions.Count == 0)
            {
                throw new InvalidOperationException("Add a venue before starting the client.");
            }

            saved?.EnsureCoveredBy([.. _sessions.Select(session => (session.Name, session.Venue, session.Accounts))]);
            _recording = _options.Recording is { } stream ? new(stream, OnRecordingFailed) : null;
            prepared = [.. _sessions.Select(session => (session, Prepare(session, saved)))];
        }

        // The moment of the first start must be on disk before anything can be missed. This also proves that the store can be written.
        await (_saver?.StartAsync(_stop.Token) ?? Task.CompletedTask).ConfigureAwait(false);
        lock (_gate)
        {
            ObjectDisposedException.ThrowIf(_phase == Phase.Ended, this);
            _phase = Phase.Running;
            _sessions.ForEach(session => Run(session, prepared.Find(item => item.Session == session).Feed));
        }
    }

    private Feed Prepare(VenueSession session, Checkpoint? saved)
    {
        var (adapter, now) = (session.Adapter, TimeProvider.GetUtcNow());
        var resumed = saved?.Sessions.FirstOrDefault(part => part.Name == session.Name);
        var start = (resumed ?? new(session.Name, session.Venue, [], new Dictionary<string, decimal>(), [])).Watching(session.Accounts, now);
        var settings = FeedSettings.From(adapter.Options, resumed is not null, adapter.ReaderSettings);
        var feed = new Feed(adapter.Venue, start, settings, now, _queue, adapter.Redactor, _logger)
        {
            Recorder = _recording?.Begin(start, settings, now, adapter.Redactor),
        };
        _reader.Track(feed.Progress);
        State.Add(feed.Store);
        return feed;
    }

    private void Run(VenueSession session, Feed? feed)
    {
        _running.Add(session.RunAsync(feed ?? Prepare(session, null), _queue, _logger, _stop.Token));
        _running[^1].ContinueWith(_ => EndWhenAllHaveEnded(), TaskScheduler.Default);
    }

    private void EndWhenAllHaveEnded()
    {
        lock (_gate)
        {
            if (_running.TrueForAll(running => running.IsCompleted))
            {
                _phase = Phase.Ended;
                _queue.Complete();
            }
        }
    }

    private async Task SaveWhatWasReadSinceAsync()
    {
        if (_saver is not null && _stop.IsCancellationRequested)
        {
            await _stopping.Value.ConfigureAwait(false);
            await _saver.StopAsync().ConfigureAwait(false);
        }
    }

    private void OnRecordingFailed(Exception exception)
    {
        _recordingError = exception;
        _logger.StorageFailed("recording", exception);
    }

    private async Task StopOnceAsync()
    {
        lock (_gate)
        {
            _phase = Phase.Ended;
        }

        await _stop.CancelAsync().ConfigureAwait(false);
        await Task.WhenAll(_running).ConfigureAwait(false);
        _queue.Complete();
        _recording?.End(TimeProvider.GetUtcNow());
        foreach (var session in _sessions)
        {
            session.Adapter.Dispose();
            if (session.Status is null)
            {
                session.OnStatus(new() { Venue = session.Venue, Session = session.Name, State = SessionState.Closed, ReceivedAt = TimeProvider.GetUtcNow() });
            }
        }

        await (_saver?.StopAsync() ?? Task.CompletedTask).ConfigureAwait(false);
    }
}
