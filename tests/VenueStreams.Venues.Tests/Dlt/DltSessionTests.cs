using VenueStreams.Dlt;
using static VenueStreams.VenueTests.DltFrames;

namespace VenueStreams.VenueTests;

public sealed class DltSessionTests
{
    private static readonly TimeSpan Soon = TimeSpan.FromMilliseconds(100);

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Either_edition_is_found_by_itself_and_every_channel_matches_the_ledger(bool older)
    {
        await using var venue = await DltSimulator.StartAsync(new() { OlderEdition = older, AccountCount = 2, MarginInterval = Soon });
        await using var run = await StartAsync(venue, options => options.Orders = options.Trades = options.Margin = true);

        venue.Trade(80);
        venue.Settle();
        await run.SendAsync();

        run.Log.Of<Fill>().Select(fill => fill.Key).Should().NotBeEmpty().And.BeEquivalentTo(venue.Ledger.Fills.Select(fill => fill.Key));
        run.Log.Of<Movement>().Where(movement => movement.Status != MovementStatus.Pending).Select(movement => (movement.Key, movement.Amount))
            .Should().BeEquivalentTo(venue.Ledger.Movements.Select(movement => (movement.Key, movement.Amount)));
        await run.State.WaitToEqualAsync(venue);
        await run.Log.WaitForAsync<Margin>();
        run.Log.All.Should().NotContain(item => item is Gap || item is Unreadable);
    }

    [Fact]
    public async Task Orders_fills_and_margin_come_only_when_asked_for()
    {
        await using var venue = await DltSimulator.StartAsync(new() { MarginInterval = Soon });
        await using var run = await StartAsync(venue);

        venue.Fill();
        await run.SendAsync();
        run.Log.Of<Movement>().Should().ContainSingle();
        run.Log.All.Should().NotContain(item => item is Fill || item is Order || item is Margin);

        await run.Session.SubscribeMarginAsync(venue.Accounts[0]);
        (await run.Log.WaitForAsync<Margin>()).Account.Should().Be(venue.Accounts[0]);
        await run.Session.UnsubscribeMarginAsync(venue.Accounts[0]);
        await run.Session.Awaiting(session => session.SubscribeMarginAsync("stranger")).Should().ThrowAsync<ArgumentException>();
    }

    [Fact]
    public async Task The_first_start_loads_the_latest_balance_and_replays_no_entry()
    {
        await using var venue = await DltSimulator.StartAsync(new() { HistoryPageSize = 3, FractionalTimes = true });
        Enumerable.Range(1, 8).ToList().ForEach(amount => venue.Deposit(amount));
        await using var run = await StartAsync(venue);

        run.State.Balances.Single().Total.Should().Be(venue.Ledger.Balances[0].Total);
        run.Log.Of<Movement>().Should().BeEmpty();
    }

