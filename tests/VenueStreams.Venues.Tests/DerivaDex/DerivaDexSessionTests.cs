using VenueStreams.DerivaDex;
using static VenueStreams.VenueTests.DerivaDexFrames;

namespace VenueStreams.VenueTests;

public sealed class DerivaDexSessionTests
{
    private const string OrderHistory = "/exchange/api/v1/order_updates";
    private const string OpenOrders = "/exchange/api/v1/order_book";
    private const string Positions = "/stats/api/v1/positions";

    public static TheoryData<string> Arrivals => ArrivalOrders;

    [Theory]
    [InlineData(false, false)]
    [InlineData(false, true)]
    [InlineData(true, false)]
    public async Task All_six_feeds_run_without_a_false_alarm_and_a_lost_frame_is_caught(bool perSubscription, bool acknowledgementsCount)
    {
        await using var venue = await DerivaDexSimulator.StartAsync(new() { OrdinalPerSubscription = perSubscription, AcknowledgementsUseOrdinal = acknowledgementsCount });
        await using var run = await StartAsync(venue, options => options.CatchUpInterval = TimeSpan.FromHours(1));
        await run.Session.SubscribeBookAsync("ETHP", 1);
        await run.Session.SubscribeL3BookAsync("ETHP");
        await run.Session.SubscribeMarkPriceAsync("ETHP");

        venue.Trade(150);
        await run.SendAsync();

        run.State.Differences(venue).Should().BeEmpty();
        run.Log.Of<Book>().Should().OnlyContain(book => book.IsCurrent);
        run.Log.Of<Fill>().Should().HaveCount(venue.Ledger.FillCount).And.OnlyContain(fill => fill.Origin == Origin.Live);
        run.Log.Of<Movement>().Select(movement => movement.Asset).Should().Contain("USDC").And.Contain("DDX");
        run.State.MarkPrices.Should().ContainSingle();

        var order = venue.PlaceOrder();
        venue.Faults.OmitNext(containing: "takerOrderIntent");
        var lost = venue.Fill(order);
        venue.PlaceOrder();

        (await run.Log.WaitForAsync<Fill>(fill => fill.Key == lost.Key)).Origin.Should().Be(Origin.Recovered);
        await run.State.WaitToEqualAsync(venue);
        run.Log.All.Should().NotContain(item => item is Gap || item is Unreadable);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_holed_book_gets_a_new_snapshot(bool perSubscription)
    {
        await using var venue = await DerivaDexSimulator.StartAsync(new() { OrdinalPerSubscription = perSubscription });
        await using var run = await StartAsync(venue);
        await run.Session.SubscribeL3BookAsync(venue.Symbols[0]);
        await run.Log.WaitForAsync<Book>();

        venue.Faults.OmitNext();
        venue.ChangeBook(2);

        await run.Log.WaitForAsync<Book>(book => book.Snapshot && book.IsCurrent, count: 2);
        await run.State.WaitToEqualAsync(venue);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Books_come_and_go_while_running_and_a_refused_symbol_is_undone(bool subscribeReplaces)
    {
        await using var venue = await DerivaDexSimulator.StartAsync(new() { SubscribeReplaces = subscribeReplaces });
        await using var run = await StartAsync(venue);
        await Task.WhenAll(run.Session.SubscribeBookAsync("ETHP", 1), run.Session.SubscribeBookAsync(" BTCP ", 10), run.Session.SubscribeL3BookAsync("ETHP"), run.Session.SubscribeMarkPriceAsync("ETHP"));

        await run.Session.Awaiting(session => session.SubscribeBookAsync("NO\"PE", 1)).Should().ThrowAsync<SubscriptionException>();
        await Task.WhenAll(run.Session.UnsubscribeBookAsync("ETHP", 1.0m), run.Session.UnsubscribeL3BookAsync("ETHP"), run.Session.UnsubscribeMarkPriceAsync("ETHP"));
        venue.Trade(20);
        await run.State.WaitToEqualAsync(venue);
        await run.OutageAsync(() => venue.ChangeBook(5, "BTCP"));

        await run.State.WaitToEqualAsync(venue);
        run.State.Books.Select(book => (book.Symbol, book.Aggregation)).Should().Equal(("BTCP", 10m));
        run.State.MarkPrices.Should().BeEmpty();
    }

    [Theory]
    [InlineData("main", 2)]
    [InlineData("0x2576EBD1", 2)]
    [InlineData("other", 0)]
    public async Task Strategies_filters_live_and_recovered_fills_by_name_or_hash(string strategy, int fills)
    {
        await using var venue = await DerivaDexSimulator.StartAsync();
        await using var run = await StartAsync(venue, options => options.Strategies = [strategy]);
        venue.Fill();

        await run.OutageAsync(() => venue.Fill());

        run.Log.Of<Fill>().Should().HaveCount(fills);
    }

    [Fact]
    public async Task History_that_the_venue_has_dropped_is_a_gap_and_the_state_is_reloaded()
    {
        await using var venue = await DerivaDexSimulator.StartAsync();
        await using var run = await StartAsync(venue, options => options.RestLag = TimeSpan.FromMilliseconds(100));
        venue.Fill();
        await run.SendAsync();

        await run.OutageAsync(() =>
        {
            venue.Fill();
            venue.Faults.ForgetHistory();
            venue.Fill();
        });

        run.Log.Of<Gap>().Select(gap => gap.Scope).Should().Contain(GapScope.Fills).And.Contain(GapScope.Movements);
        run.Log.Of<Fill>().Should().HaveCount(2);
        await run.State.WaitToEqualAsync(venue);
    }

    [Fact]
    public async Task A_refused_cursor_is_a_gap_and_what_is_left_is_still_read()
    {
        await using var venue = await DerivaDexSimulator.StartAsync();
        using var rest = EmptyAccount();
        rest.Serve(OrderHistory, Success(TradeRow(5, new { createdAt = DateTimeOffset.UtcNow.AddDays(-1) })));
        await using var run = await StartAsync(venue, options => (options.RestUrl, options.Traders) = (rest.Url, [Us]));

        await run.OutageAsync(() =>
        {
            rest.Refuse(OrderHistory, "globalOrdinal", 400);
            rest.Serve(OrderHistory, Success(TradeRow(90)));
        });

        run.Log.Of<Gap>().Should().ContainSingle().Which.Scope.Should().Be(GapScope.Fills);
        run.Log.Of<Fill>().Should().ContainSingle().Which.Key.Should().Contain(":90:");
    }

    [Theory]
    [MemberData(nameof(Arrivals))]
    public async Task An_order_update_its_fill_and_the_same_fill_over_rest_give_one_fill_and_one_position(string arrivals)
    {
        await using var venue = await DerivaDexSimulator.StartAsync();
        using var rest = EmptyAccount();
        await using var run = await StartAsync(venue, rest);
        var now = new { createdAt = DateTimeOffset.UtcNow };
        var (post, trade) = (OrderRow(1, 0, now), TradeRow(2, now));

        foreach (var arrival in arrivals.Split(' '))
        {
            if (arrival == "rest")
            {
                rest.Serve(OrderHistory, Success(post, trade));
                rest.Serve(OpenOrders, Success(Resting(OurOrder, "5")));
                rest.Serve(Positions, Success(PositionRow()));
                await rest.WaitForCatchUpAsync(OpenOrders);
            }

            await run.SendAsync(arrival switch
            {
                "order" => [Orders(post)],
                "fill" => [Orders(trade), Strategy(1, 5, new { positions = Rows(PositionRow()) })],
                _ => [],
            });
        }

        run.Log.Of<Fill>().Should().ContainSingle();
        run.State.Positions.Should().ContainSingle().Which.Quantity.Should().Be(3);
        run.State.Orders.Should().ContainSingle().Which.RemainingQuantity.Should().Be(5);
        run.Log.Of<Gap>().Should().BeEmpty();
    }

    [Fact]
    public async Task A_fill_that_is_already_inside_the_snapshot_is_delivered_but_not_subtracted_again()
    {
        await using var venue = await DerivaDexSimulator.StartAsync();
        using var rest = EmptyAccount();
        var traded = DateTimeOffset.UtcNow.AddSeconds(-3);
        rest.Serve(OpenOrders, Success(Resting(OurOrder, "5")));
        await using var run = await StartAsync(venue, options => (options.RestUrl, options.Traders) = (rest.Url, [Us]));

        await run.SendAsync(Orders(TradeRow(2, new { createdAt = traded })));
        run.State.Orders.Single().RemainingQuantity.Should().Be(5);

        await run.SendAsync(Orders(TradeRow(3, new { amount = "1", createdAt = traded.AddHours(1) })));
        run.State.Orders.Single().RemainingQuantity.Should().Be(4);
        run.Log.Of<Fill>().Should().HaveCount(2);
    }

    [Fact]
    public async Task A_lagging_snapshot_never_rolls_newer_state_back()
    {
        await using var venue = await DerivaDexSimulator.StartAsync();
        using var rest = EmptyAccount();
        rest.Serve(OpenOrders, Success(Resting(OurOrder, "8")));
        await using var run = await StartAsync(venue, rest);
        var fresh = OrderRow(3, 0, new { makerOrderIntent = Intent(new { orderHash = "0x0aa2" }) });

        await run.SendAsync(Orders(TradeRow(2), fresh), Strategy(1, 5, new { positions = Rows(PositionRow()) }));
        await rest.WaitForCatchUpAsync(OpenOrders);

        run.State.Orders.Select(order => order.RemainingQuantity).Should().BeEquivalentTo([5m, 8m]);
        (run.State.Balances.Single().Available, run.State.Positions.Single().Quantity).Should().Be((994m, 3m));
    }

    [Fact]
    public async Task A_position_with_no_direction_is_settled_over_rest()
    {
        await using var venue = await DerivaDexSimulator.StartAsync();
        using var rest = EmptyAccount();
        await using var run = await StartAsync(venue, options => (options.RestUrl, options.Traders, options.RestLag) = (rest.Url, [Us], TimeSpan.FromMilliseconds(100)));
        var update = Strategy(1, 5, new { positions = Rows(PositionRow(new { side = 0 })) });
        rest.Serve(Positions, Success(PositionRow(new { side = 2 })));
        rest.Serve("/exchange/api/v1/strategy_updates", Success(Merge(update, null)["contents"]!["data"]![0]!));

        await run.SendAsync(update);

        (await run.Log.WaitForAsync<Position>(position => position.Origin == Origin.Snapshot)).Quantity.Should().Be(-3);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task The_rest_client_pages_the_three_histories(bool inclusive)
    {
        await using var venue = await DerivaDexSimulator.StartAsync(new() { CursorInclusive = inclusive, HistoryPageSize = 3 });
        using var rest = new DerivaDexRestClient(Options(venue));
        var trader = venue.Accounts[0];
        venue.Trade(150);

        var orders = await rest.GetOrderUpdatesAsync(trader).ToListAsync();
        var strategies = await rest.GetStrategyUpdatesAsync(trader).Where(row => row.Amount is not null).Select(row => $"strategy-{row.GlobalOrdinal}").ToListAsync();
        var ddx = await rest.GetTraderUpdatesAsync(trader).Where(row => row.Amount is not null).Select(row => $"trader-{row.GlobalOrdinal}").ToListAsync();

        orders.Where(row => row.Reason is DerivaDexOrderReason.Trade or DerivaDexOrderReason.Liquidation).Select(row => $"{row.GlobalOrdinal}")
            .Should().Equal(venue.Ledger.Fills.Select(fill => fill.Key.Split(':')[3]).Distinct());
        (await rest.GetOrderUpdatesAsync(trader, after: orders[4].GlobalOrdinal).ToListAsync()).Should().Equal(orders.Skip(5));
        strategies.Concat(ddx).Should().BeEquivalentTo(venue.Ledger.Movements.Select(movement => movement.Key.Split(':')[3]));
    }

    [Fact]
    public async Task The_rest_client_reads_state_and_markets_by_a_plain_address()
    {
        await using var venue = await DerivaDexSimulator.StartAsync();
        using var rest = new DerivaDexRestClient(Options(venue));
        var (trader, symbol) = (venue.Accounts[0][4..].ToUpperInvariant(), venue.Symbols[0]);
        var order = venue.PlaceOrder(quantity: 5);
        venue.Fill(order, 2);
        var book = venue.Ledger.Books.Single(item => item.Symbol == symbol && item.Aggregation == 10);

        (await rest.GetOpenOrdersAsync(trader)).Single().Should().BeEquivalentTo(new { OrderHash = order, OriginalAmount = 5m, Amount = 3m });
        (await rest.GetStrategiesAsync(trader)).Single().Should().BeEquivalentTo(new { StrategyId = "main", StrategyIdHash = Main });
        (await rest.GetPositionsAsync(trader, "main")).Single().Should().BeEquivalentTo(new { Symbol = symbol, Balance = 2m, Side = 1 });
        (await rest.GetTraderAsync(trader))!.AvailableDdx.Should().Be(venue.Ledger.Balances.Single(balance => balance.Asset == "DDX").Total);
        (await rest.GetTraderAsync(Them)).Should().BeNull();
        (await rest.GetBookAsync(symbol, 10)).Select(row => (row.Price, row.Amount)).Should().BeEquivalentTo(book.Bids.Concat(book.Asks).Select(level => (level.Price, level.Quantity)));
        (await rest.GetMarkPriceAsync(symbol))!.Symbol.Should().Be(symbol);
        (await rest.GetSymbolsAsync()).Select(item => item.Symbol).Should().Equal(venue.Symbols);
        await rest.Awaiting(client => client.GetMarkPriceAsync(null!)).Should().ThrowAsync<ArgumentException>().WithParameterName("symbol");
    }

    private static DerivaDexOptions Options(DerivaDexSimulator venue) => new DerivaDexOptions { Traders = [.. venue.Accounts] }.PointedAt(venue.SocketUrl, venue.RestUrl);

    private static Task<Running<DerivaDexSession>> StartAsync(DerivaDexSimulator venue, Action<DerivaDexOptions>? configure = null)
    {
        var options = Options(venue);
        configure?.Invoke(options);
        return new Running<DerivaDexSession>(venue, client => client.AddDerivaDex(options)).WhenLiveAsync();
    }

    private static Task<Running<DerivaDexSession>> StartAsync(DerivaDexSimulator venue, RestStub rest) => StartAsync(
        venue, options => (options.RestUrl, options.Traders, options.CatchUpInterval, options.RestLag) = (rest.Url, [Us], TimeSpan.FromMilliseconds(10), TimeSpan.FromHours(1)));

    private static RestStub EmptyAccount()
    {
        var rest = new RestStub();
        foreach (var path in (string[])[OrderHistory, OpenOrders, Positions, "/exchange/api/v1/strategy_updates", "/exchange/api/v1/trader_updates"])
        {
            rest.Serve(path, Success());
        }

        rest.Serve("/stats/api/v1/strategies", Success(new { strategyIdHash = Main, strategyId = "main", availCollateral = "1000", lockedCollateral = "0" }));
        rest.Serve("/stats/api/v1/trader", new { success = true });
        return rest;
    }
}
