using static VenueStreams.VenueTests.DerivaDexFrames;
using static VenueStreams.VenueTests.ShownOn;

namespace VenueStreams.VenueTests;

public sealed class DerivaDexHistoryTests
{
    [Fact]
    public async Task A_busy_first_start_does_not_page_through_old_orders()
    {
        await using var venue = new DerivaDexBookkeeper { PageSize = 10 };

        await StartBusyAsync(venue, age => venue.Trade(Rest, age: age));

        venue.Requests.Count(request => request.Name == "order_updates").Should().BeLessThan(15);
    }

    [Fact]
    public async Task A_busy_first_start_does_not_page_through_old_strategy_rows()
    {
        await using var venue = new DerivaDexBookkeeper { PageSize = 10 };

        await StartBusyAsync(venue, age => venue.BookStrategy(6, -1, Rest, age: age));

        venue.Requests.Count(request => request.Name == "strategy_updates").Should().BeLessThan(15);
    }

    [Fact]
    public async Task A_busy_first_start_loses_nothing_where_since_is_refused()
    {
        await using var venue = new DerivaDexBookkeeper { PageSize = 10 };

        await StartBusyAsync(venue, age => venue.BookStrategy(6, -1, Rest, age: age), sinceStatus: 400);
    }

    [Theory]
    [InlineData("order", false, true)]
    [InlineData("order", true, true)]
    [InlineData("globalOrdinal", false, true)]
    [InlineData("", false, false)]
    public async Task Paging_of_another_kind_is_no_silent_loss(string ignored, bool newestFirst, bool namesNextPage)
    {
        await using var venue = new DerivaDexBookkeeper
        {
            PageSize = 4,
            Ignored = [ignored],
            DefaultsToNewestFirst = newestFirst,
            NamesNextPage = namesNextPage,
        };
        venue.Trade(Rest, age: 900);
        await using var first = await venue.ConnectAsync();
        var checkpoint = await first.StopAsync();
        Enumerable.Range(1, 10).ToList().ForEach(amount => venue.Trade(Rest, new { amount }));

        await using var second = await venue.ConnectAsync(checkpoint, waitsForLive: false);

        await second.SoonAsync(() =>
            second.Fills.Count == 10 || second.Gaps.Count > 0 || second.Status.Reason?.Contains("page") == true);
        second.Fills.Select(fill => fill.Quantity).Should().OnlyHaveUniqueItems();
    }

    [Fact]
    public async Task A_fill_that_the_sockets_filter_misses_is_recovered()
    {
        await using var venue = new DerivaDexBookkeeper();
        await using var run = await venue.ConnectAsync();

        venue.Trade(Rest);

        (await run.Log.WaitForAsync<Fill>()).Origin.Should().Be(Origin.Recovered);
    }

    [Fact]
    public async Task A_fill_that_rest_lacks_behind_its_cursor_still_counts_when_it_is_pushed()
    {
        await using var venue = new DerivaDexBookkeeper();
        await using var run = await venue.ConnectAsync();
        var late = venue.Trade(Neither);
        venue.Trade();
        await run.SettleAsync();

        venue.Push(Orders(late));
        await run.SettleAsync();

        run.Fills.Should().HaveCount(2);
    }

    /// <summary>A long lag makes the next row old enough for an anchor well before the fill is owed.</summary>
    [Theory]
    [InlineData(5)]
    [InlineData(200)]
    public async Task A_history_that_passes_over_a_pushed_fill_is_reported(int restLag)
    {
        await using var venue = new DerivaDexBookkeeper { Configure = options => options.RestLag = TimeSpan.FromSeconds(restLag) };
        venue.Trade(Rest, age: 900);
        await using var run = await venue.ConnectAsync();

        venue.Trade(Socket);
        await run.DrainAsync();
        venue.Trade();
        await run.SettleAsync(120);
        await run.SettleAsync(restLag + 1);
        await run.SettleAsync(restLag + 1);

        run.Gaps.Should().Contain(gap => gap.Scope == GapScope.Fills);
    }

    [Fact]
    public async Task A_history_that_always_gives_its_oldest_page_has_a_gap_once_a_later_fill_is_pushed()
    {
        await using var venue = new DerivaDexBookkeeper { PageSize = 4, Ignored = ["order", "globalOrdinal", "since"], NamesNextPage = false };
        venue.Configure = options => options.GapAfter = TimeSpan.FromMinutes(1);
        Enumerable.Range(0, 4).ToList().ForEach(_ => venue.Trade(Rest, age: 900));
        await using var run = await venue.ConnectAsync();
        venue.Trade(Rest);
        await run.SettleAsync();
        run.Gaps.Should().BeEmpty();

        venue.Trade();
        await run.DrainAsync();
        await run.SettleAsync(300);
        await run.SettleAsync(120);

        run.Fills.Should().ContainSingle();
        run.Gaps.Should().Contain(gap => gap.Scope == GapScope.Fills && gap.Kind == GapKind.Unread);
    }

    [Fact]
    public async Task A_fill_with_another_ordinal_over_rest_comes_once_or_with_a_gap()
    {
        await using var venue = new DerivaDexBookkeeper();
        venue.Trade(Rest, age: 900);
        await using var run = await venue.ConnectAsync();

        var pushed = venue.Trade(Socket);
        await run.DrainAsync();
        venue.Trade(Rest, new { createdAt = pushed["createdAt"] });
        await run.SettleAsync();
        await run.SettleAsync(120);
        await run.SettleAsync();

        (run.Fills.Count == 1 || run.Gaps.Count > 0).Should().BeTrue();
    }

    [Fact]
    public async Task Two_fills_of_different_sizes_under_one_ordinal_are_a_gap() =>
        (await ReplayAsync(Orders(TradeRow(1), TradeRow(1, new { amount = "4" })))).Of<Gap>().Should().ContainSingle();

    /// <summary>On top of 30 old pages, more than one page is booked between the start and the first reply.</summary>
    private static async Task StartBusyAsync(DerivaDexBookkeeper venue, Action<double> book, int? sinceStatus = null)
    {
        Enumerable.Range(0, 300).ToList().ForEach(index => book(90_000 - index));
        venue.Configure = options => options.CatchUpInterval = TimeSpan.FromHours(1);
        venue.Intercept = _ =>
        {
            venue.Intercept = request => request["since"] is null ? null : sinceStatus;
            venue.Clock.Skip(3);
            Enumerable.Range(0, 25).ToList().ForEach(_ => book(0));
            return null;
        };

        await using var run = await venue.ConnectAsync();

        run.Log.All.Count(item => item is Fill or Movement).Should().Be(25);
        run.Gaps.Should().BeEmpty();
    }
}
