using VenueStreams.DerivaDex;
using static VenueStreams.VenueTests.DerivaDexFrames;

namespace VenueStreams.VenueTests;

public sealed class DerivaDexAccountTests
{
    [Theory]
    [InlineData("main", "0x2576ebd1")]
    [InlineData("Main", "0x930767b3")]
    [InlineData("test", "0x96214695")]
    [InlineData("alt-1", "0x02b63549")]
    public void A_strategys_hash_is_keccak_of_its_length_and_name(string name, string hash) => DerivaDexVenue.HashStrategy(name).Should().Be(hash);

    [Theory]
    [InlineData("")]
    [InlineData("éééééééééééééééé")]
    public void A_strategy_name_must_fit_31_bytes(string name) => new Action(() => DerivaDexVenue.HashStrategy(name)).ShouldNameSetting("Strategies");

    [Theory]
    [InlineData(Us)]
    [InlineData("0x005c1e9a7b3d2f4860a1b7c9d3e5f70246813579")]
    [InlineData(" 005C1E9A7B3D2F4860A1B7C9D3E5F70246813579\n")]
    public async Task An_address_is_prefixed_by_its_length_and_hex_has_no_case(string address)
    {
        var intent = Intent(new { traderAddress = "0x005C1E9A7B3D2F4860A1B7C9D3E5F70246813579", orderHash = "0x0AA1" });

        var result = await Replayed.ReadAsync("derivadex", address, [Orders(TradeRow(1, new { makerOrderIntent = intent }))]);

        result.Single<Fill>().Should().BeEquivalentTo(new { Account = Us, OrderId = OurOrder });
    }

    [Fact]
    public void A_private_key_pasted_as_a_trader_is_named_and_not_quoted()
    {
        var key = new string('c', 64);

        new Action(() => new DerivaDexRestClient(new DerivaDexOptions { Traders = [key] }.PointedAt(NoSocket, NoRest)).Dispose()).ShouldNameSetting("Traders", key);
    }

    [Fact]
    public async Task Maker_and_taker_each_get_their_own_side_fee_and_profit_at_the_stated_price()
    {
        var maker = (await ReplayAsync(Orders(TradeRow(1)))).Single<Fill>();
        var taker = (await Replayed.ReadAsync("derivadex", Them, [Orders(TradeRow(1))])).Single<Fill>();

        maker.Should().BeEquivalentTo(new { SubAccount = Main, OrderId = OurOrder, Side = Side.Buy, Price = 2400m, Quantity = 3m, Fee = 0.4m, FeeAsset = "USDC", Liquidity = Liquidity.Maker, RealizedPnl = -6m });
        taker.Should().BeEquivalentTo(new { OrderId = "0x0bb2", Side = Side.Sell, Price = 2400m, Quantity = 3m, Fee = 9m, FeeAsset = "DDX", Liquidity = Liquidity.Taker, RealizedPnl = 11m });
    }

    [Fact]
    public async Task Both_sides_of_a_self_trade_are_delivered() =>
        (await ReplayAsync(Orders(TradeRow(1, new { takerOrderIntent = Intent(new { orderHash = "0x0aa2", side = 1 }) })))).Of<Fill>().Select(fill => fill.Side).Should().Equal(Side.Buy, Side.Sell);

    [Fact]
    public async Task The_liquidated_party_trades_opposite_the_maker_with_no_order()
    {
        var row = OrderRow(1, 2, new { amount = "3", price = "2300", makerOrderIntent = TheirIntent(), liquidatedTraderAddress = Us, liquidatedStrategyIdHash = Main });

        var result = await ReplayAsync(Orders(row));

        result.Single<Fill>().Should().BeEquivalentTo(new { Account = Us, SubAccount = Main, Side = Side.Buy, Quantity = 3m, Price = 2300m, OrderId = Absent });
        result.Of<Order>().Should().BeEmpty();
    }

