using System.Buffers;
using System.Net;
using System.Net.WebSockets;
using System.Text;

namespace VenueStreams.Transport;

/// <summary>Why a connection could not be opened, or ended. The message may still hold secrets.</summary>
internal sealed class LinkException(string message, HttpStatusCode? status = null, TimeSpan? retryAfter = null) : Exception(message)
{
    public HttpStatusCode? Status => status;

    public TimeSpan? RetryAfter => retryAfter;
}

/// <summary>One WebSocket, which assembles messages in a pooled buffer. One task receives and one sends.</summary>
internal sealed class SocketLink : IDisposable
{
    private const int UsualBufferBytes = 16 * 1024;

    private readonly ClientWebSocket _socket = new();
    private readonly VenueOptions _options;
    private byte[] _buffer = new byte[UsualBufferBytes];
    private int _length;
    private bool _isComplete;

    public SocketLink(VenueOptions options, bool protocolPings)
    {
        _options = options;
        _socket.Options.CollectHttpResponseDetails = true;
        _socket.Options.KeepAliveInterval = protocolPings ? options.HeartbeatInterval : TimeSpan.Zero;
        _socket.Options.KeepAliveTimeout = protocolPings ? options.DeadSocketTimeout - options.HeartbeatInterval : Timeout.InfiniteTimeSpan;
    }

    /// <summary>The last whole message. It is valid until the next receive.</summary>
    public ReadOnlySpan<byte> Message => _buffer.AsSpan(0, _length);

    public async Task ConnectAsync(Uri url, HttpMessageInvoker http, VenueClock clock, TimeProvider time, CancellationToken cancellationToken)
    {
        var sentAt = time.GetUtcNow();
        try
        {
            await _socket.ConnectAsync(url, http, cancellationToken).ConfigureAwait(false);
            ObserveDate();
        }
        catch (WebSocketException) when (_socket.HttpStatusCode is not (0 or HttpStatusCode.SwitchingProtocols))
        {
            ObserveDate();
            throw new LinkException(
                FormattableString.Invariant($"the handshake got HTTP {(int)_socket.HttpStatusCode}"),
                _socket.HttpStatusCode,
                Backoff.RetryAfter(Header("Retry-After"), clock.Now));
        }

        string? Header(string name) => _socket.HttpResponseHeaders?.GetValueOrDefault(name)?.FirstOrDefault();

        void ObserveDate()
        {
            if (DateTimeOffset.TryParse(Header("Date"), System.Globalization.CultureInfo.InvariantCulture, out var date))
            {
                clock.Observe(date, VenueClock.DateHeaderResolution, sentAt);
            }
        }
    }

    /// <summary>Starts to receive a part of a message, to be passed to <see cref="Accept"/>. Disposal ends it: a token would cost on every call.</summary>
    public ValueTask<ValueWebSocketReceiveResult> ReceiveAsync()
    {
        if (_isComplete)
        {
            (_isComplete, _length) = (false, 0);
            if (_buffer.Length > UsualBufferBytes)
            {
                Replace(new byte[UsualBufferBytes]);
            }
        }
        else if (_length == _buffer.Length)
        {
            Replace(ArrayPool<byte>.Shared.Rent((int)Math.Min(2L * _length, _options.MaximumMessageBytes + 1L)));
        }

        return _socket.ReceiveAsync(_buffer.AsMemory(_length), CancellationToken.None);
    }

    /// <summary>True when <see cref="Message"/> is whole, or has grown past the limit.</summary>
    public bool Accept(ValueWebSocketReceiveResult part)
    {
        if (part.MessageType == WebSocketMessageType.Close)
        {
            throw new LinkException(FormattableString.Invariant(
                $"the venue closed the connection ({(int?)_socket.CloseStatus} {_socket.CloseStatusDescription})"));
        }

        _length += part.Count;
        return _isComplete = part.EndOfMessage || _length > _options.MaximumMessageBytes;
    }

    public Task SendAsync(string text, CancellationToken cancellationToken) =>
        _socket.SendAsync(Encoding.UTF8.GetBytes(text), WebSocketMessageType.Text, endOfMessage: true, cancellationToken);

    /// <summary>Says goodbye if the socket still takes it. It does not wait for an answer.</summary>
    public async Task CloseAsync(TimeProvider time)
    {
        using var deadline = new CancellationTokenSource(_options.CloseTimeout, time);
        if (_socket.State is WebSocketState.Open or WebSocketState.CloseReceived)
        {
            await SendCloseAsync().ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }

        async Task SendCloseAsync() => await _socket.CloseOutputAsync(WebSocketCloseStatus.NormalClosure, null, deadline.Token).ConfigureAwait(false);
    }

    // A rented buffer is left to the collector here, because a receive may still be writing to it.
    public void Dispose()
    {
        _socket.Abort();
        _socket.Dispose();
    }

    private void Replace(byte[] buffer)
    {
        Message.CopyTo(buffer);
        if (_buffer.Length > UsualBufferBytes)
        {
            ArrayPool<byte>.Shared.Return(_buffer);
        }

        _buffer = buffer;
    }
}
