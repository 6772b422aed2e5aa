using static VenueStreams.VenueTests.DltFrames;

namespace VenueStreams.VenueTests;

public sealed class DltStreamTests
{
    [Theory]
    [InlineData("deposit", MovementKind.Deposit)]
    [InlineData("withdrawal", MovementKind.Withdrawal)]
    [InlineData("trade", MovementKind.Trade)]
    [InlineData("funding", MovementKind.Funding)]
    [InlineData("remarking", MovementKind.Settlement)]
    [InlineData("rebate", MovementKind.Unknown)]
    public async Task Each_transaction_type_is_a_movement_that_is_already_inside_its_balance(string type, MovementKind kind)
    {
        var result = await ReplayAsync(Entry("a", 0, 0, changes: new { transaction_type = type, total_amount = "-1.23456789", balance = "498.7654", symbol = "ETH", mark_price = "3050", funding_rate = "0.0001", reference_id = "mine" }));

        result.Single<Movement>().Should().BeEquivalentTo(new { Account = Customer, MovementId = "a", Kind = kind, VenueKind = type, Asset = "USDC", Amount = -1.23456789m, Status = MovementStatus.Completed, Symbol = "ETH" });
        result.Single<Movement>().Message.Should().BeEquivalentTo(new { MarkPrice = 3050m, FundingRate = 0.0001m, ReferenceId = "mine" });
        result.Single<Balance>().Should().BeEquivalentTo(new { Total = 498.7654m, Certain = true });
    }

    [Theory]
    [InlineData(Customer, "Canceled", 3, "cancelled")]
    [InlineData(Customer, "on_hold", 3, "on_hold")]
    [InlineData(Customer, "completed", 700, "completed")]
    [InlineData("7BE0C4D2-11AA-4F3E-9C55-0D6E2F8A1B34", "completed", 3, "completed")]
    public async Task A_movement_has_the_released_key_however_its_frame_is_spelled(string customer, string status, int length, string inKey)
    {
        var code = new string('é', length);

        var result = await ReplayAsync(
            Entry(code, 5, 105, changes: new { customer_code = customer, status }),
            Entry(code, 5, 105, changes: new { customer_code = Customer.ToUpperInvariant(), status }));

        result.Single<Movement>().Key.Should().Be($"dlt:{Customer}:movement:{code}:{inKey}");
    }

    [Theory]
    [InlineData("pending pending completed completed", "Pending Completed")]
    [InlineData("completed pending", "Completed")]
    [InlineData("pending cancelled canceled pending", "Pending Cancelled")]
    [InlineData("cancelled pending", "Cancelled")]
    public async Task An_entry_comes_once_per_status_and_never_backwards(string statuses, string expected)
    {
        var result = await ReplayAsync([.. statuses.Split(' ').Select(status => Entry("a", 5, status == "completed" ? 105 : null, changes: new { status }))]);

        result.Of<Movement>().Select(movement => movement.Status.ToString()).Should().Equal(expected.Split(' '));
    }

    [Theory]
    [InlineData("completed cancelled")]
    [InlineData("completed cancelled completed")]
    [InlineData("cancelled completed")]
    public async Task A_reversal_leaves_the_balance_uncertain_in_whatever_order_it_comes(string statuses)
    {
        var result = await ReplayAsync([.. statuses.Split(' ').Select(status => Entry("a", 5, status == "completed" ? 105 : null, changes: new { status, timestamp = "2020-01-01T00:00:00Z", balance_as_of = Absent }))]);

        result.Of<Movement>().Should().HaveCount(2);
        result.State.Balances.Single().Certain.Should().BeFalse();
    }

    [Fact]
    public async Task Entries_of_one_second_are_chained_in_every_order()
    {
        object[] tied = [Entry("a", 10, 110, 1), Entry("b", -35, 75, 1), Entry("c", 35, 110, 1), Entry("d", -2, 108, 1)];
        var orders = from a in tied from b in tied from c in tied from d in tied select Rows(a, b, c, d);

        foreach (var order in orders.Where(order => order.Distinct().Count() == 4))
        {
            var result = await ReplayAsync([Entry("start", 100, 100), .. order]);

            result.State.Balances.Single().Should().BeEquivalentTo(new { Total = 108m, Certain = true });
            result.Of<Gap>().Should().BeEmpty();
        }
    }

    [Fact]
    public async Task A_tie_with_a_link_missing_is_uncertain_and_a_gap()
    {
        var result = await ReplayAsync(Entry("a", 10, 110), Entry("c", 1, 91));

        result.State.Balances.Single().Certain.Should().BeFalse();
        result.Single<Gap>().Scope.Should().Be(GapScope.Movements);
    }

    [Fact]
    public async Task Balances_go_by_the_instant_they_took_effect_and_a_late_entry_is_not_added_on_top()
    {
        var result = await ReplayAsync(
            Entry("b", 5, 115, changes: new { balance_as_of = "2026-09-14T08:30:07.000000900Z" }),
            Entry("a", 10, 110, 9, new { balance_as_of = "2026-09-14T10:30:07+02:00" }));

        result.Of<Movement>().Should().HaveCount(2);
        result.State.Balances.Single().Should().BeEquivalentTo(new { Total = 115m, Certain = true });
    }

    [Fact]
    public async Task A_completion_without_a_balance_is_not_zero_and_not_a_gap()
    {
        var result = await ReplayAsync(Entry("a", 10, 110), Entry("b", 5, null, 1), Entry("c", 1, 116, 2));

        result.Of<Balance>().Select(balance => (balance.Total, balance.Certain)).Should().Equal((110, true), (110, false), (116, true));
        result.Of<Gap>().Should().BeEmpty();
    }

