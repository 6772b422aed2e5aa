using System.Buffers;
using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;
using System.Net.WebSockets;
using System.Text;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;

namespace VenueStreams.Tests.Support;

/// <summary>A loopback server that does what no sane venue would. Each request, socket or REST, is given to the script.</summary>
internal sealed class ScriptedServer : IAsyncDisposable
{
    private readonly CancellationTokenSource _stop = new();
    private WebApplication _application;
    private int _requests;

    public Uri RestUrl { get; private set; }

    public Uri SocketUrl => new($"ws://{RestUrl.Authority}");

    public int Requests => Volatile.Read(ref _requests);

    public ConcurrentQueue<string> Received { get; } = [];

    public static async Task<ScriptedServer> StartAsync(Func<Peer, Task> script)
    {
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel => kestrel.Listen(IPAddress.Loopback, 0));
        var server = new ScriptedServer { _application = builder.Build() };
        server._application.UseWebSockets();
        server._application.Run(async http =>
        {
            Interlocked.Increment(ref server._requests);
            using var ended = CancellationTokenSource.CreateLinkedTokenSource(server._stop.Token, http.RequestAborted);
            await script(new(http, server.Received, ended.Token));
        });
        await server._application.StartAsync();
        server.RestUrl = new(server._application.Urls.Single());
        return server;
    }

    /// <summary>Accepts each socket, sends the frames, and then ignores it.</summary>
    public static Task<ScriptedServer> SendingAsync(IEnumerable<string> frames) => StartAsync(async peer =>
    {
        await peer.FloodAsync(frames);
        await peer.HangAsync();
    });

    /// <summary>A port on which nothing listens, for as long as the socket is kept.</summary>
    public static Socket ReservePort()
    {
        var socket = new Socket(SocketType.Stream, ProtocolType.Tcp);
        socket.Bind(new IPEndPoint(IPAddress.Loopback, 0));
        return socket;
    }

    public T Point<T>(T options)
        where T : VenueOptions
    {
        options.PointedAt(SocketUrl, RestUrl).CatchUp = false;
        return options;
    }

    public async ValueTask DisposeAsync()
    {
        await _stop.CancelAsync();
        await _application.DisposeAsync();
        _stop.Dispose();
    }
}

internal sealed class Peer(HttpContext http, ConcurrentQueue<string> received, CancellationToken ended)
{
    private WebSocket _socket;

    public HttpContext Http => http;

    public async Task AcceptAsync() => _socket = await http.WebSockets.AcceptWebSocketAsync();

    public Task SendAsync(string text) => SendAsync(Encoding.UTF8.GetBytes(text), true);

    public async Task SendAsync(ReadOnlyMemory<byte> bytes, bool isLast) => await _socket.SendAsync(bytes, WebSocketMessageType.Text, isLast, ended);

    public async Task SendAllAsync(IEnumerable<string> frames)
    {
        foreach (var frame in frames)
        {
            await SendAsync(frame);
        }
    }

    /// <summary>Takes over the connection and writes many frames at a time, since a write for each would be most of a test's time.</summary>
    public async Task FloodAsync(IEnumerable<string> frames)
    {
        http.Response.Headers.Upgrade = "websocket";
        http.Response.Headers.SecWebSocketAccept = WireFormat.AcceptKey(http.Request.Headers.SecWebSocketKey);
        var stream = await http.Features.Get<IHttpUpgradeFeature>().UpgradeAsync();
        var buffer = new ArrayBufferWriter<byte>();
        foreach (var chunk in frames.Chunk(500))
        {
            buffer.ResetWrittenCount();
            Array.ForEach(chunk, frame => WireFormat.AppendText(buffer, frame));
            await stream.WriteAsync(buffer.WrittenMemory, ended);
        }
    }

    public async Task<string> ReceiveAsync()
    {
        var buffer = new byte[8192];
        var text = Encoding.UTF8.GetString(buffer, 0, (await _socket.ReceiveAsync(buffer, ended)).Count);
        received.Enqueue(text);
        return text;
    }

    public Task CloseAsync(string reason) => _socket.CloseOutputAsync(WebSocketCloseStatus.PolicyViolation, reason, ended);

    public Task HangAsync() => Task.Delay(Timeout.Infinite, ended);
}
