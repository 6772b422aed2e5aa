using System.Text.Json;
using Nethereum.Signer;

namespace VenueStreams.Testing.Tests;

public sealed class JojoSimulatorTests
{
    [Fact]
    public async Task The_stream_carries_each_settled_trade_and_income_of_the_ledger()
    {
        await using var venue = await JojoSimulator.StartAsync(new() { PongTimeout = TimeSpan.FromMinutes(5) });
        using var client = await RawSocket.ConnectAsync(StreamUrl(venue));
        venue.Trade(600);
        venue.Settle();

        var frames = (await client.DrainAsync(venue)).ToLookup(frame => frame.Text("event"));
        var trades = frames["TRADE_UPDATE"].Select(frame => frame.At("trade")).ToLookup(trade => trade.Text("status"));
        trades.Select(group => group.Key).Should().BeEquivalentTo("CREATED", "SETTLED", "FAILED");
        trades["SETTLED"].Select(trade => (KeyOf(venue, trade), -trade.Number("commission"))).Should().Equal(venue.Ledger.Fills.Select(fill => (fill.Key, fill.Fee)));
        frames["INCOME_UPDATE"].Select(frame => frame.Items("incomes")[0])
            .Select(income => $"jojo:{venue.Accounts[0]}:movement:{income.Text("marketId")}:{income.Text("id")}")
            .Should().NotBeEmpty().And.Equal(venue.Ledger.Movements.Select(movement => movement.Key));
        var account = frames["ACCOUNT_UPDATE"].Last();
        account.Number("balances.primaryCreditAmount").Should().Be(venue.Ledger.Balances.Single().Total);
        account.Items("positions").Select(position => position.Number("size") * (position.Text("side") == "LONG" ? 1 : -1))
            .Should().Equal(venue.Ledger.Positions.Select(position => position.Quantity));
        (await GetAsync(venue, "balances").JsonAsync()).Text("balances").Should().Be(account.Text("balances"));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task Paging_from_an_id_reaches_every_trade(bool inclusive)
    {
        await using var venue = await JojoSimulator.StartAsync(new() { HistoryPageSize = 7, CursorInclusive = inclusive });
        venue.Trade(300);
        venue.Settle();

        var rows = new List<JsonElement>();
        var fromId = "0";
        while ((await GetAsync(venue, "userTrades", $"&fromId={fromId}&marketId=btcusdc").JsonAsync()).Items() is [.., var last] page && last.Text("id") != fromId)
        {
            rows.AddRange(page);
            fromId = last.Text("id");
        }

        var keys = rows.Where(row => row.Text("status") == "SETTLED").Select(row => KeyOf(venue, row)).ToList();
        keys.Distinct().Should().BeEquivalentTo(venue.Ledger.Fills.Where(fill => fill.Symbol == "btcusdc").Select(fill => fill.Key));
        (keys.Count > keys.Distinct().Count()).Should().Be(inclusive);
        (await GetAsync(venue, "userTrades", "&marketId=btcusdc").JsonAsync()).Items()[^1].Text("id").Should().Be(fromId);
    }

    [Fact]
    public async Task Orders_are_served_open_and_closed()
    {
        await using var venue = await JojoSimulator.StartAsync();
        var open = venue.PlaceOrder(quantity: 2m);
        var cancelled = venue.PlaceOrder();
        venue.Fill(open, 0.5m);
        venue.CancelOrder(cancelled);

        (await GetAsync(venue, "openOrders", "&marketId=btcusdc").JsonAsync()).Items().Select(order => (order.Text("id"), order.Number("availableAmount"))).Should().Equal((open, 1.5m));
        (await GetAsync(venue, "order", $"&marketId=btcusdc&orderId={cancelled}").JsonAsync()).Text("status").Should().Be("CANCELED");
        (await GetAsync(venue, "historyOrders", "&marketId=btcusdc").JsonAsync()).Items().Select(order => order.Text("id")).Should().Equal(open, cancelled);
        (await venue.GetAsync("/v1/exchangeInfo").JsonAsync()).Items("markets").Select(market => market.Text("id")).Should().Equal(venue.Symbols);
    }

    [Fact]
    public async Task A_signature_passes_with_either_form_of_v_and_only_from_the_right_key_at_the_right_time()
    {
        await using var venue = await JojoSimulator.StartAsync();
        var url = StreamUrl(venue).AbsoluteUri;
        using var rawRecoveryId = await RawSocket.ConnectAsync(new Uri(url[..^2] + (url.EndsWith("1b", StringComparison.Ordinal) ? "00" : "01")));

        (await RawSocket.RefusalAsync(StreamUrl(venue, new string('7', 64)))).Should().Be(401);
        (await RawSocket.RefusalAsync(new Uri(StreamUrl(venue).AbsoluteUri[..^130] + new string('0', 130)))).Should().Be(401);
        (await GetAsync(venue, "incomes", "&marketId=btcusdc", unsigned: "&limit=5").StatusAsync()).Should().Be(401);
        venue.Faults.ClockSkew = TimeSpan.FromSeconds(-30);
        (await RawSocket.RefusalAsync(StreamUrl(venue))).Should().Be(401);
    }

    [Fact]
    public async Task A_client_is_pinged_and_is_closed_for_silence_or_age()
    {
        var brief = TimeSpan.FromMilliseconds(20);
        var options = new JojoSimulatorOptions { PushAccountOnConnect = false };
        await using var pinging = await JojoSimulator.StartAsync(options with { PingInterval = brief });
        await using var impatient = await JojoSimulator.StartAsync(options with { PongTimeout = brief });
        await using var shortLived = await JojoSimulator.StartAsync(options with { ConnectionLifetime = brief });

        foreach (var (venue, message, reason) in new (JojoSimulator, string, string)[] { (pinging, "ping", null), (impatient, null, "pong"), (shortLived, null, "lifetime") })
        {
            using var client = await RawSocket.ConnectAsync(StreamUrl(venue));
            (await client.ReadTextAsync()).Should().Be(message);
            (client.Socket.CloseStatusDescription ?? "open").Should().Contain(reason ?? "open");
        }
    }

    private static string KeyOf(JojoSimulator venue, JsonElement trade) =>
        $"jojo:{venue.Accounts[0]}:fill:{trade.Text("marketId")}:{trade.Text("id")}:{(trade.At("isBuyer").GetBoolean() ? "buy" : "sell")}";

    private static string Sign(string text, string key) => new EthereumMessageSigner().EncodeUTF8AndSign(text, new EthECKey(key));

    private static Uri StreamUrl(JojoSimulator venue, string key = null)
    {
        var timestamp = Wire.Now;
        var signature = Sign($"account={venue.Accounts[0]}&timestamp={timestamp}", key ?? venue.PrivateKey);
        return new Uri($"{venue.SocketUrl}/single/account@{venue.Accounts[0]}?timestamp={timestamp}&signature={signature}");
    }

    private static Task<HttpResponseMessage> GetAsync(JojoSimulator venue, string path, string sortedParameters = "", string unsigned = "")
    {
        var query = $"account={venue.Accounts[0]}{sortedParameters}&timestamp={Wire.Now}";
        return venue.GetAsync($"/v1/{path}?{query}{unsigned}&signature={Sign(query, venue.PrivateKey)}");
    }
}
