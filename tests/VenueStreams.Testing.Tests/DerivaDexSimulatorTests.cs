using System.Text.Json;

namespace VenueStreams.Testing.Tests;

public sealed class DerivaDexSimulatorTests
{
    internal static object Subscribe(string feed, object filters = null) =>
        new { action = "SUBSCRIBE", nonce = "n", feeds = new[] { new { feed, @params = filters } } };

    [Fact]
    public async Task Snapshots_and_updates_rebuild_every_book_and_no_book_crosses()
    {
        await using var venue = await DerivaDexSimulator.StartAsync();
        using var client = await RawSocket.ConnectAsync(venue.SocketUrl);
        await client.AskAsync(new { action = "SUBSCRIBE", feeds = new[] { new { feed = "ORDER_BOOK_L2" }, new { feed = "ORDER_BOOK_L3" } } });
        for (var step = 0; step < 500; step++)
        {
            venue.Trade();
            venue.Ledger.Books.Any(book => book is { Bids: [var bid, ..], Asks: [var ask, ..] } && bid.Price >= ask.Price).Should().BeFalse();
        }

        venue.Settle();

        var frames = (await client.DrainAsync(venue)).ToLookup(frame => frame.Text("subscriptionKey"));
        frames.Should().HaveCount(8);
        foreach (var book in venue.Ledger.Books)
        {
            var key = book.Aggregation is { } step ? FormattableString.Invariant($"ORDER_BOOK_L2|symbol={book.Symbol}|aggr={(double)step}") : $"ORDER_BOOK_L3|symbol={book.Symbol}";
            frames[key].SelectMany(frame => frame.Items("contents.data"))
                .GroupBy(row => (Side: row.Text("side"), Price: row.Number("price"), Id: row.Has("orderHash") ? row.Text("orderHash") : null))
                .Select(rows => new LedgerLevel(rows.Key.Price, rows.Last().Number("amount"), rows.Key.Id))
                .Where(level => level.Quantity != 0)
                .Should().BeEquivalentTo(book.Bids.Concat(book.Asks), options => options.ComparingByValue<LedgerLevel>());
        }
    }

    [Fact]
    public async Task The_user_feeds_carry_every_reason_and_each_fill_and_movement_of_the_ledger()
    {
        await using var venue = await DerivaDexSimulator.StartAsync();
        using var client = await RawSocket.ConnectAsync(venue.SocketUrl);
        var trader = venue.Accounts[0];
        var filters = new[] { new { traderAddress = trader } };
        var all = new { orderFilters = filters, strategyFilters = filters, traderFilters = filters };
        var feeds = new[] { new { feed = "ORDER_UPDATE", @params = all }, new { feed = "STRATEGY_UPDATE", @params = all }, new { feed = "TRADER_UPDATE", @params = all } };
        await client.AskAsync(new { action = "SUBSCRIBE", feeds });
        venue.Trade(3000);

        var rows = (await client.DrainAsync(venue)).SelectMany(frame => frame.Items("contents.data"), (frame, row) => (Feed: frame.Text("feed"), Row: row)).ToList();
        rows.Select(item => (item.Feed, item.Row.Text("reason"))).Distinct().Should().HaveCount(6 + 10 + 10);
        rows.Where(item => item.Feed == "ORDER_UPDATE").SelectMany(item => FillKeys(item.Row, trader)).Should().Equal(venue.Ledger.Fills.Select(fill => fill.Key));
        rows.Where(item => item.Feed != "ORDER_UPDATE" && item.Row.Has("amount"))
            .Select(item => $"derivadex:{trader}:movement:{item.Feed.Split('_')[0].ToLowerInvariant()}-{item.Row.Text("globalOrdinal")}")
            .Order().Should().Equal(venue.Ledger.Movements.Select(movement => movement.Key).Order());
    }

