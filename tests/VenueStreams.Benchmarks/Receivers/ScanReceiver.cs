using System.Net.WebSockets;
using System.Text.Json;

namespace VenueStreams.Benchmarks;

/// <summary>A bare ClientWebSocket, with Utf8JsonReader stepping over every token and reading none.</summary>
internal sealed class ScanReceiver : Receiver
{
    private readonly ClientWebSocket _socket = new();
    private Task _reading = Task.CompletedTask;

    public override string Name => "scan";

    public override async Task ConnectAsync(ServerProcess server)
    {
        await _socket.ConnectAsync(server.SocketUrl(Name), default);
        _reading = ReadAsync();
    }

    public override async ValueTask DisposeAsync()
    {
        _socket.Dispose();
        await _reading.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await base.DisposeAsync();
    }

    private static void Scan(ReadOnlySpan<byte> message)
    {
        var reader = new Utf8JsonReader(message);
        while (reader.Read())
        {
        }
    }

    private async Task ReadAsync()
    {
        var buffer = new byte[1024 * 1024];
        for (var length = 0; ;)
        {
            var part = await _socket.ReceiveAsync(buffer.AsMemory(length), default);
            length += part.Count;
            if (part.EndOfMessage)
            {
                Scan(buffer.AsSpan(0, length));
                Deliver(0);
                length = 0;
            }
        }
    }
}
