using System.Runtime.CompilerServices;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;
using VenueStreams.Delivery;
using VenueStreams.Diagnostics;
using VenueStreams.Sessions;

namespace VenueStreams;

/// <summary>One stream of events and one state, for any number of venues. Add venues, then read; dispose it to stop.</summary>
public sealed class VenueClient : IAsyncDisposable
{
    private static readonly ConditionalWeakTable<VenueState, object?> ObservedStates = ObserveOpenGaps();

    private readonly VenueClientOptions _options;
    private readonly ILogger _logger;
    private readonly EventQueue _queue;
    private readonly EventReader _reader;
    private readonly CheckpointSaver? _saver;
    private readonly CancellationTokenSource _stop = new();
    private readonly Lock _gate = new();
    private readonly SessionSet _sessions;
    private readonly Lazy<Task> _closing;
    private readonly Lazy<Task> _stopping;
    private Lazy<Task> _starting;

    /// <summary>Creates a client. It connects when it is first read, or on <see cref="StartAsync"/>.</summary>
    /// <exception cref="VenueConfigurationException">An option is wrong.</exception>
    public VenueClient(VenueClientOptions? options = null)
    {
        _options = options ?? new();
        _options.Validate();
        _logger = _options.LoggerFactory is { } factory ? new QueuedLogger(factory) : NullLogger.Instance;
        _queue = new(_options.QueueCapacity, _options.BacklogCapacity, TimeProvider);
        _reader = new(_queue);
        _saver = _options.CheckpointStore is { } store ? new(store, _reader, _options, _logger) : null;
        _reader.SaveAhead = _saver is null ? null : _saver.SaveAheadAsync;
        _sessions = new(_options, _queue, _reader, _saver, State, _logger);
        _starting = new(TryStartAsync);
        _closing = new(_sessions.CloseAsync);
        _stopping = new(StopOnceAsync);
        ObservedStates.Add(State, null);
    }

    /// <summary>Orders, portfolios, balances, margin, positions and books, kept current whether or not anyone reads events.</summary>
    public VenueState State { get; } = new();

    /// <summary>The sessions that have been added, and not removed.</summary>
    public IReadOnlyList<VenueSession> Sessions => _sessions.All;

    /// <summary>The clock that adapters are to use.</summary>
    public TimeProvider TimeProvider => _options.TimeProvider;

    /// <summary>
    /// Why the last checkpoint could not be saved, or why the recording has stopped. A save that has taken 20 seconds
    /// gives a <see cref="TimeoutException"/>. Null when all is well. Events flow regardless.
    /// </summary>
    public Exception? StorageError => _saver?.Error ?? _sessions.RecordingError;

    /// <summary>
    /// How long ago the oldest event that the reader has not finished was queued. It grows when the reader is stuck,
    /// too slow or gone. Zero when it has finished everything, and until something reads for the first time.
    /// </summary>
    public TimeSpan DeliveryDelay => _queue.Delay;

    /// <summary>
    /// Adds a session; the venues' packages call this. It starts at once when the client is running. With the name of
    /// one that has been removed, it goes on where that one stopped.
    /// </summary>
    /// <exception cref="VenueConfigurationException">Another session has its name, or watches one of its accounts.</exception>
    /// <exception cref="InvalidOperationException">The stream has ended.</exception>
    public TSession Add<TSession>(TSession session)
        where TSession : VenueSession
    {
        ArgumentNullException.ThrowIfNull(session);
        _sessions.Add(session);
        return session;
    }

    /// <summary>
    /// Reads a session's histories once more, closes it and takes it out of the state. What cannot be read within its
    /// <see cref="VenueOptions.GapAfter"/> becomes a gap. The stream goes on, and the next start needs no such session.
    /// </summary>
    /// <param name="session">One of <see cref="Sessions"/>.</param>
    /// <param name="cancellationToken">Ends the wait, not the removal.</param>
    /// <exception cref="ArgumentException">It is another client's.</exception>
    /// <exception cref="InvalidOperationException">The stream has ended.</exception>
    public Task RemoveAsync(VenueSession session, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(session);
        return Task.WhenAll(_sessions.RemoveAsync(session), _sessions.SaveAsync()).WaitAsync(cancellationToken);
    }

