using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using VenueStreams.DerivaDex;
using VenueStreams.Jojo;

namespace VenueStreams.Tests.Sessions;

public partial class MessageTests
{
    [Fact]
    public async Task A_two_megabyte_snapshot_is_read_when_split_anywhere_even_inside_a_character()
    {
        const string Symbol = "Ξ€𝄞";
        var frame = Encoding.UTF8.GetBytes(Frames.Book(0, true, Enumerable.Range(1, 36_000).Select(price => Frames.Level(1, price, 7))).Replace("ETHP", Symbol));
        var random = new Random(5);
        int[] cuts = [0, .. Enumerable.Range(1, 400), .. Enumerable.Range(0, 600).Select(_ => random.Next(401, frame.Length)).Order(), frame.Length];
        await using var server = await ScriptedServer.StartAsync(async peer =>
        {
            await peer.AcceptAsync();
            foreach (var (start, end) in cuts.Zip(cuts.Skip(1)))
            {
                await peer.SendAsync(frame.AsMemory(start..end), end == frame.Length);
            }

            await peer.SendAsync(Frames.Book(1, false, Frames.Level(1, 1, 0)).Replace("ETHP", Symbol));
            await peer.HangAsync();
        });
        await using var client = new VenueClient();
        client.AddDerivaDex(server.Point(new DerivaDexOptions()));
        var log = new EventLog(client);

        await log.WaitForAsync<Book>(count: 2);

        frame.Length.Should().BeGreaterThan(2 * 1024 * 1024);
        log.Of<Book>()[0].Asks.Select(level => level.Price).Should().Equal(Enumerable.Range(1, 36_000).Select(price => (decimal)price));
        client.State.FindQuote(DerivaDexVenue.Name, Symbol).Should().Be(new Quote(null, new(2, 7), true));
    }

    [Fact]
    public async Task A_message_over_the_limit_is_refused_without_waiting_for_its_end()
    {
        await using var server = await ScriptedServer.StartAsync(async peer =>
        {
            await peer.AcceptAsync();
            await peer.SendAsync(Encoding.UTF8.GetBytes(new string('7', 100_001)), isLast: false);
            await peer.HangAsync();
        });
        await using var client = new VenueClient();
        client.AddDerivaDex(server.Point(new DerivaDexOptions { MaximumMessageBytes = 100_000 }));
        var log = new EventLog(client);

        (await log.WaitForAsync(SessionState.Reconnecting)).Reason.Should().Contain("MaximumMessageBytes");
        log.Of<Unreadable>()[0].Excerpt.Should().StartWith("777").And.HaveLength(403);
    }

    [Theory]
    [InlineData("""{"event":"TRADE_UPDATE","trade":{"id":1,"isBu""", "$.trade*ends too early")]
    [InlineData("""{"event":"TRADE_UPDATE","trade":{"id":1,"price":"12,5"}}""", "$.trade.price: a number was expected")]
    [InlineData("""{"event":"TRADE_UPDATE","trade":{"id":1,"price":1e40}}""", "$.trade.price: *too large*")]
    [InlineData("""{"event":"TRADE_UPDATE","trade":{"id":1,"price":"1e-40"}}""", "$.trade.price: *too small*")]
    [InlineData("""{"event":"TRADE_UPDATE","trade":{"id":1}}""", "$.trade: the member 'isBuyer' is missing")]
    [InlineData("""{"event":"INCOME_UPDATE","incomes":[{"id":1,"amount":"1"},{"id":2,"amount":[]}]}""", "$.incomes[1].amount: *")]
    [InlineData("<html>\u001b[2J</html>", "$: *")]
    [InlineData("deep", "*nested more than 64 levels*")]
    public async Task A_broken_frame_becomes_unreadable_and_the_stream_carries_on(string frame, string reason)
    {
        frame = frame == "deep" ? """{"event":"X","a":""" + new string('[', 1_000_000) : frame;
        await using var server = await ScriptedServer.StartAsync(async peer =>
        {
            await peer.AcceptAsync();
            await peer.SendAllAsync([frame, Frames.JojoFill(9)]);
            await peer.HangAsync();
        });
        await using var client = new VenueClient();
        client.AddJojo(server.Point(new JojoOptions { PrivateKey = Frames.Key }));
        var log = new EventLog(client);

        await log.WaitForAsync<Fill>();

        var unreadable = log.Of<Unreadable>().Should().ContainSingle().Subject;
        unreadable.Reason.Should().Match(reason);
        unreadable.Excerpt.Should().NotBeEmpty().And.NotContain("\u001b");
        log.Of<Movement>().Should().HaveCount(frame.Contains("incomes") ? 1 : 0, "the other rows still count");
        log.Of<Status>().Should().NotContain(status => status.State == SessionState.Reconnecting);
    }