    [Theory]
    [InlineData(true, "asc")]
    [InlineData(false, "asc")]
    [InlineData(true, "desc")]
    [InlineData(false, "desc")]
    public async Task Paging_gives_every_fill_once(bool inclusive, string order)
    {
        await using var venue = await DerivaDexSimulator.StartAsync(new() { HistoryPageSize = 6, CursorInclusive = inclusive, AccountCount = 2 });
        var trader = venue.Accounts[1];
        venue.Trade(200);

        var keys = new List<string>();
        var cursor = "";
        do
        {
            var page = await venue.GetAsync($"/exchange/api/v1/order_updates?trader={trader}&order={order}&globalOrdinal={cursor}").JsonAsync();
            keys.AddRange(page.Items("value").SelectMany(row => FillKeys(row, trader)));
            cursor = page.Text("nextGlobalOrdinal");
        }
        while (cursor != "");

        keys.Should().NotBeEmpty().And.BeEquivalentTo(venue.Ledger.Fills.Where(fill => fill.Account == trader).Select(fill => fill.Key));
    }

    [Fact]
    public async Task Rest_state_equals_the_ledger()
    {
        await using var venue = await DerivaDexSimulator.StartAsync();
        venue.Trade(300);
        var plain = $"trader=0x{venue.Accounts[0][4..]}&strategyId=main";

        var strategy = await venue.GetAsync($"/stats/api/v1/strategy?{plain}").JsonAsync();
        var trader = await venue.GetAsync($"/stats/api/v1/trader?{plain}").JsonAsync();
        venue.Ledger.Balances.Select(balance => balance.Total).Should().Equal(
            trader.Number("value.availDdx") + trader.Number("value.lockedDdx"), strategy.Number("value.availCollateral") + strategy.Number("value.lockedCollateral"));
        (await venue.GetAsync($"/stats/api/v1/positions?{plain}").JsonAsync()).Items("value").Select(row => row.Number("balance") * (row.Text("side") == "1" ? 1 : -1))
            .Should().BeEquivalentTo(venue.Ledger.Positions.Select(position => position.Quantity));
        (await venue.GetAsync($"/exchange/api/v1/order_book?trader={venue.Accounts[0]}").JsonAsync()).Items("value").Select(row => row.Text("orderHash"))
            .Should().BeEquivalentTo(venue.Ledger.OpenOrders.Select(order => order.OrderId));
        (await venue.GetAsync("/stats/api/v1/order_book_l2?symbol=ETHP&priceAggregation=1&side=0").JsonAsync()).Items("value").Select(row => row.Number("amount"))
            .Should().Equal(venue.Ledger.Books.Single(book => book is { Symbol: "ETHP", Aggregation: 1m }).Bids.Select(level => level.Quantity));
        (await venue.GetAsync($"/exchange/api/v1/order_book?{plain}").StatusAsync()).Should().Be(400);
    }

    [Theory]
    [InlineData(false, false, false, "1 2 3")]
    [InlineData(false, true, false, "3 4 5")]
    [InlineData(true, false, false, "0 1 1")]
    [InlineData(false, false, true, "1 2")]
    public async Task Ordinals_and_a_second_subscription_follow_the_options(bool perSubscription, bool acknowledgements, bool replaces, string ordinals)
    {
        await using var venue = await DerivaDexSimulator.StartAsync(
            new() { OrdinalPerSubscription = perSubscription, AcknowledgementsUseOrdinal = acknowledgements, SubscribeReplaces = replaces });
        using var client = await RawSocket.ConnectAsync(venue.SocketUrl);
        await client.AskAsync(Subscribe("ORDER_BOOK_L3", new { symbols = venue.Symbols.Take(1) }));
        await client.ReadAsync();
        await client.AskAsync(Subscribe("ORDER_BOOK_L3", new { symbols = venue.Symbols.Skip(1) }));
        venue.Settle();

        string.Join(' ', (await client.DrainAsync(venue)).Select(frame => frame.Text("ordinal"))).Should().Be(ordinals);
    }

    private static IEnumerable<string> FillKeys(JsonElement row, string trader)
    {
        if (row.Text("reason") is "1" or "2")
        {
            var taker = row.Text(row.Has("takerOrderIntent") ? "takerOrderIntent.traderAddress" : "liquidatedTraderAddress");
            foreach (var (role, party) in new[] { ("maker", row.Text("makerOrderIntent.traderAddress")), ("taker", taker) })
            {
                if (party == trader)
                {
                    yield return $"derivadex:{trader}:fill:{row.Text("globalOrdinal")}:{role}";
                }
            }
        }
    }
}
