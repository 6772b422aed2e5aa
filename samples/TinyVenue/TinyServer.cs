using System.Net;
using System.Net.WebSockets;
using System.Text;
using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;

namespace TinyVenue;

/// <summary>The invented venue, on loopback. It makes two trades, and forgets to push the second.</summary>
internal static class TinyServer
{
    public static async Task<WebApplication> StartAsync()
    {
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel => kestrel.Listen(IPAddress.Loopback, 0));
        var server = builder.Build();
        var trades = new System.Collections.Concurrent.ConcurrentQueue<string>();
        server.UseWebSockets();
        server.Run(async http =>
        {
            if (!http.WebSockets.IsWebSocketRequest)
            {
                await http.Response.WriteAsync($"[{string.Join(',', trades.Skip(int.TryParse(http.Request.Query["from"], out var from) ? from : 0))}]");
                return;
            }

            using var socket = await http.WebSockets.AcceptWebSocketAsync();
            var buffer = new byte[256];
            var length = (await socket.ReceiveAsync(buffer, http.RequestAborted)).Count;
            string[] frames = [$$"""{"type":"joined","id":"{{JsonNode.Parse(buffer.AsSpan(0, length))!["id"]}}"}""", Trade()];
            Trade();
            foreach (var frame in frames)
            {
                await socket.SendAsync(Encoding.UTF8.GetBytes(frame), WebSocketMessageType.Text, true, http.RequestAborted);
            }

            await socket.ReceiveAsync(buffer, http.RequestAborted);
        });
        await server.StartAsync();
        return server;

        string Trade()
        {
            var trade = FormattableString.Invariant(
                $$"""{"type":"trade","id":{{trades.Count}},"symbol":"TIN","size":"-2","price":"31.5","time":"{{DateTime.UtcNow:O}}"}""");
            trades.Enqueue(trade);
            return trade;
        }
    }
}
