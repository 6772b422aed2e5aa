using CsCheck;

namespace VenueStreams.Tests.State;

public class BookTests
{
    [Fact]
    public void A_book_agrees_with_a_sorted_list_after_any_updates() =>
        Seeded.Check(Gen.Select(Gen.Bool, Gen.Int[1, 40], Gen.Int[0, 3], Gen.Int[0, 30]).Array[1, 300].Select(Gen.Bool), 200, sample =>
        {
            var (changes, byOrder) = sample;
            var (builder, depth) = (new StateBuilder(), byOrder ? BookDepth.L3 : BookDepth.L2);
            var model = new List<(bool IsBid, BookLevel Level)>();
            builder.Apply(new Book { Venue = "v", Symbol = "S", Depth = depth, Snapshot = true, IsCurrent = true, Bids = [], Asks = [] });
            foreach (var (isBid, tick, quantity, order) in changes)
            {
                // The same price comes with and without trailing zeros.
                var level = new BookLevel((isBid ? tick : 100 + tick) * (order % 3 == 0 ? 1m : order % 3 == 1 ? 1.00m : 1.0000000000000000000000m), quantity, byOrder ? $"o{order}" : null);
                builder.Apply(new Book { Venue = "v", Symbol = "S", Depth = depth, IsCurrent = true, Bids = isBid ? [level] : [], Asks = isBid ? [] : [level] });
                var index = model.FindIndex(known => byOrder ? known.Level.OrderId == level.OrderId : known.Level.Price == level.Price);
                var place = index >= 0 && model[index].Level.Price == level.Price ? index : -1;
                model.RemoveRange(Math.Max(index, 0), index >= 0 ? 1 : 0);
                model.InsertRange(place >= 0 ? place : model.Count, quantity > 0 ? [(isBid, level)] : []);
                builder.State.FindBook("v", "S", depth: depth, levels: order % 4);
            }

            var bids = model.Where(known => known.IsBid).Select(known => known.Level).OrderByDescending(level => level.Price).ToList();
            var asks = model.Where(known => !known.IsBid).Select(known => known.Level).OrderBy(level => level.Price).ToList();
            Assert.Equal(bids, builder.State.Books[0].Bids);
            Assert.Equal(asks.Take(3), builder.State.FindBook("v", "S", depth: depth, levels: 3).Asks);
            Assert.Equal(new Quote(Best(bids), Best(asks), true), builder.State.FindQuote("v", "S", depth: depth));
        });

    [Fact]
    public void A_book_stays_right_when_most_of_its_levels_have_been_emptied()
    {
        var builder = new StateBuilder();
        Book Asks(bool snapshot, IEnumerable<int> prices, decimal quantity) =>
            new() { Venue = "v", Symbol = "S", Depth = BookDepth.L2, Snapshot = snapshot, Bids = [], Asks = [.. prices.Select(price => new BookLevel(price, quantity))] };

        builder.Apply(Asks(true, Enumerable.Range(1, 5000), 3));
        builder.Apply(Asks(false, Enumerable.Range(1, 5000).Reverse().Where(price => price % 1000 != 0), 0));
        builder.Apply(Asks(false, [4500], 3));

        builder.State.Books[0].Asks.Select(level => level.Price).Should().Equal(1000, 2000, 3000, 4000, 4500, 5000);
    }

    [Fact]
    public void The_best_bid_and_ask_cost_no_allocation()
    {
        var builder = new StateBuilder();
        builder.Apply(new Book { Venue = "v", Symbol = "S", Depth = BookDepth.L2, Aggregation = 1, Snapshot = true, Bids = [new(9, 1)], Asks = [new(11, 2)] });
        var spread = 0m;
        builder.State.FindQuote("v", "S");

        var before = GC.GetAllocatedBytesForCurrentThread();
        for (var count = 0; count < 1000; count++)
        {
            var quote = builder.State.FindQuote("v", "S", 1).Value;
            spread += quote.Ask.Value.Price - quote.Bid.Value.Price;
        }

        (GC.GetAllocatedBytesForCurrentThread() - before, spread).Should().Be((0, 2000));
    }

    [Fact]
    public void Only_so_many_closed_orders_are_kept_and_open_ones_stay()
    {
        var builder = new StateBuilder();
        builder.Apply(new Order { Venue = "v", OrderId = "open", Symbol = "S", Status = OrderStatus.Open });
        for (var number = 0; number <= 10_000; number++)
        {
            builder.Apply(new Order { Venue = "v", OrderId = $"closed-{number}", Symbol = "S", Status = OrderStatus.Cancelled });
        }

        builder.State.FindOrder("v", "closed-0").Should().BeNull();
        builder.Apply(new Order { Venue = "v", OrderId = "closed-1", Symbol = "S", Status = OrderStatus.Open }).Should().BeFalse();
        builder.State.Orders.Select(order => order.OrderId).Should().Equal("open");
    }

    private static BookLevel? Best(List<BookLevel> side) =>
        side.Count == 0 ? null : new(side[0].Price, side.Where(level => level.Price == side[0].Price).Sum(level => level.Quantity));
}
