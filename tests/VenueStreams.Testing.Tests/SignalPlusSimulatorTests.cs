using System.Globalization;
using System.Security.Cryptography;
using System.Text;

namespace VenueStreams.Testing.Tests;

public sealed class SignalPlusSimulatorTests
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task The_news_has_all_eight_types_and_each_fill_of_the_ledger(bool perOrder)
    {
        await using var venue = await SignalPlusSimulator.StartAsync(new() { TradeTotalsPerOrder = perOrder });
        using var client = await RawSocket.ConnectAsync(SignedUrl(venue));
        var data = new[] { new { channel = "trade-news" }, new { channel = "order.change.any" } };
        (await client.AskAsync(new { id = "a", op = "subscribe", data })).Items("data").Select(result => result.At("success").GetBoolean()).Should().Equal(true, false);
        await client.AskAsync(new { id = "b", op = "subscribe", accountId = long.Parse(venue.Accounts[0], CultureInfo.InvariantCulture), data });
        venue.Trade(500);

        var frames = (await client.DrainAsync(venue)).ToLookup(frame => frame.Text("channel"));
        var news = frames["trade-news"].ToLookup(frame => frame.Text("data.type"), frame => frame.At("data.data"));
        news.Should().HaveCount(8);
        news["TRADE"].Select(trade => $"signalplus:{trade.Text("accountId")}:fill:{trade.Text("legId")}:{trade.Text("orderId")}:{(double)trade.Number("filledQuantity")}".Replace(',', '.'))
            .Should().Equal(venue.Ledger.Fills.Select(fill => fill.Key)).And.OnlyHaveUniqueItems();
        news["TRADE"].GroupBy(trade => trade.Text(perOrder ? "orderId" : "legId"))
            .Should().OnlyContain(trades => trades.Sum(trade => trade.Number("quantity")) == trades.Last().Number("filledQuantity"));
        frames["order.change.any"].Last().Items("data").Select(order => (order.Text("orderId"), order.Number("remainingQuantity")))
            .Should().Equal(venue.Ledger.OpenOrders.Select(order => (order.OrderId, order.Remaining)));
    }

    [Fact]
    public async Task Pages_list_every_portfolio_newest_first_and_info_gives_its_totals()
    {
        await using var venue = await SignalPlusSimulator.StartAsync(new() { HistoryPageSize = 3 });
        venue.Trade(100);
        venue.Settle();
        var portfolios = venue.Ledger.Portfolios;

        var ids = new List<string>();
        var query = $"page?accountId={venue.Accounts[0]}&portfolioType=BALANCE&pageSize=50&portfolioTag=";
        for (var number = 1; number <= (portfolios.Count + 2) / 3; number++)
        {
            ids.AddRange((await GetAsync(venue, $"{query}ORDER_HISTORY&currentPage={number}").JsonAsync()).Items("value.values").Select(item => item.Text("portfolioId")));
        }

        ids.Should().HaveCountGreaterThan(3).And.Equal(portfolios.Reverse().Select(portfolio => portfolio.Id));
        (await GetAsync(venue, query + "OPEN_ORDER").JsonAsync()).Number("value.totalCount").Should().Be(0);
        (await GetAsync(venue, $"info?portfolioId={ids[0]}").JsonAsync()).Items("value.legs").Select(leg => leg.Number("filledQuantity"))
            .Should().Equal(portfolios[^1].Legs.Select(leg => leg.Filled));
        portfolios.Sum(portfolio => portfolio.Legs.Sum(leg => leg.Filled)).Should().Be(venue.Ledger.Fills.Sum(fill => fill.Quantity));
        venue.Faults.ForgetHistory();
        (await GetAsync(venue, $"info?portfolioId={ids[0]}").JsonAsync()).At("succ").GetBoolean().Should().BeFalse();
    }

    [Fact]
    public async Task A_handshake_is_refused_for_a_used_nonce_a_wrong_secret_or_a_stale_time()
    {
        await using var venue = await SignalPlusSimulator.StartAsync();
        var url = SignedUrl(venue);
        using var first = await RawSocket.ConnectAsync(url);

        (await first.AskAsync(new { op = "heartbeat" })).Number("code").Should().Be(0);
        (await RawSocket.RefusalAsync(url)).Should().Be(401);
        (await RawSocket.RefusalAsync(SignedUrl(venue, "d3Jvbmc="))).Should().Be(401);
        venue.Faults.ClockSkew = TimeSpan.FromSeconds(30);
        (await RawSocket.RefusalAsync(SignedUrl(venue))).Should().Be(401);
    }

    private static (string Timestamp, string Nonce, string Signature) Sign(string secret)
    {
        var (timestamp, nonce) = ($"{Wire.Now}", Guid.NewGuid().ToString());
        return (timestamp, nonce, Convert.ToBase64String(HMACSHA256.HashData(Convert.FromBase64String(secret), Encoding.UTF8.GetBytes($"{timestamp}\n{nonce}"))));
    }

    private static Uri SignedUrl(SignalPlusSimulator venue, string secret = null)
    {
        var (timestamp, nonce, signature) = Sign(secret ?? venue.ApiSecret);
        return new Uri($"{venue.SocketUrl}?apiKey={venue.ApiKey}&timestamp={timestamp}&nonce={nonce}&signature={Uri.EscapeDataString(signature)}");
    }

    private static Task<HttpResponseMessage> GetAsync(SignalPlusSimulator venue, string resource)
    {
        var (timestamp, nonce, signature) = Sign(venue.ApiSecret);
        return venue.GetAsync(
            "/tt/themis-broker/openapi/portfolios/" + resource,
            ("Authorization", $"Bearer {venue.ApiKey}"),
            ("Signalplus-API-Timestamp", timestamp),
            ("Signalplus-API-Nonce", nonce),
            ("Signalplus-API-Signature", signature));
    }
}
