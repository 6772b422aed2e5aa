using System.Collections.Concurrent;
using System.Net.Sockets;
using Microsoft.Extensions.Logging;

namespace VenueStreams.Tests.Support;

public sealed class EveryVenue() : TheoryData<string>(Venues.Names);

/// <summary>Keeps the log at every level, with exceptions and structured values.</summary>
internal sealed class CapturedLog : ILoggerFactory, ILogger
{
    public ConcurrentQueue<string> Lines { get; } = [];

    public void Log<TState>(LogLevel logLevel, EventId eventId, TState state, Exception exception, Func<TState, Exception, string> formatter) =>
        Lines.Enqueue($"{formatter(state, exception)} {exception} {string.Join(' ', state as IEnumerable<KeyValuePair<string, object>> ?? [])}");

    public bool IsEnabled(LogLevel logLevel) => true;

    public IDisposable BeginScope<TState>(TState state) => null;

    public ILogger CreateLogger(string categoryName) => this;

    public void AddProvider(ILoggerProvider provider) => throw new NotSupportedException();

    public void Dispose() => Lines.Clear();
}

/// <summary>Sees the client's side of the network: every request, and how many TCP connections it holds.</summary>
internal sealed class WatchingHandler : DelegatingHandler
{
    private readonly Lock _gate = new();
    private readonly List<Socket> _sockets = [];

    public WatchingHandler() => InnerHandler = new SocketsHttpHandler
    {
        UseProxy = false,
        ConnectCallback = (context, _) =>
        {
            var socket = new Socket(SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
            socket.Connect(context.DnsEndPoint);
            lock (_gate)
            {
                _sockets.RemoveAll(old => old.SafeHandle.IsClosed || !old.Connected);
                _sockets.Add(socket);
                MostSockets = Math.Max(MostSockets, _sockets.Count);
            }

            return new(new NetworkStream(socket, ownsSocket: true));
        },
    };

    public ConcurrentQueue<HttpRequestMessage> Requests { get; } = [];

    public int MostSockets { get; private set; }

    public int Count(string path) => Requests.Count(request => request.RequestUri.AbsolutePath.Contains(path, StringComparison.Ordinal));

    protected override Task<HttpResponseMessage> SendAsync(HttpRequestMessage request, CancellationToken cancellationToken)
    {
        Requests.Enqueue(request);
        return base.SendAsync(request, cancellationToken);
    }
}
