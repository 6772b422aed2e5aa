using System.Buffers;
using System.Net.WebSockets;
using System.Text;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;

namespace VenueStreams.Testing;

/// <summary>Takes a WebSocket from its handshake to its end, and moves bytes between it and its <see cref="Connection"/>.</summary>
internal sealed class SocketEndpoint(SimulatorContext context, SocketProtocol protocol)
{
    private const int MaxMessageBytes = 1024 * 1024;
    private static readonly TimeSpan TickInterval = TimeSpan.FromMilliseconds(20);
    private static readonly TimeSpan CloseDeadline = TimeSpan.FromSeconds(10);

    public async Task ServeAsync(HttpContext http, VenueRequest request, CancellationToken aborted)
    {
        RefuseWhenOffline();
        if (context.Read(context.Faults.TakeHandshakeHang))
        {
            await Task.Delay(Timeout.Infinite, aborted);
        }

        protocol.Admit(request);
        var connection = new Connection(context, (SilenceableStream)http.Features.GetRequiredFeature<IHttpUpgradeFeature>());
        try
        {
            // Registered before the reply goes out, so that a client that has connected misses no frame and no fault.
            lock (context.Gate)
            {
                RefuseWhenOffline();
                context.Connections.Add(connection);
                protocol.Opened(connection, request);
                context.Connections.SignalChange();
            }

            using var socket = await http.WebSockets.AcceptWebSocketAsync(protocol.AcceptOptions);
            await PumpAsync(http, socket, connection, aborted);
        }
        finally
        {
            context.Read(() => connection.Break(DisconnectKind.Reset));
        }
    }

    private static async Task SendAsync(WebSocket socket, Connection connection, CancellationToken cancellationToken)
    {
        await foreach (var message in connection.ReadQueueAsync(cancellationToken))
        {
            var start = 0;
            foreach (var end in message.SplitAt)
            {
                await socket.SendAsync(message.Bytes.AsMemory(start..end), WebSocketMessageType.Text, endOfMessage: false, cancellationToken);
                start = end;
            }

            await socket.SendAsync(message.Bytes.AsMemory(start), WebSocketMessageType.Text, endOfMessage: true, cancellationToken);
            connection.Sent(message);
        }

        if (await connection.Cut == DisconnectKind.Close)
        {
            var status = socket.CloseStatus is null ? WebSocketCloseStatus.EndpointUnavailable : WebSocketCloseStatus.NormalClosure;
            await socket.CloseOutputAsync(status, connection.CloseReason, cancellationToken);
        }
    }

    private void RefuseWhenOffline()
    {
        if (context.Faults.Offline)
        {
            context.Faults.Count();
            throw new RefusalException(503, "The venue is offline.");
        }
    }

    private async Task PumpAsync(HttpContext http, WebSocket socket, Connection connection, CancellationToken aborted)
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(aborted);
        var receiving = ReceiveAsync(socket, connection, stop.Token);
        var transfers = Task.WhenAll(receiving, SendAsync(socket, connection, stop.Token));
        var ticking = TickAsync(connection, stop.Token);

        await Task.WhenAny(receiving, connection.Cut);
        if (connection.IsSilent)
        {
            // A dead link does not answer a close frame either: it lasts until one side drops it.
            await Task.WhenAny(connection.Cut.WaitAsync(aborted));
        }

        var answersClose = receiving.IsCompletedSuccessfully && !connection.IsSilent;
        context.Read(() => connection.Break(answersClose ? DisconnectKind.Close : DisconnectKind.Reset));
        if (await connection.Cut == DisconnectKind.Close)
        {
            await transfers.WaitAsync(CloseDeadline, aborted).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }

        if (await connection.Cut == DisconnectKind.Reset || !transfers.IsCompletedSuccessfully)
        {
            http.Abort();
        }

        await stop.CancelAsync();
        await Task.WhenAll(transfers, ticking).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    private async Task ReceiveAsync(WebSocket socket, Connection connection, CancellationToken cancellationToken)
    {
        var message = new ArrayBufferWriter<byte>();
        while (message.WrittenCount <= MaxMessageBytes)
        {
            var part = await socket.ReceiveAsync(message.GetMemory(4096), cancellationToken);
            if (part.MessageType == WebSocketMessageType.Close)
            {
                return;
            }

            message.Advance(part.Count);
            if (part.EndOfMessage)
            {
                var text = Encoding.UTF8.GetString(message.WrittenSpan);
                message.ResetWrittenCount();
                lock (context.Gate)
                {
                    if (connection.IsHealthy)
                    {
                        protocol.Receive(connection, text);
                        context.Connections.SignalChange();
                    }
                }
            }
        }

        context.Read(() => connection.Break(DisconnectKind.Close, "A message was larger than 1 MiB."));
    }

    private async Task TickAsync(Connection connection, CancellationToken cancellationToken)
    {
        using var timer = new PeriodicTimer(TickInterval);
        while (await timer.WaitForNextTickAsync(cancellationToken))
        {
            lock (context.Gate)
            {
                if (connection.IsHealthy)
                {
                    protocol.Tick(connection);
                }
            }
        }
    }
}
