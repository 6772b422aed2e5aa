using System.Net.WebSockets;
using System.Runtime.InteropServices;
using System.Text;
using VenueStreams.Delivery;
using VenueStreams.Time;
using VenueStreams.Transport;

namespace VenueStreams.Sessions;

/// <summary>
/// Moves messages from the socket into the feed. Whenever the socket has nothing more, what has arrived is read at once, so a
/// lone message never waits. In a burst, another thread fills the next buffer meanwhile, and parses as much
/// of it as it has time for.
/// </summary>
internal sealed class ReadLoop(SessionParts parts, SocketLink link)
{
    private const int BurstBytes = 96 * 1024;
    private const int ExcerptBytes = 4096;

    private volatile bool _isWaiting = true;
    private volatile bool _isPaused;
    private volatile bool _isReadingBurst;
    private bool _heard;
    private bool _wasPaused;
    private bool _isBehind;
    private Moment _drainedAt = parts.Clock.Moment;

    /// <summary>The last moment at which nothing waited in the socket. Read it under the session's lock.</summary>
    public Moment DrainedAt(Moment now) => _isWaiting ? now : _drainedAt;

    /// <summary>What has happened since the last call. Call it under the session's lock.</summary>
    public SocketActivity TakeActivity()
    {
        var activity = new SocketActivity(_heard, _wasPaused || _isPaused);
        _heard = false;
        _wasPaused = _isPaused;
        return activity;
    }

    /// <summary>Ends only by an exception, which says why. Every whole message has been read by then.</summary>
    public async Task RunAsync(CancellationToken cancellationToken)
    {
        var (filling, full) = (new MessageBuffer(), new MessageBuffer());
        try
        {
            var pending = Fill(filling);
            while (true)
            {
                if (pending is null)
                {
                    // Reading stays on this thread, whose core has the state in its cache.
                    (filling, full) = (full, filling);
                    filling.Reset();
                    _isReadingBurst = true;
                    var fillingAside = Task.Run(() => FillAndParse(filling), CancellationToken.None);
                    Read(full);
                    _isReadingBurst = false;
                    pending = await fillingAside.ConfigureAwait(false);
                    await PauseIfFullAsync(cancellationToken).ConfigureAwait(false);
                }
                else
                {
                    Read(filling);
                    await PauseIfFullAsync(cancellationToken).ConfigureAwait(false);
                    _isWaiting = !pending.Value.IsCompleted;
                    SetBehind(_isBehind && !_isWaiting);
                    Accept(await pending.Value.ConfigureAwait(false), filling);
                    pending = Fill(filling);
                }
            }
        }
        finally
        {
            Read(filling);
            if (filling.Unfinished.Length > parts.Options.MaximumMessageBytes)
            {
                var excerpt = Encoding.UTF8.GetString(filling.Unfinished[..Math.Min(ExcerptBytes, filling.Unfinished.Length)]);
                parts.Tell((feed, now) => feed.OnOversized(excerpt, now));
            }
        }
    }

    private ValueTask<ValueWebSocketReceiveResult>? FillAndParse(MessageBuffer buffer)
    {
        var pending = Fill(buffer);
        var parser = parts.Feed.Parser;
        var frames = buffer.Whole;
        for (var index = 0; index < frames.Count && _isReadingBurst; index++)
        {
            buffer.Parsed.Add(parser.Parse(frames[index]));
        }

        return pending;
    }

    /// <summary>Takes what the socket has without waiting. Returns the receive that would have to wait, or null when the buffer is full.</summary>
    private ValueTask<ValueWebSocketReceiveResult>? Fill(MessageBuffer buffer)
    {
        while (buffer is not { WholeBytes: >= BurstBytes, Unfinished.IsEmpty: true })
        {
            var receiving = link.ReceiveAsync(buffer.GetFreeSpace());
            if (!receiving.IsCompleted)
            {
                return receiving;
            }

            Accept(receiving.Result, buffer);
        }

        return null;
    }

    private void Accept(ValueWebSocketReceiveResult part, MessageBuffer buffer)
    {
        link.ThrowIfClosed(part);
        buffer.Advance(part.Count);
        if (buffer.Unfinished.Length > parts.Options.MaximumMessageBytes)
        {
            throw new LinkException("a message was larger than MaximumMessageBytes");
        }

        if (part.EndOfMessage)
        {
            buffer.EndMessage();
        }
    }

    private void Read(MessageBuffer buffer)
    {
        var feed = parts.Feed;
        var frames = buffer.Whole;
        var parsed = CollectionsMarshal.AsSpan(buffer.Parsed);
        lock (feed.Gate)
        {
            var now = parts.Clock.Now;
            _heard |= frames.Count > 0;
            _drainedAt = DrainedAt(now.Moment);
            _isWaiting = false;
            var arrival = new Arrival(now, Origin.Live, _drainedAt);
            for (var index = 0; index < frames.Count; index++)
            {
                feed.ReadFrame(frames[index], arrival, index < parsed.Length ? parsed[index] : null);
            }

            feed.Flush();
        }

        buffer.DropWholeMessages();
    }

    private async ValueTask PauseIfFullAsync(CancellationToken cancellationToken)
    {
        if (!parts.Queue.IsFullFor(parts.Feed.Share))
        {
            return;
        }

        lock (parts.Feed.Gate)
        {
            _isPaused = _wasPaused = true;
        }

        await parts.Queue.WaitForRoomAsync(parts.Feed.Share, () => SetBehind(true), cancellationToken).ConfigureAwait(false);
        _isPaused = false;
    }

    private void SetBehind(bool isBehind)
    {
        if (isBehind != _isBehind)
        {
            _isBehind = isBehind;
            ReportBehind(isBehind);
        }
    }

    private void ReportBehind(bool isBehind) => parts.Tell((feed, now) => feed.SetBehind(isBehind, now));
}
