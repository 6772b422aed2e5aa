using System.Diagnostics;
using System.Net.WebSockets;

namespace VenueStreams.Testing.Tests;

public sealed class FaultsTests : IAsyncLifetime
{
    private const string Info = "/exchange/api/v1/exchange_info";
    private const string History = "/exchange/api/v1/strategy_updates";

    private DerivaDexSimulator _venue;

    public async ValueTask InitializeAsync() => _venue = await DerivaDexSimulator.StartAsync();

    public ValueTask DisposeAsync() => _venue.DisposeAsync();

    [Fact]
    public async Task Frames_are_omitted_repeated_and_swapped_after_they_are_numbered()
    {
        using var client = await SubscribeAsync();
        _venue.Faults.OmitNext();
        _venue.Faults.DuplicateNext();
        _venue.Faults.ReorderNext(2);
        _venue.ChangeBook(5);
        _venue.Faults.OmitRate = 1;
        _venue.Settle();
        _venue.ChangeBook();

        (await client.DrainAsync(_venue)).Select(frame => frame.Number("ordinal")).Should().Equal(2, 2, 4, 3, 5, 6);
        _venue.Faults.Injected.Should().Be(5);
    }

    [Fact]
    public async Task A_close_comes_after_queued_frames_and_a_reset_has_no_close_frame()
    {
        using var closed = await SubscribeAsync();
        _venue.SendRaw("last");
        _venue.Faults.Disconnect(DisconnectKind.Close);
        (await closed.ReadTextAsync()).Should().Be("last");
        (await closed.ReadTextAsync()).Should().BeNull();

        using var reset = await SubscribeAsync();
        _venue.Faults.Disconnect(DisconnectKind.Reset);
        await Assert.ThrowsAsync<WebSocketException>(reset.ReadTextAsync);
        (_venue.OpenConnections, _venue.TotalConnections).Should().Be((0, 2));
    }

    [Fact]
    public async Task A_silent_link_sends_nothing_and_answers_no_protocol_ping()
    {
        using var client = await RawSocket.ConnectAsync(_venue.SocketUrl, options => options.KeepAliveInterval = options.KeepAliveTimeout = TimeSpan.FromMilliseconds(500));
        _venue.Faults.Disconnect(DisconnectKind.Silent);
        _venue.SendRaw("lost");
        _venue.OpenConnections.Should().Be(1);

        (await Assert.ThrowsAnyAsync<Exception>(client.ReadTextAsync)).ToString().Should().Contain("Pong");
        await Wire.UntilAsync(() => _venue.OpenConnections == 0);
    }

    [Fact]
    public async Task Handshakes_hang_or_get_503_until_the_fault_is_over()
    {
        _venue.Faults.HangNextHandshakes();
        using var hung = new RawSocket();
        var connecting = hung.Socket.ConnectAsync(_venue.SocketUrl, hung.Deadline);
        await Wire.UntilAsync(() => _venue.Faults.Injected == 1);
        _venue.Faults.Offline = true;
        (await RawSocket.RefusalAsync(_venue.SocketUrl)).Should().Be(503);
        _venue.Faults.Clear();

        using var client = await SubscribeAsync();
        connecting.IsCompleted.Should().BeFalse();
    }

    [Fact]
    public async Task A_topic_is_refused_or_never_acknowledged()
    {
        _venue.Faults.IgnoreTopic("MARK_PRICE");
        _venue.Faults.RefuseTopic("ORDER_BOOK_L3");
        using var client = await RawSocket.ConnectAsync(_venue.SocketUrl);
        await client.SendAsync("""{"action":"SUBSCRIBE","feeds":[{"feed":"MARK_PRICE"}]}""");

        (await client.AskAsync(DerivaDexSimulatorTests.Subscribe("ORDER_BOOK_L3"))).Text("result.error").Should().Contain("ORDER_BOOK_L3");
        (await client.AskAsync("not a command")).Text("result.error").Should().Contain("could not be read");
        _venue.Trade(50);
        (await client.DrainAsync(_venue)).Should().BeEmpty();
    }

    [Theory]
    [InlineData(RestFault.RateLimited, 429, "Too many")]
    [InlineData(RestFault.ServerError, 500, "\"success\":false")]
    [InlineData(RestFault.HtmlPage, 502, "<html>")]
    [InlineData(RestFault.WrongShape, 200, "notice")]
    public async Task A_rest_fault_hits_only_the_chosen_request(RestFault fault, int status, string body)
    {
        _venue.Faults.ClockSkew = TimeSpan.FromHours(3);
        _venue.Faults.FailNextRequests(fault, pathContains: "strategy_updates", skip: 1);
        await _venue.GetAsync(History).JsonAsync();
        await _venue.GetAsync(Info).JsonAsync();

        using var response = await _venue.GetAsync(History);
        ((int)response.StatusCode).Should().Be(status);
        (await response.Content.ReadAsStringAsync()).Should().Contain(body);
        (response.Headers.RetryAfter is not null).Should().Be(status == 429);
        response.Headers.Date.Should().BeCloseTo(DateTimeOffset.UtcNow.AddHours(3), TimeSpan.FromMinutes(2));
        (await _venue.GetAsync(History).JsonAsync()).Has("value").Should().BeTrue();
    }

    [Fact]
    public async Task A_lagging_reply_lacks_the_newest_rows_and_shows_the_older_state()
    {
        var strategy = $"/stats/api/v1/strategy?trader={_venue.Accounts[0]}&strategyId=main";
        _venue.Faults.FailNextRequests(RestFault.Lagging, int.MaxValue);

        // Only an attempt that fits inside the lag proves anything, so a slow one is made again.
        for (var attempt = 0; attempt < 100; attempt++)
        {
            var watch = Stopwatch.StartNew();
            var deposit = _venue.Deposit();
            var rows = (await _venue.GetAsync(History).JsonAsync()).Items("value");
            var collateral = (await _venue.GetAsync(strategy).JsonAsync()).Number("value.availCollateral");
            if (watch.ElapsedMilliseconds < 150)
            {
                rows.Select(row => $"strategy-{row.Text("globalOrdinal")}").Should().NotContain(deposit.Id);
                collateral.Should().BeLessThan(_venue.Ledger.Balances.Single(balance => balance.Asset == "USDC").Total);
                return;
            }
        }

        Assert.Fail("No attempt was quick enough.");
    }

    [Fact]
    public async Task Forgotten_rows_leave_rest_but_not_the_ledger()
    {
        _venue.Deposit(1m);
        _venue.Faults.ForgetHistory();
        _venue.Deposit(2m);
        _venue.Faults.RestDown = true;
        (await _venue.GetAsync(History).StatusAsync()).Should().Be(503);
        _venue.Faults.Clear();

        (await _venue.GetAsync(History).JsonAsync()).Items("value").Select(row => row.Number("amount")).Should().Equal(2m);
        _venue.Ledger.MovementCount.Should().Be(2);
    }

    private async Task<RawSocket> SubscribeAsync()
    {
        var client = await RawSocket.ConnectAsync(_venue.SocketUrl);
        await client.AskAsync(DerivaDexSimulatorTests.Subscribe("ORDER_BOOK_L3", new { symbols = _venue.Symbols.Take(1) }));
        await client.ReadAsync();
        return client;
    }
}
