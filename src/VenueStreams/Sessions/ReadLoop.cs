using System.Net.WebSockets;
using System.Text;
using VenueStreams.Adapters;
using VenueStreams.Transport;

namespace VenueStreams.Sessions;

/// <summary>Moves messages from the socket into the feed. Events are handed on whenever the socket has nothing more, so a lone one never waits.</summary>
internal sealed class ReadLoop(SessionParts parts, SocketLink link)
{
    private const int ExcerptBytes = 4096;

    private volatile bool _isWaiting = true;
    private volatile bool _isPaused;
    private bool _heard;
    private bool _wasPaused;
    private DateTimeOffset _drainedAt = parts.Time.GetUtcNow();

    /// <summary>The last moment at which nothing waited in the socket. Read it under the session's lock.</summary>
    public DateTimeOffset DrainedAt => _isWaiting ? parts.Time.GetUtcNow() : _drainedAt;

    /// <summary>What has happened since the last call. Call it under the session's lock.</summary>
    public (bool Heard, bool Paused) TakeActivity()
    {
        var activity = (_heard, _wasPaused || _isPaused);
        (_heard, _wasPaused) = (false, _isPaused);
        return activity;
    }

    /// <summary>Ends only by an exception, which says why.</summary>
    public async Task RunAsync(CancellationToken cancellationToken)
    {
        var waited = true;
        while (true)
        {
            var receiving = link.ReceiveAsync();
            ValueWebSocketReceiveResult part;
            if (receiving.IsCompleted)
            {
                part = await receiving.ConfigureAwait(false);
            }
            else
            {
                Flush();
                _isWaiting = waited = true;
                part = await receiving.ConfigureAwait(false);
            }

            if (!link.Accept(part))
            {
                continue;
            }

            Read(waited);
            waited = false;
            if (parts.Queue.IsFull)
            {
                await PauseAsync(cancellationToken).ConfigureAwait(false);
            }
        }
    }

    private void Read(bool waited)
    {
        var (feed, now) = (parts.Feed, parts.Time.GetUtcNow());
        var message = link.Message;
        if (message.Length > parts.Options.MaximumMessageBytes)
        {
            parts.Apply(new(InputKind.Oversized, now) { Text = Encoding.UTF8.GetString(message[..Math.Min(ExcerptBytes, message.Length)]) });
            throw new LinkException("a message was larger than MaximumMessageBytes");
        }

        lock (feed.Gate)
        {
            (_heard, _isWaiting, _drainedAt) = (true, false, waited ? now : _drainedAt);
            feed.ReadFrame(message, now, _drainedAt);
            if (feed.IsBatchFull)
            {
                feed.Flush();
            }
        }
    }

    private void Flush()
    {
        lock (parts.Feed.Gate)
        {
            parts.Feed.Flush();
        }
    }

    private async Task PauseAsync(CancellationToken cancellationToken)
    {
        lock (parts.Feed.Gate)
        {
            parts.Feed.Flush();
            _isPaused = _wasPaused = true;
        }

        await parts.Queue.WaitForRoomAsync(cancellationToken).ConfigureAwait(false);
        _isPaused = false;
    }
}
