using System.Globalization;
using NATS.Client.Core;
using NATS.Client.JetStream;

namespace VenueStreams.Nats;

/// <summary>Stores messages in their order, with many in flight.</summary>
/// <remarks>
/// Messages go out in chains. Each but the first names the one before it, and the server stores it only straight
/// after that one. When a message is lost, as to a leader that has gone, the rest of its chain is therefore refused
/// and cannot overtake it. What is not stored forms the next chain. Another publisher's message breaks a chain too,
/// which costs a round trip, so chains are kept about as long as those that have lately held.
/// <para>
/// A cluster is never asked to refuse: that can leave a replicated stream without a leader for good, and any stream
/// there can be given replicas at any moment. So it gets one message at a time, or an <see cref="UnorderedFlight"/>.
/// </para>
/// </remarks>
internal sealed class ChainWriter(JetStreamLink link, bool allowsReordering)
{
    public const int LongestChain = 4_096;

    private const int ShortestChain = 32;
    private const int ChainsInAttempt = 64;
    private const int MostBytesInFlight = 4 << 20;

    private volatile int _chainLength = LongestChain;
    private ulong _lastSequence;
    private int _rollbacks;

    /// <summary>How often the server has stored a message at a sequence that it had acknowledged before.</summary>
    public int Rollbacks => Volatile.Read(ref _rollbacks);

    private int LargestMessage => link.Settings.MaxMsgSize is > 0 and var limit
        ? Math.Min(limit, link.LargestPayload)
        : link.LargestPayload;

    /// <summary>Call it when a rollback has been found in another way, so that it is not counted too.</summary>
    public void ForgetSequences() => Volatile.Write(ref _lastSequence, 0);

    public async Task WriteAsync(List<OutgoingMessage> messages, CancellationToken cancellationToken)
    {
        var first = 0;
        while (first < messages.Count)
        {
            await link.RetryAsync(token => SendChainsAsync(messages, first, token), cancellationToken)
                .ConfigureAwait(false);
            while (first < messages.Count && messages[first].IsStored)
            {
                first++;
            }
        }
    }

    /// <summary>Chains share a subscription, since a cluster's are short. It returns now and then, which resets the backoff.</summary>
    private async ValueTask<bool> SendChainsAsync(
        List<OutgoingMessage> messages, int first, CancellationToken cancellationToken)
    {
        // Not the connection's NewInbox: those share one subscription, which knows no wildcards.
        var inbox = $"{link.Connection.Opts.InboxPrefix}.{Guid.NewGuid():N}";
        var options = new NatsSubOpts { ChannelOpts = new() { Capacity = LongestChain }, ThrowIfNoResponders = false };
        var answers = await link.Connection
            .SubscribeCoreAsync(inbox + ".*", null, NatsRawSerializer<byte[]>.Default, options, cancellationToken)
            .ConfigureAwait(false);
        await using var subscription = answers.ConfigureAwait(false);
        for (var chains = 0; chains < ChainsInAttempt; chains++)
        {
            first = messages.FindIndex(first, message => !message.IsStored);
            if (first < 0 || !await SendChainAsync(messages, first, answers, inbox, cancellationToken).ConfigureAwait(false))
            {
                break;
            }
        }

        return true;
    }

    /// <summary>
    /// Only the first message's failure is acted on. Any other may be a consequence of it, and comes first in its turn.
    /// False when answers may still be on their way.
    /// </summary>
    private async ValueTask<bool> SendChainAsync(
        List<OutgoingMessage> messages, int first, INatsSub<byte[]> answers, string inbox, CancellationToken cancellationToken)
    {
        if (messages[first] is { IsStandIn: false } large && large.SizeAfter(null) > link.LargestPayload)
        {
            messages[first] = StandIn(large, "the server's max_payload");
        }

        var acknowledged = Volatile.Read(ref _lastSequence);
        var chain = await SendAsync(messages, first, inbox, cancellationToken).ConfigureAwait(false);
        try
        {
            await ReceiveAsync(chain, answers, inbox, cancellationToken).ConfigureAwait(false);
        }
        catch (NatsJSApiException refusal)
            when (refusal.Error.ErrCode == ServerErrors.MessageTooLarge && !chain[0].IsStandIn)
        {
            messages[first] = StandIn(chain[0], "the stream's max_msg_size");
            return false;
        }
        finally
        {
            NoteSequences(chain, acknowledged);
        }

        await KeyClashes.SettleAsync(link, chain, cancellationToken).ConfigureAwait(false);
        var held = chain.Count(message => message.IsStored);
        var wanted = held < chain.Count ? held : Math.Max(_chainLength, held * 2);
        _chainLength = Math.Clamp(wanted, ShortestChain, LongestChain);
        return true;
    }

