using VenueStreams.Jojo;
using static VenueStreams.VenueTests.JojoFrames;

namespace VenueStreams.VenueTests;

public sealed class JojoStreamTests
{
    [Fact]
    public async Task A_settled_trade_is_a_fill_with_its_own_time_and_no_guessed_order()
    {
        var fill = (await ReplayAsync(OrderUpdate(1), Trade())).Single<Fill>();

        fill.Should().BeEquivalentTo(new { Account = Address, Symbol = "ethusdc", Side = Side.Buy, Price = 3100m, Quantity = 0.4m, FeeAsset = "USDC", Liquidity = Liquidity.Taker, RealizedPnl = 1.5m, OrderId = Absent });
        fill.Time.Should().Be(DateTimeOffset.FromUnixTimeMilliseconds(Matched));
        fill.Message.Should().BeEquivalentTo(new { TimeInForce = "IOC", OrderType = "LIMIT", QuoteAmount = 1240m, Index = 500L });
    }

    [Fact]
    public async Task A_negative_commission_is_a_fee_paid_and_a_positive_one_a_rebate() =>
        (await ReplayAsync(Trade(), Trade(new { id = 42, commission = "0.12", isMaker = true }))).Of<Fill>().Select(fill => fill.Fee).Should().Equal(0.62m, -0.12m);

    [Theory]
    [InlineData("CREATED", "pendingFill")]
    [InlineData("CREATED SETTLED", "pendingFill fill")]
    [InlineData("CREATED CREATED SETTLED SETTLED", "pendingFill fill")]
    [InlineData("SETTLED CREATED", "fill")]
    [InlineData("CREATED FAILED CREATED", "pendingFill pendingFill")]
    public async Task Only_settlement_makes_a_fill_and_only_once(string statuses, string events)
    {
        var result = await ReplayAsync([.. statuses.Split(' ').Select(status => Trade(new { status }))]);

        result.Of<Execution>().Select(execution => execution.TypeName).Should().Equal(events.Split(' '));
    }

    [Fact]
    public async Task Equal_trades_the_same_id_in_two_markets_and_both_sides_of_a_self_trade_are_all_delivered()
    {
        var result = await ReplayAsync(Trade(), Trade(new { id = 42 }), Trade(new { marketId = "btcusdc" }), Trade(new { isBuyer = false, isMaker = true }));

        result.Of<Fill>().Select(fill => fill.Key).Should().HaveCount(4).And.OnlyHaveUniqueItems();
    }

    [Fact]
    public async Task A_filled_order_is_matched_but_not_settled_and_may_still_change()
    {
        var result = await ReplayAsync(
            OrderUpdate(1, new { status = "FILLED", availableAmount = "0", pendingAmount = "1" }),
            OrderUpdate(2, new { status = "FILLED", availableAmount = "0", filledAmount = "1" }));

        result.Of<Order>().Select(order => (order.Status, order.FilledQuantity, order.RemainingQuantity)).Should().Equal((OrderStatus.Filled, 0, 0), (OrderStatus.Filled, 1, 0));
        result.Of<Fill>().Should().BeEmpty();
    }

    [Fact]
    public async Task The_highest_index_wins_and_a_jump_is_no_loss()
    {
        var result = await ReplayAsync(
            OrderUpdate(10), OrderUpdate(900, new { status = "PARTIAL_FILLED", filledAmount = "0.7", availableAmount = "0.3" }),
            OrderUpdate(450, new { status = "PARTIAL_FILLED", filledAmount = "0.2", availableAmount = "0.8" }));

        result.Of<Order>().Select(order => order.FilledQuantity).Should().Equal(0, 0.7m);
        result.Of<Gap>().Should().BeEmpty();
    }

    [Fact]
    public async Task A_late_fill_on_a_cancelled_order_counts_and_does_not_reopen_it()
    {
        var result = await ReplayAsync(
            OrderUpdate(3, new { status = "CANCELED", availableAmount = "0", canceledAmount = "0.6" }), Trade(),
            OrderUpdate(2, new { status = "PARTIAL_FILLED", availableAmount = "0.6" }));

        result.Single<Fill>().Quantity.Should().Be(0.4m);
        result.State.FindOrder("jojo", "310000000000007")!.Status.Should().Be(OrderStatus.Cancelled);
    }

    [Theory]
    [InlineData("CREATED", OrderStatus.Open)]
    [InlineData("NEW", OrderStatus.Open)]
    [InlineData("PARTIAL_FILLED", OrderStatus.Open)]
    [InlineData("CANCELED", OrderStatus.Cancelled)]
    [InlineData("EXPIRED", OrderStatus.Expired)]
    [InlineData("FAILED", OrderStatus.Rejected)]
    [InlineData("PARKED", OrderStatus.Unknown)]
    public async Task An_orders_status_is_mapped_and_its_text_kept(string status, OrderStatus expected) =>
        (await ReplayAsync(OrderUpdate(1, new { status }))).Single<Order>().Should().BeEquivalentTo(new { Status = expected, VenueStatus = status });

