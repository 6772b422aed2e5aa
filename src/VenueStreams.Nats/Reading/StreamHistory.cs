using System.Runtime.CompilerServices;
using NATS.Client.Core;
using NATS.Client.JetStream;
using NATS.Client.JetStream.Models;

namespace VenueStreams.Nats;

/// <summary>Reads the stream from its start, in bulk, without moving any durable consumer.</summary>
internal static class StreamHistory
{
    // Below the client's buffer of 1,024 messages, past which it drops them.
    private const int BatchSize = 500;

    /// <summary>The messages that the stream still has, up to <paramref name="last"/>. It throws rather than skip one that was lost on the way.</summary>
    public static async IAsyncEnumerable<INatsJSMsg<byte[]>> ReadAsync(
        JetStreamLink link, ulong last, [EnumeratorCancellation] CancellationToken cancellationToken)
    {
        var settings = new ConsumerConfig
        {
            AckPolicy = ConsumerConfigAckPolicy.None,
            InactiveThreshold = TimeSpan.FromSeconds(30),
            MemStorage = true,
            NumReplicas = 1,
        };
        var consumer = await link.JetStream.CreateConsumerAsync(link.Names.Stream, settings, cancellationToken)
            .ConfigureAwait(false);
        var batchSize = DurableConsumer.LimitBatch(consumer, BatchSize);
        var received = 0UL;
        while (consumer.Info.NumPending > 0 && consumer.Info.Delivered.StreamSeq < last)
        {
            var batch = consumer.FetchNoWaitAsync(
                new() { MaxMsgs = batchSize }, NatsRawSerializer<byte[]>.Default, cancellationToken);
            await foreach (var message in batch.ConfigureAwait(false))
            {
                EnsureNoneLost(message.Metadata?.Sequence.Consumer, ++received);
                if (MessageDecoder.PlaceOf(message).Sequence <= last)
                {
                    yield return message;
                }
            }

            await consumer.RefreshAsync(cancellationToken).ConfigureAwait(false);
            EnsureNoneLost(consumer.Info.Delivered.ConsumerSeq, received);
        }

        await link.JetStream.DeleteConsumerAsync(link.Names.Stream, consumer.Info.Name, cancellationToken)
            .ConfigureAwait(false);
    }

    private static void EnsureNoneLost(ulong? sent, ulong received)
    {
        if (sent != received)
        {
            throw new NatsJSException("A message was lost while the state was being rebuilt.");
        }
    }
}
