using System.Diagnostics;
using System.Globalization;
using NATS.Client.Core;
using NATS.Client.JetStream;
using NATS.Client.JetStream.Models;

namespace VenueStreams.Nats;

/// <summary>
/// One reader's way through the stream. Sequence numbers keep the order: one that was passed is a repeat, and one that jumps
/// is a loss, once a new consumer has confirmed it.
/// Any call may fail halfway and be made again. Calls take turns.
/// </summary>
internal sealed class StreamCursor(JetStreamLink link, string name)
{
    private static readonly TimeSpan SaveInterval = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan CheckInterval = TimeSpan.FromSeconds(1);
    private static readonly NatsRawSerializer<byte[]> Raw = NatsRawSerializer<byte[]>.Default;
    private static readonly NatsJSNextOpts Pull = new() { Expires = TimeSpan.FromSeconds(2) };

    private readonly DurableConsumer _durable = new(link, Names.Token(name));
    private readonly string _key = Names.BookmarkKey(name);
    private readonly Queue<INatsJSMsg<byte[]>> _fetched = [];
    private readonly Queue<INatsJSMsg<byte[]>> _unacknowledged = [];
    private INatsJSConsumer? _consumer;
    private INatsJSMsg<byte[]>? _behindGap;
    private Gap? _gap;
    private Bookmark _position;
    private Bookmark _finished;
    private Bookmark _saved;
    private ulong? _rewoundAt;
    private long _savedAt;
    private (int Disconnections, long At) _lastCheck;
    private volatile bool _isCaughtUp;

    public ReaderState State { get; private set; } = new();

    public bool IsCaughtUp => _isCaughtUp;

    /// <summary>The server may have restarted since. Behind a leaf node, no disconnection shows that.</summary>
    private bool IsCheckDue =>
        _lastCheck.Disconnections != link.Disconnections || Stopwatch.GetElapsedTime(_lastCheck.At) >= CheckInterval;

    /// <summary>Finds where this name had got to, and rebuilds the state as of there.</summary>
    public async ValueTask<bool> StartAsync(CancellationToken cancellationToken)
    {
        State = new();
        _gap = null;
        var value = (await link.Bucket.LoadAsync(_key, cancellationToken).ConfigureAwait(false))?.Bytes;
        _position = _finished = _saved = value is null ? default : Bookmark.Parse(value, _key, link.Bucket.Name);
        await CheckStreamAsync(cancellationToken).ConfigureAwait(false);
        var consumer = (await _durable.GetAsync(_position.Sequence, cancellationToken).ConfigureAwait(false)).Info;

        // After a crash the acknowledgements are ahead of the bookmark.
        var last = Math.Max(_position.Sequence, consumer.AckFloor.StreamSeq);
        await foreach (var message in StreamHistory.ReadAsync(link, last, cancellationToken).ConfigureAwait(false))
        {
            if (MessageDecoder.Decode(message) is AccountEvent known)
            {
                State.Apply(known);
            }

            if (MessageDecoder.PlaceOf(message) is var place && place.Sequence > _position.Sequence)
            {
                SkipTo(place.Sequence - 1, place.StoredAt);
                _position = place;
            }
        }

        SkipTo(last, null);
        State.MoveTo(_position.Sequence);
        return _isCaughtUp = HasNothingMore(consumer);
    }

    /// <summary>Declares everything given so far finished. The server hears of it with the next call.</summary>
    public void Finish() => _finished = _gap is null ? _position : _finished;

    /// <summary>The next event. Null when there was none for a while, or only one that is stale or a repeat.</summary>
    public async ValueTask<VenueEvent?> NextAsync(CancellationToken cancellationToken)
    {
        if (_gap is null)
        {
            var message = _behindGap ?? await ReceiveAsync(cancellationToken).ConfigureAwait(false);
            _behindGap = null;
            if (message is not null && Take(message) is { } next)
            {
                return next;
            }
        }

        return Interlocked.Exchange(ref _gap, null);
    }

    /// <summary>Adds the events that are here already and follow with no loss in between.</summary>
    public void TakeFetched(List<VenueEvent> events)
    {
        while (_behindGap is null && _fetched.TryPeek(out var message) && !IsJump(message))
        {
            if (Take(_fetched.Dequeue()) is { } next)
            {
                events.Add(next);
            }
        }
    }

