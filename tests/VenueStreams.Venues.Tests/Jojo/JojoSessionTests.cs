using VenueStreams.Jojo;
using static VenueStreams.VenueTests.JojoFrames;

namespace VenueStreams.VenueTests;

public sealed class JojoSessionTests
{
    public static TheoryData<string> Arrivals => ArrivalOrders;

    [Fact]
    public async Task Markets_filters_orders_and_fills_but_not_incomes_live_or_recovered()
    {
        await using var venue = await JojoSimulator.StartAsync();
        var (wanted, other) = (venue.Symbols[0], venue.Symbols[1]);
        await using var run = await StartAsync(venue, options => options.Markets = [$" {wanted.ToUpperInvariant()} "]);

        TradeInBoth();
        await run.SendAsync();
        await run.OutageAsync(TradeInBoth);

        run.Log.Of<Fill>().Select(fill => (fill.Symbol, fill.Origin)).Should().Equal((wanted, Origin.Live), (wanted, Origin.Recovered));
        run.Log.Of<Order>().Should().OnlyContain(order => order.Symbol == wanted);
        run.Log.Of<Movement>().Select(movement => movement.Symbol).Should().Equal(other, other);

        void TradeInBoth()
        {
            venue.Fill(venue.PlaceOrder(other));
            venue.Fill(venue.PlaceOrder(wanted));
            venue.PayFunding(symbol: other);
        }
    }

    [Fact]
    public async Task A_page_that_does_not_reach_back_is_a_gap()
    {
        await using var venue = await JojoSimulator.StartAsync(new() { IgnoreFromId = true, HistoryPageSize = 3 });
        await using var run = await StartAsync(venue);
        venue.Fill();
        await run.Log.WaitForAsync<Fill>();

        await run.OutageAsync(() => Enumerable.Range(0, 6).ToList().ForEach(_ => venue.Fill()));

        run.Log.Of<Gap>().Should().ContainSingle().Which.Should().BeEquivalentTo(new { Scope = GapScope.Fills, Symbol = venue.Symbols[0] });
        run.Log.Of<Fill>().Should().HaveCount(4);
    }

    [Theory]
    [MemberData(nameof(Arrivals))]
    public async Task An_order_update_its_fill_and_the_same_fill_over_rest_give_one_fill_and_one_position(string arrivals)
    {
        await using var venue = await JojoSimulator.StartAsync(new() { PushAccountOnConnect = false });
        using var rest = EmptyAccount();
        await using var run = await StartAsync(venue, rest);
        var trade = new { time = Now };

        foreach (var arrival in arrivals.Split(' '))
        {
            if (arrival == "rest")
            {
                rest.Serve("/userTrades", Rows(TradeRow(trade)));
                rest.Serve("/balances", Account(null, PositionRow()));
                await rest.WaitForCatchUpAsync("/balances");
            }

            await run.SendAsync(arrival switch
            {
                "order" => [OrderUpdate(1, new { status = "FILLED", amount = "0.4", filledAmount = "0.4", availableAmount = "0" })],
                "fill" => [Trade(trade), Account(null, PositionRow())],
                _ => [],
            });
        }

        run.Log.Of<Fill>().Should().ContainSingle();
        run.State.Positions.Should().ContainSingle().Which.Quantity.Should().Be(0.4m);
        run.Log.Of<Gap>().Should().BeEmpty();
    }

    [Fact]
    public async Task A_lagging_snapshot_never_rolls_newer_state_back()
    {
        await using var venue = await JojoSimulator.StartAsync(new() { PushAccountOnConnect = false });
        using var rest = EmptyAccount();
        rest.Serve("/openOrders", Rows(OrderRow()));
        await using var run = await StartAsync(venue, rest);

        await run.SendAsync(OrderUpdate(5, new { status = "CANCELED", availableAmount = "0" }), OrderUpdate(6, new { id = 8 }), Account(new { netValue = "900" }, PositionRow()));
        await rest.WaitForCatchUpAsync("/balances");

        run.State.Orders.Select(order => order.OrderId).Should().Equal("8");
        (run.State.Margins.Single().Equity, run.State.Positions.Single().Quantity).Should().Be((900m, 0.4m));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task The_rest_client_pages_trades_and_incomes(bool inclusive)
    {
        await using var venue = await JojoSimulator.StartAsync(new() { CursorInclusive = inclusive, HistoryPageSize = 3 });
        using var rest = new JojoRestClient(Options(venue));
        var fills = Enumerable.Range(0, 8).Select(_ => venue.Fill().Id).ToList();
        var incomes = Enumerable.Range(0, 8).Select(_ => venue.PayFunding().Id).ToList();

        var trades = await rest.GetTradesAsync(venue.Symbols[0]).ToListAsync();

        trades.Select(trade => $"{trade.Id}").Should().Equal(fills);
        (await rest.GetTradesAsync(venue.Symbols[0], after: trades[2].Id).ToListAsync()).Should().Equal(trades.Skip(3));
        (await rest.GetIncomesAsync(venue.Symbols[0]).ToListAsync()).Select(income => $"{income.Id}").Should().Equal(incomes);
    }

    [Fact]
    public async Task The_rest_client_reads_time_markets_balances_and_orders()
    {
        await using var venue = await JojoSimulator.StartAsync();
        using var rest = new JojoRestClient(Options(venue));
        var (market, filled, open) = (venue.Symbols[0], venue.Fill(quantity: 2).OrderId!, venue.PlaceOrder());

        (await rest.GetTimeAsync()).Should().BeCloseTo(DateTimeOffset.UtcNow, TimeSpan.FromMinutes(1));
        (await rest.GetMarketsAsync()).Select(item => item.Id).Should().Equal(venue.Symbols);
        (await rest.GetBalancesAsync()).Positions!.Single().Size.Should().Be(2);
        (await rest.GetOpenOrdersAsync($" {market.ToUpperInvariant()}")).Select(order => $"{order.Id}").Should().Equal(open);
        (await rest.GetPastOrdersAsync(market)).Select(order => $"{order.Id}").Should().Contain(filled);
        (await rest.GetOrderAsync(market, filled))!.Status.Should().Be("FILLED");
        await rest.Awaiting(client => client.GetOpenOrdersAsync(" ")).Should().ThrowAsync<ArgumentException>().WithParameterName("market");
    }

    private static JojoOptions Options(JojoSimulator venue) => new JojoOptions { PrivateKey = venue.PrivateKey }.PointedAt(venue.SocketUrl, venue.RestUrl);

    private static Task<Running<JojoSession>> StartAsync(JojoSimulator venue, Action<JojoOptions>? configure = null)
    {
        var options = Options(venue);
        configure?.Invoke(options);
        return new Running<JojoSession>(venue, client => client.AddJojo(options)).WhenLiveAsync();
    }

    private static Task<Running<JojoSession>> StartAsync(JojoSimulator venue, RestStub rest) =>
        StartAsync(venue, options => (options.RestUrl, options.CatchUpInterval, options.RestLag) = (rest.Url, TimeSpan.FromMilliseconds(10), TimeSpan.FromHours(1)));

    private static RestStub EmptyAccount()
    {
        var rest = new RestStub("/v1");
        rest.ServeEach("/time", _ => new { serverTime = Now });
        rest.Serve("/exchangeInfo", new { markets = Rows(new { id = "ethusdc" }) });
        rest.Serve("/balances", Account());
        rest.Serve("/userTrades", Rows());
        rest.Serve("/incomes", Rows());
        rest.Serve("/openOrders", Rows());
        rest.Serve("/order", new { code = 4004, message = "No such order" });
        return rest;
    }
}