    [Fact]
    public async Task An_unknown_enum_value_keeps_its_text()
    {
        await using var venue = await JojoSimulator.StartAsync();
        await using var client = new VenueClient();
        client.Add(venue);
        var log = new EventLog(client);
        await log.WaitForAsync(SessionState.Live);

        venue.SendRaw("""{"event":"ORDER_UPDATE","order":{"id":5,"marketId":"solusdc","side":"BOTH","status":"PARKED"},"index":1}""");

        (await log.WaitForAsync<Order>()).Should().BeEquivalentTo(new { Status = OrderStatus.Unknown, VenueStatus = "PARKED", Side = (Side?)null, Message = new { Side = "BOTH" } });
    }

    [Theory]
    [InlineData("de-DE")]
    [InlineData("tr-TR")]
    [InlineData("ar-SA")]
    public async Task Events_and_outgoing_bytes_are_the_same_in_any_culture(string name)
    {
        var culture = CultureInfo.GetCultureInfo(name);
        (-1234.5m).ToString("N1", culture).Should().NotBe("-1,234.5", "the culture's data must be installed for this test to mean anything");

        (await ObserveAsync(culture)).Should().Equal(await ObserveAsync(CultureInfo.InvariantCulture));
    }

    private static async Task<List<string>> ObserveAsync(CultureInfo culture)
    {
        // The culture flows into every task that the client starts.
        CultureInfo.CurrentCulture = culture;
        using var recording = File.OpenRead("Formats/Version1/recording.jsonl");
        var seen = await Venues.CreateReplay().ReadRecordingAsync(recording).Select(EventJson.Serialize).ToListAsync();

        var clock = new Microsoft.Extensions.Time.Testing.FakeTimeProvider(new(2027, 3, 4, 5, 6, 7, TimeSpan.Zero));
        await using var server = await ScriptedServer.StartAsync(async peer =>
        {
            peer.Http.Response.Headers.Date = clock.GetUtcNow().ToString("R", CultureInfo.InvariantCulture);
            var request = peer.Http.Request;
            if (!peer.Http.WebSockets.IsWebSocketRequest)
            {
                lock (seen)
                {
                    seen.Add($"{request.Path}{request.QueryString} {request.Headers["X-Signature"]}");
                }

                return;
            }

            await peer.AcceptAsync();
            await peer.ReceiveAsync();
            await peer.HangAsync();
        });
        await using var client = new VenueClient(new() { TimeProvider = clock });
        await client.AddDerivaDex(server.Point(new DerivaDexOptions())).SubscribeBookAsync("ETHP", 0.1m);
        client.AddSignalPlus(server.Point(new SignalPlus.SignalPlusOptions { ApiKey = "culture-key", ApiSecret = "c2VjcmV0" }));
        var dlt = client.AddDlt(server.Point(new Dlt.DltOptions { PrivateKey = Frames.Key.ToUpperInvariant() }));
        using var jojo = new JojoRestClient(server.Point(new JojoOptions { PrivateKey = Frames.Key }));
        await client.StartAsync();
        await Wait.UntilAsync(() => server.Received.Count == 3);
        await Assert.ThrowsAsync<VenueRestException>(async () => await dlt.Rest.GetTransactionsAsync("Iıİ", clock.GetUtcNow()).ToListAsync());
        await Assert.ThrowsAsync<VenueRestException>(async () => await jojo.GetTradesAsync("linkusdc", 1234567).ToListAsync());
        return [.. seen.Select(line => RealTime().Replace(line, "")), .. server.Received.Order(StringComparer.Ordinal)];
    }

    [GeneratedRegex("&timestamp=[0-9]+&signature=0x[0-9a-f]{130}")]
    private static partial Regex RealTime();
}