    [Fact]
    public async Task Unknown_trade_statuses_and_income_types_keep_their_text()
    {
        var result = await ReplayAsync(Trade(new { status = "DISPUTED" }), Incomes(Income(new { type = "AIRDROP" })));

        result.Single<PendingFill>().Should().BeEquivalentTo(new { Status = SettlementStatus.Unknown, VenueStatus = "DISPUTED" });
        result.Single<Movement>().Should().BeEquivalentTo(new { Kind = MovementKind.Unknown, VenueKind = "AIRDROP" });
    }

    [Fact]
    public async Task The_chain_order_and_the_time_in_force_stay_text()
    {
        var json = new { paperAmount = "250000000000000000000", creditAmount = "-775000000000", info = "0x" + new string('f', 64) };

        var order = (await ReplayAsync(OrderUpdate(1, new { json, tif = "GTT" }))).Single<Order>();

        order.Should().BeEquivalentTo(new { Quantity = 1m, Status = OrderStatus.Open });
        order.Message.Should().BeEquivalentTo(new { TimeInForce = "GTT", ChainOrder = new { PaperAmount = json.paperAmount, CreditAmount = json.creditAmount, Info = json.info } });
    }

    [Fact]
    public async Task Each_income_of_a_frame_is_a_movement_once_and_a_bad_one_spares_the_others()
    {
        var frame = Incomes(Income(), Income(new { id = 10, amount = "lots" }), Income(new { marketId = "btcusdc", amount = "2" }));

        var result = await Replayed.ReadAsync("jojo", Address, [frame, Incomes(Income())], allowUnreadable: true);

        result.Of<Movement>().Select(movement => (movement.Kind, movement.Amount)).Should().Equal((MovementKind.Funding, -0.31m), (MovementKind.Funding, 2m));
        result.Single<Unreadable>().Reason.Should().Contain("amount");
    }

    [Fact]
    public async Task Equity_is_the_net_value_and_neither_fills_nor_fees_nor_buying_power_are_added_to_pushed_figures()
    {
        var power = new { ethusdc = new { buy = "7000", sell = "9480" } };

        var state = (await ReplayAsync(Account(new { primaryCreditAmount = "-15", availableCreditAmounts = power, novelty = 1 }, PositionRow()), Trade(), Incomes(Income()))).State;

        state.Margins.Single().Should().BeEquivalentTo(new { Equity = 796.8m, AvailableMargin = 700m, UsedMargin = 96.8m, Exposure = 1240m, Leverage = 1.55m });
        state.Balances.Single().Should().BeEquivalentTo(new { Asset = "USDC", Total = -15m });
        state.Positions.Single().Should().BeEquivalentTo(new { Quantity = 0.4m, EntryPrice = 3101.55m, UnrealizedPnl = -3.2m, RealizedPnl = 0.7m, LiquidationPrice = 1900m });
        ((JojoAccountUpdate)state.Margins[0].Message!).Balances.AvailableCreditAmounts!["ethusdc"].Sell.Should().Be(9480);
    }

    [Theory]
    [InlineData("SHORT", "0.4")]
    [InlineData("SHORT", "-0.4")]
    [InlineData("SELL", "0.4")]
    public async Task A_short_is_negative_however_it_is_spelled(string side, string size)
    {
        var result = await ReplayAsync(Account(new { perpetualBalances = new { ethusdc = new { paperAmount = "-0.4" } } }, PositionRow(new { side, size })));

        result.State.Positions.Single().Quantity.Should().Be(-0.4m);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task A_position_closes_without_a_fill_whether_its_market_is_zero_or_absent(bool isListed)
    {
        object perpetualBalances = isListed ? new { ethusdc = new { paperAmount = "0" } } : new { };

        var result = await ReplayAsync(Account(null, PositionRow()), Account(new { perpetualBalances, marginRate = "10000.000000", exposure = "0" }));

        result.Of<Position>().Select(position => position.Quantity).Should().Equal(0.4m, 0);
        result.State.Positions.Should().BeEmpty();
    }

    [Fact]
    public async Task Balances_from_an_earlier_block_are_dropped() =>
        (await ReplayAsync(Account(new { lastUpdatedBlockNumber = 81 }), Account(new { lastUpdatedBlockNumber = 80, netValue = "1" }))).Single<Margin>().Equity.Should().Be(796.8m);

    [Fact]
    public async Task An_undocumented_event_is_passed_on_and_leaves_the_account_alone()
    {
        var degen = new { @event = "DEGEN_ACCOUNT_STATE_UPDATE", accountState = new { assets = new { creditAmount = "5" }, positions = Absent } };

        var result = await ReplayAsync(Account(null, PositionRow()), degen);

        result.Single<VenueMessage>().Name.Should().Be(degen.@event);
        (result.Single<Margin>().Equity, result.State.Positions.Count).Should().Be((796.8m, 1));
    }
}
