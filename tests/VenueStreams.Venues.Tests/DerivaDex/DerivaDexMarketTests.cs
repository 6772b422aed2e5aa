using System.Text.Json.Nodes;
using static VenueStreams.VenueTests.DerivaDexFrames;

namespace VenueStreams.VenueTests;

public sealed class DerivaDexMarketTests
{
    private const string Fine = "ORDER_BOOK_L2|symbol=ETHP|aggr=0.1";
    private const string Coarse = "ORDER_BOOK_L2|symbol=ETHP|aggr=1";
    private const string Ether = "ORDER_BOOK_L3|symbol=ETHP";

    private static object Snapshot => Frame(Fine, "PARTIAL", Level(0, "2398", "5"), Level(0, "2399.0", "4"), Level(1, "2401", "6"));

    [Fact]
    public async Task Each_aggregation_is_a_book_and_prices_are_compared_as_numbers()
    {
        var state = (await ReplayAsync(
            Snapshot, Frame(Coarse, "PARTIAL", Level(0, "2399", "9")),
            Frame(Fine + "0", "UPDATE", Level(0, "2399", "0"), Level(0, "1", "0"), Level(1, "2401.00", "2")))).State;

        state.FindQuote("derivadex", "ETHP", 0.1m).Should().Be(new Quote(new(2398, 5), new(2401, 2), true));
        state.FindQuote("derivadex", "ETHP", 1m).Should().Be(new Quote(new(2399, 9), null, true));
    }

    [Fact]
    public async Task An_l3_book_keeps_queue_order_and_what_remains_of_each_order()
    {
        var state = (await ReplayAsync(
            Frame(Ether, "PARTIAL", Resting("0xc", "1", 3), Resting("0xa", "8", 1), Resting("0xb", "2", 2)),
            Frame(Ether, "UPDATE", Resting("0xA", "5", 1), Resting("0xb", "0", 2), Resting("0xd", "4", 4)))).State;

        state.Books.Single().Bids.Should().Equal(new BookLevel(2400, 5, "0xa"), new(2400, 1, "0xc"), new(2400, 4, "0xd"));
        state.FindQuote("derivadex", "ETHP", depth: BookDepth.L3)!.Value.Bid.Should().Be(new BookLevel(2400, 10));
    }

    [Fact]
    public async Task An_empty_snapshot_clears_only_the_book_that_its_key_names()
    {
        var state = (await ReplayAsync(
            Snapshot, Frame(Coarse, "PARTIAL", Level(0, "2399", "9")), Frame(Ether, "PARTIAL", Resting("0xa", "8")),
            Frame("ORDER_BOOK_L3|symbol=BTCP", "PARTIAL", Resting("0xb", "8", symbol: "BTCP")), Frame(Fine, "PARTIAL"), Frame("ORDER_BOOK_L3|symbols=ETHP", "PARTIAL"))).State;

        state.Books.Select(book => (book.Symbol, book.Aggregation, book.Bids.Length)).Should().Equal(("ETHP", 0.1m, 0), ("ETHP", 1m, 1), ("ETHP", null, 0), ("BTCP", null, 1));
    }

    [Fact]
    public async Task A_crossed_book_is_not_current_until_a_new_snapshot() =>
        (await ReplayAsync(Snapshot, Frame(Fine, "UPDATE", Level(0, "2402", "1")), Frame(Fine, "UPDATE", Level(0, "2402", "0")), Snapshot))
            .Of<Book>().Select(book => book.IsCurrent).Should().Equal(true, false, false, true);

    [Fact]
    public async Task A_book_with_a_hole_or_no_snapshot_is_not_current_until_one_comes()
    {
        var update = Frame(Fine, "UPDATE", Level(0, "2390", "1"));

        var result = await ReplayAsync(Numbered(update, 0), Numbered(Snapshot, 1), Numbered(update, 2), Numbered(update, 4), Numbered(update, 5), Numbered(Snapshot, 6));

        result.Of<Book>().Select(book => book.IsCurrent).Should().Equal(false, true, true, false, false, true);
    }

    [Fact]
    public async Task A_mark_price_changes_only_its_symbol_and_never_goes_back()
    {
        var state = (await ReplayAsync(
            Frame("MARK_PRICE|symbols=ETHP,BTCP", "PARTIAL", Mark("ETHP", "2400", 0), Mark("BTCP", "61000", 0)),
            Frame("MARK_PRICE|symbols=ETHP,BTCP", "UPDATE", Mark("ETHP", "2402", 2), Mark("ETHP", "2401", 1)))).State;

        state.MarkPrices.Select(price => (price.Symbol, price.Price, price.FundingRate)).Should().Equal(("ETHP", 2402, -0.0002m), ("BTCP", 61000, -0.0002m));

        static object Mark(string symbol, string price, int second) => new { symbol, price, fundingRate = "-0.0002", createdAt = $"2026-08-03T09:15:0{second}Z" };
    }

    /// <summary>The frames alternate between a book and the orders, each beginning with its snapshot.</summary>
    [Theory]
    [InlineData("0 1 2 3 4 5 6 7", 0)]
    [InlineData("1 2 3 4 5 6 7 8", 0)]
    [InlineData("0 0 1 1 2 2 3 3", 0)]
    [InlineData("0 1 2 3 4 6 7 8", 1)]
    [InlineData("0 0 1 1 2 3 3 4", 1)]
    public async Task Ordinals_per_connection_or_per_subscription_raise_a_gap_only_for_a_real_jump(string ordinals, int gaps)
    {
        var frames = ordinals.Split(' ').Select((ordinal, place) => Merge(
            Frame(place % 2 == 0 ? Fine : $"ORDER_UPDATE|trader={Us}|reason=", place < 2 ? "PARTIAL" : "UPDATE"), new { ordinal, sequence = 1000 * place }));

        (await ReplayAsync([.. frames])).Of<Gap>().Should().HaveCount(gaps);
    }

    [Fact]
    public async Task An_acknowledgement_is_known_by_its_result_and_may_use_up_an_ordinal()
    {
        var result = await ReplayAsync(Numbered(Snapshot, 1), new { result = new { } }, Numbered(Snapshot, 3), new { action = "UNSUBSCRIBE", nonce = "n", result = new { error = "No." } });

        result.Events.Should().HaveCount(2).And.AllBeOfType<Book>();
    }

    [Fact]
    public async Task Acknowledgements_that_begin_to_use_ordinals_cost_one_alarm_and_an_unknown_feed_none()
    {
        var (reply, unknown) = (new { result = new { } }, new { feed = "INSURANCE_FUND" });

        var result = await ReplayAsync(
            Numbered(Snapshot, 1), reply, Numbered(Snapshot, 2), unknown, Numbered(Snapshot, 4), reply, Numbered(Snapshot, 6), reply, Numbered(Snapshot, 8));

        result.Of<Gap>().Should().ContainSingle();
    }

    private static JsonObject Numbered(object frame, long ordinal) => Merge(frame, new { ordinal });
}