    [Fact]
    public async Task An_order_sums_its_distinct_fills_and_ignores_the_cumulative_field()
    {
        var result = await ReplayAsync(Orders(OrderRow(0, 0)), Orders(TradeRow(0)), Orders(TradeRow(1), TradeRow(0)), Orders(TradeRow(2, new { amount = "2" })));

        result.Of<Fill>().Select(fill => fill.Quantity).Should().Equal(3, 3, 2);
        result.Of<Order>().Select(order => (order.Status, order.FilledQuantity)).Should().Equal((OrderStatus.Open, 0), (OrderStatus.Open, 3), (OrderStatus.Open, 6), (OrderStatus.Filled, 8));
    }

    [Fact]
    public async Task Neither_a_post_after_a_fill_nor_an_empty_snapshot_nor_a_refused_cancel_resets_an_order()
    {
        var result = await ReplayAsync(Orders(TradeRow(1), OrderRow(2, 0)), Frame($"ORDER_UPDATE|trader={Us}|reason=", "PARTIAL"), Orders(OrderRow(3, 5, new { cancelRejection = 0 })));

        result.State.Orders.Single().Should().BeEquivalentTo(new { Quantity = 8m, FilledQuantity = 3m, RemainingQuantity = 5m });
        result.Single<VenueMessage>().Should().BeEquivalentTo(new { Name = "ORDER_UPDATE:CancelRejection", Message = new { CancelRejection = 0 } });
    }

    [Fact]
    public async Task A_late_fill_on_a_cancelled_order_counts_and_does_not_reopen_it()
    {
        var result = await ReplayAsync(Orders(OrderRow(3, 3)), Orders(TradeRow(2)), Orders(OrderRow(1, 0)));

        result.Single<Fill>().Quantity.Should().Be(3);
        result.State.FindOrder("derivadex", OurOrder).Should().BeEquivalentTo(new { Status = OrderStatus.Cancelled, FilledQuantity = 3m, RemainingQuantity = 0m });
    }

    [Theory]
    [InlineData(0, "SelfMatch")]
    [InlineData(5, "PostOnlyViolation")]
    [InlineData(77, "77")]
    public async Task A_rejection_after_a_fill_keeps_it_and_does_not_count_it_again(int orderRejection, string cause)
    {
        var result = await ReplayAsync(Orders(TradeRow(1), OrderRow(2, 4, new { orderRejection, amount = "3", price = "2400", lastExecutedAmount = "3" })));

        result.Of<Fill>().Should().ContainSingle();
        result.Of<Order>()[^1].Should().BeEquivalentTo(new { Status = OrderStatus.Rejected, VenueStatus = cause, FilledQuantity = 3m });
    }

    [Fact]
    public async Task A_full_rejections_empty_text_and_filler_codes_are_absent() =>
        (await ReplayAsync(Orders(OrderRow(1, 4, new { orderRejection = 4, makerOrderIntent = Intent(new { price = "", stopPrice = "", nonce = "", signature = "" }) }))))
            .Single<Order>().Should().BeEquivalentTo(new { Status = OrderStatus.Rejected, Side = (Side?)null, Price = (decimal?)null });

    [Fact]
    public async Task A_row_belongs_to_the_trader_it_names_whatever_its_subscription()
    {
        var theirs = OrderRow(2, 3, new { makerOrderIntent = Intent(new { traderAddress = Them }) });

        var result = await ReplayAsync(Orders(OrderRow(1, 0), theirs), Strategy(1, 0, new { traderAddress = Them }));

        result.Events.Should().ContainSingle().Which.Should().BeEquivalentTo(new { Account = Us, Status = OrderStatus.Open });
    }

    [Theory]
    [InlineData(0, MovementKind.Deposit, "Deposit")]
    [InlineData(1, MovementKind.Withdrawal, "Withdraw")]
    [InlineData(3, MovementKind.Funding, "FundingPayment")]
    [InlineData(4, MovementKind.Settlement, "PnlSettlement")]
    [InlineData(5, MovementKind.Trade, "Trade")]
    [InlineData(6, MovementKind.Fee, "Fee")]
    [InlineData(7, MovementKind.Liquidation, "Liquidation")]
    [InlineData(8, MovementKind.Deleveraging, "AutoDeleveraging")]
    [InlineData(42, MovementKind.Unknown, "42")]
    public async Task A_strategy_update_is_a_movement_once(int reason, MovementKind kind, string text) =>
        (await ReplayAsync(Strategy(0, reason), Strategy(0, reason))).Single<Movement>().Should().BeEquivalentTo(
            new { SubAccount = Main, Kind = kind, VenueKind = text, Asset = "USDC", Amount = -6m, Status = MovementStatus.Completed });