    /// <summary>
    /// Loads the checkpoint and starts the sessions, without waiting for them to connect. Needed only when nothing
    /// reads events yet. A start that failed has started nothing, and can be tried again.
    /// </summary>
    /// <exception cref="CheckpointException">
    /// The checkpoint is damaged, from a newer version, for other accounts, or in use by another client.
    /// </exception>
    /// <exception cref="InvalidOperationException">No venue has been added.</exception>
    public Task StartAsync(CancellationToken cancellationToken = default)
    {
        Lazy<Task> starting;
        lock (_gate)
        {
            if (_starting is { IsValueCreated: true, Value: { IsCompleted: true, IsCompletedSuccessfully: false } })
            {
                _starting = new(TryStartAsync);
            }

            starting = _starting;
        }

        return starting.Value.WaitAsync(cancellationToken);
    }

    /// <summary>
    /// Starts the client if need be, and gives every event in order, to one reader at a time. Asking for the next
    /// event declares the last one finished. The stream ends when the client is disposed or every session has faulted.
    /// </summary>
    /// <remarks>
    /// Do not put a retry loop around <c>await foreach</c>. An enumerator cannot tell an exception from a
    /// <c>break</c>, so the next read finishes the event whose handling threw, and not even a restart brings it again.
    /// Where handling can fail, use <see cref="ReadEachAsync(Func{VenueEvent, CancellationToken, Task}, CancellationToken)"/>.
    /// </remarks>
    /// <exception cref="InvalidOperationException">Another reader is still reading. Also as for <see cref="StartAsync"/>.</exception>
    public IAsyncEnumerable<VenueEvent> ReadAllAsync(CancellationToken cancellationToken = default) =>
        _reader.ReadAllAsync(StartAsync, SaveWhatWasReadSinceAsync, cancellationToken);

    /// <summary>
    /// Starts the client if need be, and calls <paramref name="handler"/> for every event in order, until the stream
    /// ends. An event is finished when the handler returns. When the handler throws, the event stays first in line
    /// and is tried again, by default for ever.
    /// </summary>
    /// <remarks>
    /// When the retries run out or the client is disposed, the handler's exception is thrown. That event is then
    /// unfinished, as is one whose handler was cancelled: no checkpoint covers it, and the next read gets it first.
    /// </remarks>
    /// <exception cref="InvalidOperationException">Another reader is still reading. Also as for <see cref="StartAsync"/>.</exception>
    /// <exception cref="VenueConfigurationException">An option is wrong.</exception>
    public Task ReadEachAsync(
        Func<VenueEvent, CancellationToken, Task> handler,
        ReadOptions? options = null,
        CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(handler);
        return ReadAsync((events, token) => handler(events[0], token), 1, options ?? new(), cancellationToken);
    }

    /// <inheritdoc cref="ReadEachAsync(Func{VenueEvent, CancellationToken, Task}, ReadOptions, CancellationToken)"/>
    public Task ReadEachAsync(Func<VenueEvent, CancellationToken, Task> handler, CancellationToken cancellationToken) =>
        ReadEachAsync(handler, null, cancellationToken);

    /// <summary>
    /// Like <see cref="ReadEachAsync(Func{VenueEvent, CancellationToken, Task}, CancellationToken)"/>, but gives all
    /// the events that are waiting, up to <see cref="ReadOptions.MaximumBatchSize"/>. A batch is never empty and never
    /// waits to fill up. It is finished or tried again as a whole.
    /// </summary>
    /// <exception cref="InvalidOperationException">Another reader is still reading. Also as for <see cref="StartAsync"/>.</exception>
    /// <exception cref="VenueConfigurationException">An option is wrong.</exception>
    public Task ReadBatchesAsync(
        Func<IReadOnlyList<VenueEvent>, CancellationToken, Task> handler,
        ReadOptions? options = null,
        CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(handler);
        options ??= new();
        return ReadAsync(handler, options.MaximumBatchSize, options, cancellationToken);
    }

    /// <inheritdoc cref="ReadBatchesAsync(Func{IReadOnlyList{VenueEvent}, CancellationToken, Task}, ReadOptions, CancellationToken)"/>
    public Task ReadBatchesAsync(
        Func<IReadOnlyList<VenueEvent>, CancellationToken, Task> handler,
        CancellationToken cancellationToken) => ReadBatchesAsync(handler, null, cancellationToken);

