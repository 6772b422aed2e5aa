using Microsoft.Extensions.Logging;

namespace VenueStreams.Nats;

/// <summary>
/// Writes account events to a JetStream stream, by default under <c>venuestreams.VENUE.ACCOUNT.TYPE</c>.
/// Several can run on one account: the server drops the second copy of each event. Dispose it after the client.
/// </summary>
public sealed class NatsPublisher : IAsyncDisposable
{
    private readonly JetStreamLink _link;
    private readonly ChainWriter _writer;
    private readonly LossReporter _losses;
    private readonly Revisions _revisions = new();
    private readonly TimeSpan _livenessTimeout;

    private NatsPublisher(JetStreamLink link, NatsOptions options)
    {
        _link = link;
        _writer = new(link, options.AllowReordering);
        _losses = new(link, _writer);
        _livenessTimeout = options.LivenessTimeout;
    }

    /// <summary>
    /// The options that differ from the server's settings and were not applied, each with the reason.
    /// </summary>
    public IReadOnlyList<string> Warnings => _link.Warnings;

    internal CheckpointShelf Shelf => new(_link);

    /// <summary>Connects, and creates the stream and the checkpoints' bucket when they are missing. Outages go to <paramref name="loggerFactory"/>.</summary>
    /// <exception cref="VenueConfigurationException">An option is wrong.</exception>
    /// <exception cref="IOException">
    /// The server cannot be reached, refuses the credentials, or has no JetStream or no leader.
    /// </exception>
    public static async Task<NatsPublisher> ConnectAsync(NatsOptions options, ILoggerFactory? loggerFactory = null, CancellationToken cancellationToken = default) =>
        new(await JetStreamLink.OpenAsync(options, loggerFactory, cancellationToken).ConfigureAwait(false), options);

    /// <summary>
    /// A store in JetStream's key-value bucket, for <see cref="VenueClientOptions.CheckpointStore"/>. The name is any text.
    /// Publishers of the same sessions may share one, since each checkpoint covers only events that the server has acknowledged.
    /// </summary>
    public ICheckpointStore CreateCheckpointStore(string name)
    {
        ArgumentNullException.ThrowIfNull(name);
        return new NatsCheckpointStore(_link, Names.CheckpointKey(name));
    }

    /// <summary>
    /// Returns when the server has stored the event or has it already, however long an outage lasts. Anything but an
    /// <see cref="AccountEvent"/> is ignored. An event too large for the server is replaced by a <see cref="Gap"/>.
    /// </summary>
    /// <exception cref="IOException">The server refused it for good. Do not ask the client for the next event then.</exception>
    public async Task PublishAsync(VenueEvent venueEvent, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(venueEvent);
        await PublishBatchAsync([venueEvent], cancellationToken).ConfigureAwait(false);
    }

    /// <summary>
    /// Like <see cref="PublishAsync"/> for each event in turn, but with thousands in flight to a server that is in no
    /// cluster. They are stored in this order, also through retries. See <see cref="NatsOptions.AllowReordering"/>.
    /// </summary>
    /// <exception cref="IOException">The server refused one for good. Those before it are stored.</exception>
    public Task PublishBatchAsync(IReadOnlyList<VenueEvent> events, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(events);
        List<OutgoingMessage> messages =
            [.. events.OfType<AccountEvent>().Select(each => new OutgoingMessage(each, _revisions.MayRepeatKey(each)))];
        return StoreAsync();

        async Task StoreAsync()
        {
            _losses.Watch(messages.Select(message => message.Event.Venue));
            await _writer.WriteAsync(messages, cancellationToken).ConfigureAwait(false);
            await _losses.ReportAsync(cancellationToken).ConfigureAwait(false);
        }
    }

    /// <summary>
    /// Reads the client and publishes its events in batches, until its stream ends. A batch enters the checkpoint when
    /// all of it is acknowledged. Meanwhile, heartbeats tell readers which sessions are current.
    /// </summary>
    /// <exception cref="IOException">
    /// The server refused an event for good. The next read gets its batch again.
    /// </exception>
    public Task RunAsync(VenueClient client, CancellationToken cancellationToken = default) =>
        RelayAsync(client, static (_, _) => Task.CompletedTask, cancellationToken);

    /// <summary>Like <see cref="RunAsync"/>, and also lets you see the events.</summary>
    /// <param name="client">The client to read.</param>
    /// <param name="afterPublish">
    /// Gets each batch, with its market data and statuses, after the acknowledgements and before the checkpoint covers
    /// it. If it throws, this call ends with that exception.
    /// </param>
    /// <param name="cancellationToken">Ends the call, also during an outage.</param>
    /// <exception cref="IOException">
    /// The server refused an event for good. The next read gets its batch again.
    /// </exception>
    public async Task RelayAsync(
        VenueClient client,
        Func<IReadOnlyList<VenueEvent>, CancellationToken, Task> afterPublish,
        CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(client);
        ArgumentNullException.ThrowIfNull(afterPublish);

        // Outages are waited out below, so what is thrown here would only be thrown again.
        var options = new ReadOptions { MaximumBatchSize = ChainWriter.LongestChain, Retries = 0 };
        var reading = client.ReadBatchesAsync(HandleAsync, options, cancellationToken);
        using var ended = new CancellationTokenSource();
        var beating = new HeartbeatSender(_link, client, _livenessTimeout).RunAsync(ended.Token);
        var checking = _losses.RunAsync(client, ended.Token);
        try
        {
            await reading.ConfigureAwait(false);
        }
        finally
        {
            await ended.CancelAsync().ConfigureAwait(false);
            await Task.WhenAll(beating, checking).ConfigureAwait(false);
        }

        async Task HandleAsync(IReadOnlyList<VenueEvent> events, CancellationToken token)
        {
            await PublishBatchAsync(events, token).ConfigureAwait(false);
            await afterPublish(events, token).ConfigureAwait(false);
        }
    }

    /// <summary>
    /// Closes the connection, unless it is your own. A call that is still waiting throws
    /// <see cref="ObjectDisposedException"/>.
    /// </summary>
    public ValueTask DisposeAsync() => _link.DisposeAsync();
}