    [Theory]
    [InlineData(0, MovementKind.Deposit)]
    [InlineData(1, MovementKind.Withdrawal)]
    [InlineData(2, MovementKind.Withdrawal)]
    [InlineData(3, MovementKind.Reward)]
    [InlineData(5, MovementKind.Reward)]
    [InlineData(8, MovementKind.Fee)]
    [InlineData(42, MovementKind.Unknown)]
    public async Task A_trader_update_is_a_movement_of_ddx(int reason, MovementKind kind) =>
        (await ReplayAsync(Trader(0, reason))).Single<Movement>().Should().BeEquivalentTo(new { SubAccount = Absent, Kind = kind, Asset = "DDX", Amount = -9m });

    [Fact]
    public async Task Updates_that_move_no_money_are_passed_on()
    {
        var result = await ReplayAsync(Strategy(1, 9), Trader(1, 4), Trader(2, 6), Trader(3, 7), Trader(4, 9), Orders(OrderRow(1, 42)));

        result.Of<VenueMessage>().Select(message => message.Name).Should().Equal(
            "STRATEGY_UPDATE:WithdrawRejection", "TRADER_UPDATE:ProfileUpdate", "TRADER_UPDATE:Admission", "TRADER_UPDATE:Denial", "TRADER_UPDATE:WithdrawRejection", "ORDER_UPDATE:42");
        result.Of<Movement>().Should().BeEmpty();
    }

    [Fact]
    public async Task A_withdrawal_completes_once_and_balances_are_the_venues_figures_with_absent_parts_kept()
    {
        var result = await ReplayAsync(
            Orders(TradeRow(1)), Strategy(2, 2, new { amount = "100", newAvailCollateral = "894", newLockedCollateral = "100" }),
            Strategy(3, 1, new { amount = "-100", newAvailCollateral = Absent, newLockedCollateral = "0" }), Strategy(1, 5));

        result.Of<Movement>().Select(movement => (movement.Status, movement.Amount)).Should().Equal((MovementStatus.Pending, -100), (MovementStatus.Completed, -100), (MovementStatus.Completed, -6));
        result.State.Balances.Single().Should().BeEquivalentTo(new { Total = 894m, Available = 894m, Locked = 0m });
    }

    [Fact]
    public async Task Ddx_is_read_in_both_spellings() =>
        (await ReplayAsync(Trader(1, 0, new { newAvailDDXBalance = "5", newLockedDDXBalance = "1" }), Trader(2, 0, new { newAvailDdxBalance = "7", newLockedDdxBalance = "2" })))
            .Of<Balance>().Select(balance => balance.Total).Should().Equal(6, 9);

    [Theory]
    [InlineData(1, 3)]
    [InlineData(2, -3)]
    [InlineData(0, null)]
    public async Task A_positions_side_is_not_an_orders_and_zero_gives_no_direction(int side, int? quantity) =>
        (await ReplayAsync(Strategy(1, 5, new { positions = Rows(PositionRow(new { side })) }))).Single<Position>()
            .Should().BeEquivalentTo(new { Quantity = (decimal?)quantity, Message = new { Side = side } });

    [Fact]
    public async Task Positions_follow_the_venue_and_a_list_need_not_be_whole()
    {
        var result = await ReplayAsync(
            Strategy(1, 5, new { positions = Rows(PositionRow(), PositionRow(new { symbol = "BTCP" })) }), Orders(TradeRow(1)),
            Strategy(2, 4, new { positions = Rows(PositionRow(new { avgEntryPrice = "2450" })) }));

        result.State.Positions.Select(position => (position.Symbol, position.Quantity, position.EntryPrice)).Should().BeEquivalentTo([("ETHP", 3m, 2450m), ("BTCP", 3m, 2400m)]);
    }
}