    [Fact]
    public async Task An_old_pending_entry_that_completes_in_an_outage_is_recovered()
    {
        await using var venue = await DltSimulator.StartAsync();
        using var rest = new RestStub("/v1");
        var path = $"/customers/{venue.Accounts[0]}/transactions";
        var (began, customer_code) = (DateTimeOffset.UtcNow.AddDays(-2), venue.Accounts[0]);
        rest.Serve(path, Page(Entry("earlier", 100, 100, changes: new { customer_code, timestamp = began.AddDays(1) })));
        await using var run = await StartAsync(venue, options => options.RestUrl = rest.Url);
        await run.SendAsync(Entry("a", -5, null, changes: new { customer_code, status = "pending", timestamp = began }));
        var row = Entry("a", -5, 95, changes: new { customer_code, type = "withdrawal", transaction_type = Absent, timestamp = began, balance_as_of = DateTimeOffset.UtcNow });

        await run.OutageAsync(() => rest.ServeEach(path, request => RestStub.Query(request, "start") == $"{began.ToUnixTimeMilliseconds() - 1}" ? Page(row) : Page()));

        run.Log.Of<Movement>()[^1].Should().BeEquivalentTo(new { Status = MovementStatus.Completed, Origin = Origin.Recovered, Kind = MovementKind.Withdrawal });
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_break_in_the_chain_is_mended_over_rest_or_else_is_a_gap(bool restHasForgotten)
    {
        await using var venue = await DltSimulator.StartAsync(new() { FractionalTimes = true });
        await using var run = await StartAsync(venue, options => options.RestLag = Soon);
        venue.Deposit(1);
        await run.Log.WaitForAsync<Movement>();
        venue.Faults.OmitNext();
        venue.Deposit(2);
        if (restHasForgotten)
        {
            venue.Faults.ForgetHistory();
        }

        venue.Deposit(4);

        await run.Log.WaitForAsync<AccountEvent>(item => item is Gap or Movement { Origin: Origin.Recovered });
        run.Log.Of<Movement>().Sum(movement => movement.Amount).Should().Be(restHasForgotten ? 5 : 7);
        run.Log.Of<Gap>().Any().Should().Be(restHasForgotten);
        run.Log.Of<Gap>().Where(gap => gap.Kind != GapKind.Unavailable).Should().BeEmpty();
        await run.State.WaitToEqualAsync(venue);
    }

    [Fact]
    public async Task A_fill_lost_in_an_outage_is_read_from_trades()
    {
        await using var venue = await DltSimulator.StartAsync();
        await using var run = await StartAsync(venue, options => options.Trades = true);

        await run.OutageAsync(() => venue.Fill());

        run.Log.Of<Fill>().Should().ContainSingle().Which.Should()
            .BeEquivalentTo(new { venue.Ledger.Fills[0].Key, Origin = Origin.Recovered });
        run.Log.Of<Gap>().Should().BeEmpty();
    }

    [Fact]
    public async Task Where_trades_is_refused_a_lost_fill_is_a_gap_while_its_movement_is_recovered()
    {
        await using var venue = await DltSimulator.StartAsync(new() { RefuseTrades = true });
        await using var run = await StartAsync(venue, options => (options.Trades, options.RestLag) = (true, Soon));

        await run.OutageAsync(() => venue.Fill());

        (await run.Log.WaitForAsync<Gap>()).Should().Match<Gap>(gap => gap.Scope == GapScope.Fills && gap.Reason.Contains(venue.Ledger.Fills[0].Id));
        run.Log.Of<Movement>().Should().ContainSingle().Which.Origin.Should().Be(Origin.Recovered);
    }

    [Fact]
    public async Task A_rest_row_of_another_layout_is_one_gap_only_when_the_stream_missed_it()
    {
        await using var venue = await DltSimulator.StartAsync();
        using var rest = new RestStub("/v1");
        var path = $"/customers/{venue.Accounts[0]}/transactions";
        rest.Serve(path, Page(OtherLayout("old")));
        await using var run = await StartAsync(venue, options => (options.RestUrl, options.RestLag, options.CatchUpInterval) = (rest.Url, Soon, TimeSpan.FromMilliseconds(10)));
        var seen = venue.Deposit().Id;
        await run.SendAsync();

        rest.Serve(path, Page(OtherLayout("old"), OtherLayout(seen), OtherLayout("missed")));
        await run.Log.WaitForAsync<Gap>();
        await rest.WaitForCatchUpAsync(path);

        run.Log.Of<Gap>().Should().ContainSingle().Which.Reason.Should().Contain("transaction missed");
        run.Log.Of<Movement>().Should().ContainSingle();
    }

    [Fact]
    public async Task A_rest_row_of_another_layout_that_is_ahead_of_its_frame_is_no_gap()
    {
        await using var venue = await DltSimulator.StartAsync();
        using var rest = new RestStub("/v1");
        var path = $"/customers/{venue.Accounts[0]}/transactions";
        rest.Serve(path, Page());
        await using var run = await StartAsync(venue, options => (options.RestUrl, options.RestLag, options.CatchUpInterval) = (rest.Url, TimeSpan.FromHours(1), TimeSpan.FromMilliseconds(10)));

        rest.Serve(path, Page(OtherLayout("a")));
        await rest.WaitForCatchUpAsync(path);
        await run.SendAsync(Entry("a", 1, 1, changes: new { customer_code = venue.Accounts[0] }));

        run.Log.Of<Gap>().Should().BeEmpty();
        run.Log.Of<Movement>().Should().ContainSingle();
    }

    [Fact]
    public async Task A_lagging_order_list_never_rolls_newer_state_back()
    {
        await using var venue = await DltSimulator.StartAsync();
        using var rest = new RestStub("/v1");
        var (customer_code, path) = (venue.Accounts[0], $"/customers/{venue.Accounts[0]}");
        rest.Serve(path + "/transactions", Page());
        rest.Serve(path + "/orders", Page(OrderUpdate(0, new { customer_code })));
        await using var run = await StartAsync(
            venue, options => (options.Orders, options.RestUrl, options.RestLag, options.CatchUpInterval) = (true, rest.Url, TimeSpan.FromHours(1), TimeSpan.FromMilliseconds(10)));

        await run.SendAsync(OrderUpdate(1, new { customer_code, status = "canceled" }), OrderUpdate(2, new { customer_code, code = "o2" }));
        await rest.WaitForCatchUpAsync(path + "/orders");

        run.State.Orders.Select(order => order.OrderId).Should().Equal("o2");
    }

    [Fact]
    public async Task Without_named_customers_new_ones_appear_and_an_outage_is_a_gap()
    {
        await using var venue = await DltSimulator.StartAsync();
        await using var run = await StartAsync(venue, options => options.Customers = []);
        venue.Deposit(1);
        await run.Log.WaitForAsync<Movement>();

        await run.OutageAsync(() => venue.Deposit(2));

        run.Log.Of<Movement>().Select(movement => movement.Amount).Should().Equal(1, 2);
        run.Log.Of<Gap>().Should().ContainSingle().Which.Reason.Should().Contain("Name the customers");
    }

    [Fact]
    public async Task A_topic_that_dies_on_a_live_socket_is_reported_and_subscribed_again()
    {
        await using var venue = await DltSimulator.StartAsync();
        await using var run = await StartAsync(venue);

        await run.SendAsync(new { op = "error", code = "UPSTREAM_LOST", args = Rows("balance-changes") });

        (await run.Log.WaitForAsync(SessionState.Degraded)).Reason.Should().Contain("UPSTREAM_LOST");
        await run.Log.WaitForAsync(SessionState.Live, count: 2);
        venue.TotalConnections.Should().Be(1);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task The_rest_client_pages_transactions_and_orders_and_reads_the_summary(bool inclusive)
    {
        await using var venue = await DltSimulator.StartAsync(new() { CursorInclusive = inclusive, HistoryPageSize = 3 });
        using var rest = new DltRestClient(Options(venue));
        var entries = Enumerable.Range(1, 8).Select(amount => venue.Deposit(amount)).ToList();
        var orders = Enumerable.Range(1, 8).Select(_ => venue.PlaceOrder()).ToList();
        var (customer, codes) = (venue.Accounts[0], entries.Select(entry => entry.Id));

        (await rest.GetTransactionsAsync(customer).ToListAsync()).Select(row => row.Code).Should().HaveCount(9).And.EndWith(codes);
        (await rest.GetTransactionsAsync(customer, entries[0].Time, entries[^1].Time).ToListAsync()).Select(row => row.Code).Should().Equal(codes);
        (await rest.GetTransactionsAsync(customer, entries[^1].Time.AddMilliseconds(1)).ToListAsync()).Should().BeEmpty();
        (await rest.GetOpenOrdersAsync(customer)).Select(order => order.Code).Should().BeEquivalentTo(orders);
        (await rest.GetAccountSummaryAsync(customer)).Single().TotalEquity.Should().Be(venue.Ledger.Balances[0].Total);
    }

    [Fact]
    public async Task The_rest_client_follows_the_older_editions_numbered_pages_and_reads_a_bare_summary()
    {
        using var rest = new RestStub("/v1");
        rest.ServeEach($"/customers/{Customer}/transactions", request => new { total = 2, records = Rows(Entry(RestStub.Query(request, "page") ?? "1", 1, 1, changes: new { created = At(9) })) });
        rest.Serve($"/customers/{Customer}/account-summary", new { total_equity = "12.5" });
        using var client = new DltRestClient(new DltOptions { PrivateKey = new string('7', 64) }.PointedAt(NoSocket, rest.Url));

        (await client.GetTransactionsAsync(Customer).ToListAsync()).Select(row => (row.Code, row.Timestamp?.Second)).Should().Equal(("1", 0), ("2", 0));
        (await client.GetAccountSummaryAsync(Customer)).Single().TotalEquity.Should().Be(12.5m);
    }

    private static object OtherLayout(string code) => new { code, type = "deposit", quantity = "1", side = "credit" };

    private static DltOptions Options(DltSimulator venue) =>
        new DltOptions { PrivateKey = venue.PrivateKey, Customers = [.. venue.Accounts] }.PointedAt(venue.SocketUrl, venue.RestUrl);

    private static Task<Running<DltSession>> StartAsync(DltSimulator venue, Action<DltOptions>? configure = null)
    {
        var options = Options(venue);
        configure?.Invoke(options);
        return new Running<DltSession>(venue, client => client.AddDlt(options)).WhenLiveAsync();
    }
}