    /// <summary>
    /// A checkpoint of the events that the reader has finished with. Pass the event in hand, or the last of the batch
    /// in hand, to cover those too, and commit the checkpoint in the same transaction as their effects.
    /// </summary>
    /// <exception cref="ArgumentException"><paramref name="including"/> is not the event that the reader received last.</exception>
    /// <exception cref="InvalidOperationException">The client has not started.</exception>
    public Checkpoint TakeCheckpoint(VenueEvent? including = null) => _sessions.HasBegun
        ? _reader.TakeCheckpoint(including)
        : throw new InvalidOperationException("There is no checkpoint before the client has started.");

    /// <summary>
    /// Declares that handling the event in hand failed. Reading can go on, but its session's checkpoint stays before it for the
    /// rest of this run, so that a restart brings it again, or a gap in its place.
    /// </summary>
    /// <exception cref="ArgumentException">It is neither the event in hand nor in the batch in hand.</exception>
    public void MarkUnfinished(VenueEvent venueEvent)
    {
        ArgumentNullException.ThrowIfNull(venueEvent);
        _reader.MarkUnfinished(venueEvent);
    }

    /// <summary>
    /// The first half of a clean stop: closes every socket, so that the stream ends after the events that are queued.
    /// Checkpoints are still saved and failed handlers retried. Let the reader end, and then dispose the client.
    /// </summary>
    public Task CloseAsync() => _closing.Value;

    /// <summary>Closes every socket within its <see cref="VenueOptions.CloseTimeout"/>, and saves a last checkpoint. Queued events can still be read, and reading them all saves once more.</summary>
    public ValueTask DisposeAsync() => new(_stopping.Value);

    private static ConditionalWeakTable<VenueState, object?> ObserveOpenGaps()
    {
        var states = new ConditionalWeakTable<VenueState, object?>();
        Telemetry.Meter.CreateObservableGauge(
            "venuestreams.open_gaps", () => states.Sum(state => state.Key.Gaps.Count), "{gap}", "Gaps still open.");
        return states;
    }

    private async Task ReadAsync(
        Func<IReadOnlyList<VenueEvent>, CancellationToken, Task> handler,
        int most,
        ReadOptions options,
        CancellationToken cancellationToken)
    {
        options.Validate();
        var pipeline = options.CreatePipeline(TimeProvider);
        var runner = new HandlerRunner(_reader, _queue, handler, pipeline, _logger, _stop.Token);
        _queue.AttachReader();
        try
        {
            await StartAsync(cancellationToken).ConfigureAwait(false);
            do
            {
                await runner.HandleWaitingAsync(most, cancellationToken).ConfigureAwait(false);
            }
            while (await _reader.WaitAsync(cancellationToken).ConfigureAwait(false));
        }
        finally
        {
            _queue.DetachReader();
            await SaveWhatWasReadSinceAsync().ConfigureAwait(false);
        }
    }

    /// <summary>Everything that can fail comes before <see cref="SessionSet.Begin"/>, and leaves no trace in the client.</summary>
    private async Task TryStartAsync()
    {
        _sessions.ThrowIfDisposed();
        try
        {
            var saved = _saver is null
                ? _options.ResumeFrom
                : await _saver.LoadAsync(_stop.Token).ConfigureAwait(false);
            var prepared = _sessions.Prepare(saved);
            if (_saver is not null)
            {
                // The moment of the first start must be on disk before anything can be missed.
                await _saver.SaveFirstAsync(prepared.Capture(), _stop.Token).ConfigureAwait(false);
            }

            _sessions.Begin(prepared, _stop.Token);
        }
        catch when (_saver is not null)
        {
            await _saver.ReleaseAsync().ConfigureAwait(false);
            throw;
        }
    }

    private async Task SaveWhatWasReadSinceAsync()
    {
        if (_saver is not null && _stop.IsCancellationRequested)
        {
            await _stopping.Value.ConfigureAwait(false);
            await _saver.StopAsync().ConfigureAwait(false);
            await FlushLogAsync().ConfigureAwait(false);
        }
    }

    private Task FlushLogAsync() => _logger is QueuedLogger queued ? queued.FlushAsync() : Task.CompletedTask;

    private async Task StopOnceAsync()
    {
        _sessions.End();
        try
        {
            // The application's store and handlers hold this token, and their callbacks may throw.
            var stopping = _stop.CancelAsync();
            var closing = CloseAsync();
            await stopping.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            await closing.ConfigureAwait(false);
        }
        finally
        {
            ObservedStates.Remove(State);
            await (_saver?.StopAsync() ?? Task.CompletedTask).ConfigureAwait(false);
            await FlushLogAsync().ConfigureAwait(false);
        }
    }
}
