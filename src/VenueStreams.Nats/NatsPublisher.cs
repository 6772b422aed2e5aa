using Microsoft.Extensions.Logging;
using NATS.Client.JetStream;

namespace VenueStreams.Nats;

/// <summary>
/// Writes account events to the JetStream stream <c>VENUESTREAMS</c>, under <c>venuestreams.VENUE.ACCOUNT.TYPE</c>.
/// Several can run on one account: the server drops the second copy of each event. Dispose it after the client.
/// </summary>
public sealed class NatsPublisher : IAsyncDisposable
{
    private readonly JetStreamLink _link;

    private NatsPublisher(JetStreamLink link) => _link = link;

    /// <summary>Connects, and creates the stream and the checkpoints' bucket when they are missing. Outages go to <paramref name="loggerFactory"/>.</summary>
    /// <exception cref="VenueConfigurationException">An option is wrong.</exception>
    /// <exception cref="IOException">The server cannot be reached, refuses the credentials or has no JetStream.</exception>
    public static async Task<NatsPublisher> ConnectAsync(NatsOptions options, ILoggerFactory? loggerFactory = null, CancellationToken cancellationToken = default) =>
        new(await JetStreamLink.OpenAsync(options, loggerFactory, cancellationToken).ConfigureAwait(false));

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
        if (venueEvent is not AccountEvent accountEvent)
        {
            return;
        }

        // An event with no key still needs an id, or a retry after a lost acknowledgement would store it twice.
        var id = accountEvent.Key is { Length: > 0 } key ? Names.MessageId(key) : Guid.NewGuid().ToString("N");
        var body = EventJson.SerializeToUtf8(accountEvent);
        if (body.Length > _link.LargestBody)
        {
            accountEvent = InPlaceOf(accountEvent, body.Length);
            (id, body) = (Guid.NewGuid().ToString("N"), EventJson.SerializeToUtf8(accountEvent));
        }

        var subject = Names.Subject(accountEvent);
        await _link.RetryAsync(
            async token =>
            {
                var answer = await _link.JetStream.PublishAsync(subject, body, opts: new NatsJSPubOpts { MsgId = id }, cancellationToken: token).ConfigureAwait(false);
                return answer.Error is { } error ? throw new NatsJSApiException(error) : answer;
            },
            cancellationToken).ConfigureAwait(false);
    }

    /// <summary>Reads the client and publishes its events, until its stream ends. An event that was not acknowledged stays out of the checkpoint.</summary>
    /// <exception cref="IOException">The server refused an event for good.</exception>
    public async Task RunAsync(VenueClient client, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(client);
        await foreach (var next in client.ReadAllAsync(cancellationToken).ConfigureAwait(false))
        {
            try
            {
                await PublishAsync(next, cancellationToken).ConfigureAwait(false);
            }
            catch
            {
                // Otherwise reading the client again would count it as finished.
                client.MarkUnfinished(next);
                throw;
            }
        }
    }

    /// <summary>Closes the connection. A call that is still waiting throws <see cref="ObjectDisposedException"/>.</summary>
    public ValueTask DisposeAsync() => _link.DisposeAsync();

    private static Gap InPlaceOf(AccountEvent large, int bytes) => new()
    {
        Venue = large.Venue,
        Account = large.Account,
        ReceivedAt = large.ReceivedAt,
        Scope = GapScope.Account,
        From = large.Time,
        To = large.Time,
        Reason = FormattableString.Invariant($"One {large.TypeName} event of {bytes} bytes was too large for NATS. Raise the server's max_payload."),
    };
}
