using NATS.Client.JetStream;
using NATS.Client.JetStream.Models;

namespace VenueStreams.Nats;

/// <summary>A reader's consumer on the server. The reader keeps its own position, so the consumer can be made anew at any time.</summary>
internal sealed class DurableConsumer(JetStreamLink link, string name)
{
    public const int MostUnacknowledged = 256;

    // Each takes a request's timeout, and two of those outlast an election.
    private const int MostSilences = 2;

    // How soon a message that was lost on its way comes again. A slow reader is unharmed: it drops the repeat.
    private static readonly TimeSpan AcknowledgementWait = TimeSpan.FromSeconds(1);

    private int _silences;

    public string Name => name;

    /// <summary>How many messages one request may ask for. The server's <c>max_request_batch</c> can be fewer.</summary>
    public static int LimitBatch(INatsJSConsumer consumer, int wanted) =>
        consumer.Info.Config.MaxBatch is > 0 and var limit ? Math.Min((int)limit, wanted) : wanted;

    /// <summary>
    /// Finds it, or creates it to begin after a sequence. Call it when the stream has just answered: in a cluster a
    /// consumer can stay without a leader for good though its stream has one, and it is then replaced.
    /// </summary>
    public async ValueTask<INatsJSConsumer> GetAsync(ulong after, CancellationToken cancellationToken)
    {
        if (_silences >= MostSilences)
        {
            // Nobody may be left to confirm the deletion, so it is not tried again at once.
            _silences = 0;
            await DeleteAsync(cancellationToken).ConfigureAwait(false);
        }

        try
        {
            var consumer = await ServerErrors.GetOrCreateAsync(
                () => link.JetStream.GetConsumerAsync(link.Names.Stream, name, cancellationToken),
                () => link.JetStream.CreateConsumerAsync(link.Names.Stream, SettingsAfter(after), cancellationToken))
                .ConfigureAwait(false);
            _silences = 0;
            return consumer;
        }
        catch (Exception exception) when (ServerErrors.IsLeaderless(exception) && !cancellationToken.IsCancellationRequested)
        {
            _silences++;
            throw;
        }
    }

    public async Task DeleteAsync(CancellationToken cancellationToken)
    {
        try
        {
            await link.JetStream.DeleteConsumerAsync(link.Names.Stream, name, cancellationToken).ConfigureAwait(false);
        }
        catch (NatsJSApiException missing) when (missing.Error.Code == 404)
        {
            // It went with the stream.
        }
    }

    private ConsumerConfig SettingsAfter(ulong sequence) => new(name)
    {
        DeliverPolicy = ConsumerConfigDeliverPolicy.ByStartSequence,
        OptStartSeq = sequence + 1,
        AckPolicy = ConsumerConfigAckPolicy.Explicit,
        AckWait = AcknowledgementWait,
        MaxAckPending = MostUnacknowledged,
    };
}