    /// <summary>The chain was sent after <paramref name="acknowledged"/> was, so what it added must lie beyond that.</summary>
    private void NoteSequences(List<OutgoingMessage> chain, ulong acknowledged)
    {
        if (chain.Exists(message => message.AddedAt <= acknowledged))
        {
            Interlocked.Increment(ref _rollbacks);
        }

        if (chain.Max(message => message.AddedAt) is { } last)
        {
            Volatile.Write(ref _lastSequence, last);
        }
    }

    private OutgoingMessage StandIn(OutgoingMessage large, string limit)
    {
        var standIn = large.ToGap(limit);
        link.Logger.EventTooLarge(((Gap)standIn.Event).Reason);
        return standIn;
    }

    private async ValueTask<List<OutgoingMessage>> SendAsync(
        List<OutgoingMessage> messages, int first, string inbox, CancellationToken cancellationToken)
    {
        var chain = new List<OutgoingMessage>();
        var largest = LargestMessage;
        var namesPrevious = !link.IsInCluster;
        var flight = allowsReordering ? new UnorderedFlight() : null;
        var bytes = 0;
        OutgoingMessage? previous = null;
        foreach (var message in messages.Skip(first).Where(message => !message.IsStored).Take(_chainLength))
        {
            // What may be too large goes alone: it then has the fewest headers, and its gap can take its place.
            var size = message.SizeAfter(previous);
            var mayFollow = namesPrevious || flight?.TryAdd(message.Event) == true;
            if (previous is not null && (!mayFollow || size > largest || bytes > MostBytesInFlight))
            {
                break;
            }

            var headers = new NatsHeaders { ["Nats-Msg-Id"] = message.Id };
            if (previous is not null && namesPrevious)
            {
                headers["Nats-Expected-Last-Msg-Id"] = previous.Id;
            }

            await link.Connection.PublishAsync(
                link.Names.Subject(message.Event),
                message.Body,
                headers,
                string.Create(CultureInfo.InvariantCulture, $"{inbox}.{chain.Count}"),
                NatsRawSerializer<byte[]>.Default,
                cancellationToken: cancellationToken).ConfigureAwait(false);
            chain.Add(message);
            bytes += size;
            previous = message;
            if (size > largest)
            {
                break;
            }
        }

        return chain;
    }

    private async Task ReceiveAsync(
        List<OutgoingMessage> chain, INatsSub<byte[]> answers, string inbox, CancellationToken cancellationToken)
    {
        for (var awaited = chain.Count; awaited > 0; awaited--)
        {
            if (!answers.Msgs.TryRead(out var answer))
            {
                answer = await WaitAsync(answers, cancellationToken).ConfigureAwait(false);
            }

            var index = int.Parse(answer.Subject.AsSpan(inbox.Length + 1), CultureInfo.InvariantCulture);
            if (Acknowledgement.FailureOf(answer, out var acknowledgement) is not { } failure)
            {
                chain[index].Take(acknowledgement!);
            }
            else if (index == 0)
            {
                throw failure;
            }
        }
    }

    /// <summary>The deadline is for a silence, so a slow link can take as long as it needs for a chain.</summary>
    private async Task<NatsMsg<byte[]>> WaitAsync(INatsSub<byte[]> answers, CancellationToken cancellationToken)
    {
        var hasAnswer = await answers.Msgs.WaitToReadAsync(cancellationToken).AsTask()
            .WaitAsync(link.Connection.Opts.RequestTimeout, cancellationToken).ConfigureAwait(false);
        return hasAnswer && answers.Msgs.TryRead(out var answer)
            ? answer
            : throw new NatsJSException("The answers ended early.");
    }
}