    public async ValueTask SaveAsync(CancellationToken cancellationToken)
    {
        await AcknowledgeAsync(cancellationToken).ConfigureAwait(false);
        if (_finished != _saved)
        {
            await link.Bucket.SaveAsync(_key, _finished.ToBytes(), cancellationToken).ConfigureAwait(false);
            _saved = _finished;
            _savedAt = Stopwatch.GetTimestamp();
        }
    }

    private async ValueTask AcknowledgeAsync(CancellationToken cancellationToken)
    {
        // No answer is awaited: if it is lost, the message comes again and is known by its number.
        while (_unacknowledged.TryPeek(out var message)
            && MessageDecoder.PlaceOf(message).Sequence <= _finished.Sequence)
        {
            await _unacknowledged.Dequeue().AckAsync(new AckOpts { DoubleAck = false }, cancellationToken)
                .ConfigureAwait(false);
        }
    }

    private bool IsJump(INatsJSMsg<byte[]> message) =>
        MessageDecoder.PlaceOf(message).Sequence > _position.Sequence + 1;

    private async ValueTask<INatsJSMsg<byte[]>?> ReceiveAsync(CancellationToken cancellationToken)
    {
        // The consumer is kept only while it delivers. After a failure or a silence, the stream is looked at afresh.
        var consumer = Interlocked.Exchange(ref _consumer, null);
        if (consumer is null)
        {
            _consumer = await AttachAsync(cancellationToken).ConfigureAwait(false);
            return null;
        }

        await AcknowledgeAsync(cancellationToken).ConfigureAwait(false);
        if (Stopwatch.GetElapsedTime(_savedAt) >= SaveInterval)
        {
            await SaveAsync(cancellationToken).ConfigureAwait(false);
        }

        if (_fetched.Count == 0)
        {
            await FetchAsync(consumer, cancellationToken).ConfigureAwait(false);

            // After a rollback, the numbers of these messages say nothing about whether they were read.
            if (_fetched.Count > 0 && IsCheckDue && await FindRollbackAsync(cancellationToken).ConfigureAwait(false) is not null)
            {
                _fetched.Clear();
            }
        }

        if (!_fetched.TryDequeue(out var message))
        {
            return null;
        }

        // A jump is believed only from a new consumer: the old one may have forgotten a message that the stream still has.
        if (IsJump(message) && _rewoundAt != _position.Sequence)
        {
            _consumer = await RewindAsync(cancellationToken).ConfigureAwait(false);
            return null;
        }

        _consumer = consumer;
        return message;
    }

    /// <summary>Waits for one message, and then takes those that are known to be behind it in one round trip.</summary>
    private async Task FetchAsync(INatsJSConsumer consumer, CancellationToken cancellationToken)
    {
        if (await consumer.NextAsync(Raw, Pull, cancellationToken).ConfigureAwait(false) is not { } first)
        {
            return;
        }

        _fetched.Enqueue(first);
        var room = DurableConsumer.LimitBatch(consumer, DurableConsumer.MostUnacknowledged - 1);
        if ((int)Math.Min(first.Metadata?.NumPending ?? 0, (ulong)room) is > 0 and var behind)
        {
            var rest =
                consumer.FetchNoWaitAsync(new() { MaxMsgs = behind, Expires = Pull.Expires }, Raw, cancellationToken);
            await foreach (var message in rest.ConfigureAwait(false))
            {
                _fetched.Enqueue(message);
            }
        }
    }

    private async Task<INatsJSConsumer> AttachAsync(CancellationToken cancellationToken)
    {
        // What was on its way may be lost, so the consumer no longer counts as new.
        _rewoundAt = null;
        _unacknowledged.Clear();
        _fetched.Clear();
        await CheckStreamAsync(cancellationToken).ConfigureAwait(false);
        var consumer = await _durable.GetAsync(_position.Sequence, cancellationToken).ConfigureAwait(false);

        // After a purge, nats-server 2.9 never sends an unacknowledged message again, even one that the purge kept.
        // Starting anew also keeps redeliveries from arriving behind later messages.
        if (consumer.Info.Delivered.StreamSeq > _position.Sequence || HasFewerReplicas(consumer.Info))
        {
            consumer = await RewindAsync(cancellationToken).ConfigureAwait(false);
        }

        _isCaughtUp = HasNothingMore(consumer.Info);
        return consumer;
    }

