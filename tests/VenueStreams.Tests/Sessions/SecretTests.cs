using System.Collections.Concurrent;
using System.Text;
using System.Text.Json;
using Microsoft.AspNetCore.Http;
using VenueStreams.Dlt;
using VenueStreams.Jojo;
using VenueStreams.SignalPlus;

namespace VenueStreams.Tests.Sessions;

public class SecretTests
{
    private const string ApiKey = "pkT3stK3yQ";
    private const string ApiSecret = "bm90IGEgcmVhbCBzZWNyZXQsIG9ubHkgYSB0ZXN0IQ==";

    [Theory]
    [InlineData(SignalPlusVenue.Name)]
    [InlineData(DltVenue.Name)]
    [InlineData(JojoVenue.Name)]
    public async Task Nothing_secret_leaks_when_the_server_echoes_every_request(string name)
    {
        var (signatures, sockets) = (new ConcurrentBag<string>(), 0);
        await using var server = await ScriptedServer.StartAsync(peer =>
            EchoAsync(peer, name, signatures, hangsUp: peer.Http.WebSockets.IsWebSocketRequest && Interlocked.Increment(ref sockets) == 1));
        using var logger = new CapturedLog();
        var recording = new MemoryStream();
        await using var client = new VenueClient(new() { LoggerFactory = logger, Recording = recording });
        VenueOptions options = name switch
        {
            SignalPlusVenue.Name => new SignalPlusOptions { ApiKey = ApiKey, ApiSecret = ApiSecret, Accounts = ["7"] },
            DltVenue.Name => new DltOptions { PrivateKey = Frames.Key, Customers = ["ada"] },
            _ => new JojoOptions { PrivateKey = Frames.Key },
        };
        (options.PointedAt(server.SocketUrl, server.RestUrl).RestRetries, options.ReplyTimeout) = (0, TimeSpan.FromSeconds(1));
        Func<Task> rest = options switch
        {
            SignalPlusOptions signalPlus when client.AddSignalPlus(signalPlus) is var session => () => session.Rest.GetPortfolioAsync("1"),
            DltOptions dlt when client.AddDlt(dlt) is var session => () => session.Rest.GetOpenOrdersAsync("ada"),
            _ when client.AddJojo((JojoOptions)options) is var session => () => session.Rest.GetBalancesAsync(),
            _ => null,
        };
        var log = new EventLog(client);
        await log.WaitForAsync<Unreadable>();
        await log.WaitForAsync<VenueMessage>();
        await log.WaitForAsync<Status>(status => status.Reason?.Contains("closed the connection") == true);
        await log.WaitForAsync(SessionState.Degraded);
        var failure = await Assert.ThrowsAsync<VenueRestException>(rest);
        await client.DisposeAsync();

        string[] outputs = [string.Join('\n', logger.Lines), string.Join('\n', log.All.Select(next => $"{next} {EventJson.Serialize(next)}")), Encoding.UTF8.GetString(recording.ToArray()), failure.ToString()];
        var pieces = signatures.SelectMany(signature => signature.Replace("0x", "").Split('+', '/', '=')).Where(piece => piece.Length >= 16).Where(piece => !piece[..16].All(char.IsAsciiDigit)).Select(piece => piece[..16]).ToList();
        pieces.Should().NotBeEmpty();
        outputs.Should().AllSatisfy(output => output.Should().Contain("***").And.NotContainAny([ApiKey, ApiSecret, Frames.Key, .. pieces]));
        options.ToString().Should().NotContainAny(ApiKey, ApiSecret, Frames.Key);
    }

    [Fact]
    public async Task The_sockets_signature_stays_hidden_after_many_later_ones()
    {
        await using var venue = await SignalPlusSimulator.StartAsync();
        using var network = new WatchingHandler();
        await using var client = new VenueClient();
        var session = (SignalPlusSession)client.Add(venue, options => options.HttpHandler = network);
        var log = new EventLog(client);
        await log.WaitForAsync(SessionState.Live);
        await Task.WhenAll(Enumerable.Range(0, 70).Select(_ => session.Rest.GetPortfolioIdsAsync(venue.Accounts[0])));

        venue.SendRaw(network.Requests.First().RequestUri.Query);

        (await log.WaitForAsync<Unreadable>()).Excerpt.Should().StartWith("?apiKey=***&signature=***&nonce=");
    }

    private static async Task EchoAsync(Peer peer, string name, ConcurrentBag<string> signatures, bool hangsUp)
    {
        var request = peer.Http.Request;
        var signature = $"{request.Query["signature"]}{request.Headers["Signalplus-API-Signature"]}{request.Headers["X-Signature"]}";
        var echo = $"{signature} {request.QueryString} {request.Headers.Authorization}";
        signatures.Add(signature);
        if (!peer.Http.WebSockets.IsWebSocketRequest)
        {
            peer.Http.Response.StatusCode = 500;
            await peer.Http.Response.WriteAsync(echo);
            return;
        }

        await peer.AcceptAsync();
        if (name == DltVenue.Name)
        {
            echo = await peer.ReceiveAsync();
            signatures.Add(signature = JsonElement.Parse(echo).GetProperty("data").GetProperty("signature").GetString());
            await peer.SendAsync("""{"op":"authenticated"}""");
        }

        // The default encoder escapes the plus signs of Base64, as many servers do.
        var quoted = JsonSerializer.Serialize(echo);
        await peer.SendAllAsync([echo + "}", $$"""{"op":"echo","event":"echo","request":{{quoted}}}"""]);
        if (hangsUp)
        {
            await peer.CloseAsync(signature[..Math.Min(signature.Length, 120)]);
        }

        await peer.HangAsync();
    }
}
