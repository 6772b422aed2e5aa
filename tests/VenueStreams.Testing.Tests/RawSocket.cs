using System.Net.WebSockets;
using System.Text;
using System.Text.Json;

namespace VenueStreams.Testing.Tests;

/// <summary>A bare WebSocket client whose every wait has a deadline.</summary>
internal sealed class RawSocket : IDisposable
{
    private readonly CancellationTokenSource _deadline = new(TimeSpan.FromSeconds(60));

    public ClientWebSocket Socket { get; } = new() { Options = { CollectHttpResponseDetails = true, Proxy = null } };

    public CancellationToken Deadline => _deadline.Token;

    public static async Task<RawSocket> ConnectAsync(Uri url, Action<ClientWebSocketOptions> configure = null)
    {
        var client = new RawSocket();
        configure?.Invoke(client.Socket.Options);
        await client.Socket.ConnectAsync(url, client.Deadline);
        return client;
    }

    public static async Task<int> RefusalAsync(Uri url)
    {
        using var client = new RawSocket();
        await Assert.ThrowsAsync<WebSocketException>(() => client.Socket.ConnectAsync(url, client.Deadline));
        client.Socket.HttpResponseHeaders.Should().ContainKey("Date");
        return (int)client.Socket.HttpStatusCode;
    }

    public Task SendAsync(string text) => Socket.SendAsync(Encoding.UTF8.GetBytes(text), WebSocketMessageType.Text, true, Deadline);

    public async Task<JsonElement> AskAsync(object command)
    {
        await SendAsync(JsonSerializer.Serialize(command));
        return await ReadAsync();
    }

    /// <returns>The next message, or null for a close frame.</returns>
    public async Task<string> ReadTextAsync()
    {
        using var message = new MemoryStream();
        var buffer = new byte[8192];
        WebSocketReceiveResult part;
        do
        {
            part = await Socket.ReceiveAsync(buffer, Deadline);
            message.Write(buffer, 0, part.Count);
        }
        while (!part.EndOfMessage);
        return part.MessageType == WebSocketMessageType.Close ? null : Encoding.UTF8.GetString(message.ToArray());
    }

    public async Task<JsonElement> ReadAsync() => JsonElement.Parse(await ReadTextAsync());

    /// <summary>Reads every JSON frame that the venue has queued so far.</summary>
    public async Task<List<JsonElement>> DrainAsync(VenueSimulator venue)
    {
        venue.SendRaw("end");
        var frames = new List<JsonElement>();
        while (await ReadTextAsync() is var text && text != "end")
        {
            if (text != "ping")
            {
                frames.Add(JsonElement.Parse(text));
            }
        }

        return frames;
    }

    public void Dispose()
    {
        Socket.Dispose();
        _deadline.Dispose();
    }
}