    private async Task<INatsJSConsumer> RewindAsync(CancellationToken cancellationToken)
    {
        _fetched.Clear();
        await SaveAsync(cancellationToken).ConfigureAwait(false);
        await _durable.DeleteAsync(cancellationToken).ConfigureAwait(false);
        var consumer = await _durable.GetAsync(_position.Sequence, cancellationToken).ConfigureAwait(false);
        _rewoundAt = _position.Sequence;
        return consumer;
    }

    /// <summary>Ours name no number, and so follow the stream's.</summary>
    private bool HasFewerReplicas(ConsumerInfo consumer) =>
        consumer.Config.NumReplicas > 0 && consumer.Config.NumReplicas < link.Settings.NumReplicas;

    private bool HasNothingMore(ConsumerInfo consumer) => _gap is null && consumer.NumPending == 0 && consumer.Delivered.StreamSeq <= _position.Sequence;

    private VenueEvent? Take(INatsJSMsg<byte[]> message)
    {
        var place = MessageDecoder.PlaceOf(message);
        if (SkipTo(place.Sequence - 1, place.StoredAt))
        {
            _behindGap = message;
            return null;
        }

        _unacknowledged.Enqueue(message);
        VenueEvent? next = null;
        if (place.Sequence > _position.Sequence)
        {
            _position = place;
            next = MessageDecoder.Decode(message);
            next = next is not AccountEvent known || State.Apply(known) ? next : null;
            State.MoveTo(place.Sequence);
        }

        _isCaughtUp = message.Metadata?.NumPending == 0;
        return next;
    }

    private async Task CheckStreamAsync(CancellationToken cancellationToken)
    {
        if (await FindRollbackAsync(cancellationToken).ConfigureAwait(false) is { } kept)
        {
            await _durable.DeleteAsync(cancellationToken).ConfigureAwait(false);
            Report("The server has lost the stream, or its last messages.", null);
            _position = kept;
        }

        var stream = (await link.GetStreamAsync(cancellationToken).ConfigureAwait(false)).Info.State;
        var firstStoredAt = stream is { Messages: > 0, FirstTs: { } time } ? DateTimeOffset.Parse(time, CultureInfo.InvariantCulture) : (DateTimeOffset?)null;
        SkipTo(Math.Max((ulong)stream.FirstSeq, 1) - 1, firstStoredAt);
        State.MoveTo(_position.Sequence);
    }

    private async ValueTask<Bookmark?> FindRollbackAsync(CancellationToken cancellationToken)
    {
        var check = (link.Disconnections, Stopwatch.GetTimestamp());
        var kept = await Rollback.FindAsync(link, _position, cancellationToken).ConfigureAwait(false);
        _lastCheck = check;
        return kept;
    }

    /// <summary>Gives up on the messages up to <paramref name="sequence"/>, with a gap. False when all of them were read.</summary>
    private bool SkipTo(ulong sequence, DateTimeOffset? until)
    {
        if (sequence <= _position.Sequence)
        {
            return false;
        }

        var lost = FormattableString.Invariant($"Messages {_position.Sequence + 1} to {sequence}");
        Report(
            $"{lost} of {link.Names.Stream} were discarded before this reader saw them, "
            + "or went to another reader of its name.",
            until);
        _position = new(sequence, until ?? _position.StoredAt);
        return true;
    }

    /// <summary>Losses that are found before the first is delivered widen it.</summary>
    private void Report(string reason, DateTimeOffset? until)
    {
        var now = DateTimeOffset.UtcNow;
        _isCaughtUp = false;
        _gap ??= new()
        {
            Venue = NatsReader.Venue,
            Key = FormattableString.Invariant(
                $"{NatsReader.Venue}:gap:{_durable.Name}:{_position.Sequence}:{now.UtcTicks}"),
            ReceivedAt = now,
            Kind = GapKind.Unavailable,
            Scope = GapScope.Account,
            Reason = reason,
            From = _position.StoredAt ?? link.Since,
        };

        // The two ends may be by different clocks.
        var to = until ?? now;
        _gap = _gap with { From = _gap.From < to ? _gap.From : to, To = to };
    }
}
