using System.Text.Json;
using Websocket.Client;

namespace VenueStreams.Benchmarks;

/// <summary>Websocket.Client as it comes, deserializing each message with source-generated System.Text.Json and doing nothing more.</summary>
internal sealed class PeerReceiver(string workload) : Receiver
{
    private WebsocketClient? _client;

    public override string Name => "peer";

    public override async Task ConnectAsync(ServerProcess server)
    {
        Func<string, decimal> read = workload switch
        {
            "l2" => text => Sum(JsonSerializer.Deserialize(text, PeerJson.Default.PeerBookFrame)!.Contents!.Data!),
            "trade" => text => JsonSerializer.Deserialize(text, PeerJson.Default.PeerPush)!.Data!.Data is { } trade ? trade.Price + trade.Quantity : 0,
            "dlt" => text => JsonSerializer.Deserialize(text, PeerSnakeJson.Default.PeerBalanceChange)!.TotalAmount,
            _ => text => JsonSerializer.Deserialize(text, PeerJson.Default.PeerJojoFrame) switch
            {
                { Trade: { } trade } => trade.Price + trade.Amount,
                { Order: { } order } => order.Price + order.FilledAmount,
                var account => account!.Balances!.NetValue,
            },
        };
        _client = new(server.SocketUrl(Name)) { IsReconnectionEnabled = false, ReconnectTimeout = null };
        _client.MessageReceived.Subscribe(message => Deliver(read(message.Text!)));
        await _client.StartOrFail();
    }

    public override ValueTask DisposeAsync()
    {
        _client?.Dispose();
        return base.DisposeAsync();
    }

    private static decimal Sum(List<PeerLevel> levels)
    {
        decimal sum = 0;
        foreach (var level in levels)
        {
            sum += level.Price + level.Amount;
        }

        return sum;
    }
}
