using System.Runtime.CompilerServices;
using Microsoft.Extensions.Logging;

namespace VenueStreams.Nats;

/// <summary>
/// Reads what <see cref="NatsPublisher"/> wrote, in order, from a durable consumer, and keeps a state from it. It needs no venue's keys.
/// Each name gets every event; run one reader of a name at a time.
/// </summary>
public sealed class NatsReader : IAsyncDisposable
{
    /// <summary>The <see cref="VenueEvent.Venue"/> of a <see cref="Gap"/> or <see cref="Unreadable"/> that the reader made itself. It concerns every venue.</summary>
    public const string Venue = "nats";

    // Disposal must end even when the server is away.
    private static readonly TimeSpan LongestLastSave = TimeSpan.FromSeconds(5);

    private readonly JetStreamLink _link;
    private readonly StreamCursor _cursor;
    private readonly CancellationTokenSource _stop = new();
    private readonly SemaphoreSlim _turn = new(1);
    private readonly Lazy<Task> _stopping;
    private int _readers;

    private NatsReader(JetStreamLink link, StreamCursor cursor) => (_link, _cursor, _stopping) = (link, cursor, new(StopOnceAsync));

    /// <summary>
    /// Orders, portfolios, balances, margin and positions, as of the last event read; it moves only while you read. Its
    /// <see cref="VenueState.IsCurrent()"/> is always false, since the stream does not say whether a publisher is live. See <see cref="IsCaughtUp"/>.
    /// </summary>
    public VenueState State => _cursor.Builder.State;

    /// <summary>True when the reader is connected, and the stream had nothing more when it last asked. It says nothing about the publishers.</summary>
    public bool IsCaughtUp => _link.IsConnected && _cursor.IsCaughtUp;

    /// <summary>
    /// Connects as the reader called <paramref name="name"/>, which is any text, and rebuilds <see cref="State"/> from the events
    /// that this name has finished. A new name starts at the stream's first event. Outages go to <paramref name="loggerFactory"/>.
    /// </summary>
    /// <exception cref="VenueConfigurationException">An option is wrong.</exception>
    /// <exception cref="IOException">The server cannot be reached, refuses the credentials or has no JetStream.</exception>
    /// <exception cref="CheckpointException">The reader's saved position is damaged.</exception>
    public static async Task<NatsReader> ConnectAsync(NatsOptions options, string name, ILoggerFactory? loggerFactory = null, CancellationToken cancellationToken = default)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(name);
        var link = await JetStreamLink.OpenAsync(options, loggerFactory, cancellationToken).ConfigureAwait(false);
        try
        {
            var cursor = new StreamCursor(link, name);
            await link.RetryAsync(cursor.StartAsync, cancellationToken).ConfigureAwait(false);
            return new(link, cursor);
        }
        catch
        {
            await link.DisposeAsync().ConfigureAwait(false);
            throw;
        }
    }

    /// <summary>
    /// Gives every event in order, without repeats or stale values, and waits out outages. Asking for the next event acknowledges
    /// the last one, so the one in hand when the process ends comes again. The stream ends when the reader is disposed.
    /// </summary>
    /// <exception cref="InvalidOperationException">Another loop is still reading.</exception>
    /// <exception cref="IOException">The server refused a request for good.</exception>
    public async IAsyncEnumerable<VenueEvent> ReadAllAsync([EnumeratorCancellation] CancellationToken cancellationToken = default)
    {
        if (Interlocked.Exchange(ref _readers, 1) == 1)
        {
            throw new InvalidOperationException("Another loop is still reading. Connect a reader with another name to get every event twice.");
        }

        try
        {
            using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellationToken, _stop.Token);
            while (!_stop.IsCancellationRequested)
            {
                if (await NextAsync(stop.Token).ConfigureAwait(false) is { } next)
                {
                    yield return next;
                }
            }
        }
        finally
        {
            Volatile.Write(ref _readers, 0);
        }
    }

    /// <summary>Saves the position, within 5 seconds, and closes the connection. The event in hand is not acknowledged.</summary>
    public ValueTask DisposeAsync() => new(_stopping.Value);

    private async ValueTask<VenueEvent?> NextAsync(CancellationToken cancellationToken)
    {
        await _turn.WaitAsync(CancellationToken.None).ConfigureAwait(false);
        try
        {
            _cursor.Finish();
            return await _link.RetryAsync(_cursor.NextAsync, cancellationToken).ConfigureAwait(false);
        }
        catch (OperationCanceledException) when (_stop.IsCancellationRequested)
        {
            return null;
        }
        finally
        {
            _turn.Release();
        }
    }

    private async Task StopOnceAsync()
    {
        await _stop.CancelAsync().ConfigureAwait(false);
        await _turn.WaitAsync().ConfigureAwait(false);
        try
        {
            using var deadline = new CancellationTokenSource(LongestLastSave);
            await _cursor.SaveAsync(deadline.Token).ConfigureAwait(false);
        }
        catch (Exception exception) when (JetStreamLink.IsTransient(exception) || exception is NATS.Client.Core.NatsException)
        {
            _link.Logger.PositionNotSaved(exception.Message);
        }
        finally
        {
            _turn.Release();
            await _link.DisposeAsync().ConfigureAwait(false);
        }
    }
}