    [Fact]
    public async Task A_pending_entry_leaves_the_balance_unknown_and_may_complete_with_another_amount()
    {
        var pending = Entry("a", -50, null, changes: new { status = "pending" });

        (await ReplayAsync(pending)).State.Balances.Should().BeEmpty();
        (await ReplayAsync(pending, Entry("a", -49, 51))).Of<Movement>().Select(movement => movement.Amount).Should().Equal(-50, -49);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task A_trade_on_both_channels_books_its_fee_once_and_joins_by_code(bool fillFirst)
    {
        var entry = Entry("t1", -1.22m, 98.78m, changes: new { transaction_type = "trade", realised_pnl = "0", fee = "1.22" });

        var result = await ReplayAsync(fillFirst ? [Trade("t1"), entry] : [entry, Trade("t1")]);

        result.Single<Movement>().Should().BeEquivalentTo(new { MovementId = "t1", Amount = -1.22m, Symbol = Absent });
        result.Single<Balance>().Total.Should().Be(98.78m);
        result.Single<Fill>().Should().BeEquivalentTo(
            new { OrderId = "o1", Side = Side.Sell, Price = 3050.5m, Quantity = 20m, Fee = 1.22m, FeeAsset = "USD", Liquidity = Liquidity.Maker, RealizedPnl = (decimal?)null, Message = new { Code = "t1", Notional = 6101m } });
    }

    [Fact]
    public async Task Equal_fills_are_both_delivered_and_a_late_one_does_not_reopen_its_cancelled_order()
    {
        var result = await ReplayAsync(OrderUpdate(2, new { status = "canceled_partially_filled" }), Trade("t1"), Trade("t2"), Trade("t1"), OrderUpdate(1), OrderUpdate(2));

        result.Of<Fill>().Should().HaveCount(2);
        result.Single<Order>().Status.Should().Be(OrderStatus.Cancelled);
    }

    [Theory]
    [InlineData("open", OrderStatus.Open, 30)]
    [InlineData("Filled", OrderStatus.Filled, 0)]
    [InlineData("canceled", OrderStatus.Cancelled, 0)]
    [InlineData("CanceledPartiallyFilled", OrderStatus.Cancelled, 0)]
    [InlineData("expired", OrderStatus.Expired, 0)]
    [InlineData("Rejected", OrderStatus.Rejected, 0)]
    [InlineData("parked", OrderStatus.Unknown, 30)]
    public async Task An_orders_status_is_read_in_both_spellings_and_its_text_kept(string status, OrderStatus expected, int remaining) =>
        (await ReplayAsync(OrderUpdate(0, new { status }))).Single<Order>().Should().BeEquivalentTo(
            new { Status = expected, VenueStatus = status, FilledQuantity = 20m, RemainingQuantity = (decimal)remaining, Message = new { OrderType = "stop_limit" } });

    [Fact]
    public async Task Equity_is_margin_and_neither_it_nor_another_currency_merges_into_the_balance()
    {
        var margin = new { channel = "margin", type = "update", customer_code = Customer, currency = "USD", total_equity = "140", available_margin = "-3", used_margin = "143", timestamp = At(3) };

        var result = await ReplayAsync(Entry("a", 100, 100), Entry("b", 7, 7, 1, new { currency = "USD" }), margin);

        result.State.Balances.Select(balance => (balance.Asset, balance.Total)).Should().Equal(("USDC", 100), ("USD", 7));
        result.Single<Margin>().Should().BeEquivalentTo(new { Account = Customer, Asset = "USD", Equity = 140m, AvailableMargin = -3m, UsedMargin = 143m });
    }

    [Fact]
    public async Task Customers_are_kept_apart_and_filtered_on_every_channel()
    {
        var other = new { customer_code = "someone-else" };
        object[] frames = [Entry("a", 1, 1), Entry("a", 2, 2, changes: other), Trade("t", other), OrderUpdate(0, other)];

        (await ReplayAsync(frames)).Of<Movement>().Should().HaveCount(2);
        (await Replayed.ReadAsync("dlt", $" {Customer.ToUpperInvariant()} ", frames)).Of<AccountEvent>().Should().HaveCount(2).And.OnlyContain(item => item.Account == Customer);
    }

    [Fact]
    public async Task Control_frames_of_both_editions_are_not_data_and_unknown_things_keep_their_text()
    {
        var result = await ReplayAsync(
            new { op = "subscribed", channel = "balance-changes" }, new { op = "subscribe", success = true, args = Rows("orders") }, new { op = "heartbeat", timestamp = At(0) }, new { op = "pong" },
            new { op = "maintenance" }, new { op = "error", code = "OVERLOADED" }, new { channel = "liquidations", type = "update" }, Entry("a", 1, null, changes: new { status = "frozen" }));

        result.Of<VenueMessage>().Select(message => message.Name).Should().Equal("maintenance", "error", "liquidations");
        result.Single<Movement>().Should().BeEquivalentTo(new { Status = MovementStatus.Unknown, VenueStatus = "frozen" });
    }

    [Fact]
    public async Task An_entry_without_an_amount_is_unreadable() =>
        (await Replayed.ReadAsync("dlt", null, [Entry("a", 1, 1, changes: new { total_amount = "" })], allowUnreadable: true))
            .Events.Should().ContainSingle().Which.Should().BeOfType<Unreadable>().Which.Reason.Should().Contain("total_amount");
}
