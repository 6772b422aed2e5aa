using static VenueStreams.VenueTests.DltBookkeeper;
using static VenueStreams.VenueTests.ShownOn;

namespace VenueStreams.VenueTests;

public sealed class DltPagingTests
{
    [Theory]
    [InlineData(false, false, "sort")]
    [InlineData(false, true, "sort")]
    [InlineData(false, false, "start end")]
    [InlineData(false, false, "sort start end")]
    [InlineData(false, true, "sort start end")]
    [InlineData(true, false, "")]
    [InlineData(true, false, "sort_direction")]
    [InlineData(true, true, "sort_direction")]
    public async Task Ignored_parameters_cost_no_entry_and_no_balance(bool isOlder, bool newestFirst, string ignored)
    {
        await using var venue = new DltBookkeeper(isOlder) { PageSize = 3, DefaultsToNewestFirst = newestFirst };
        venue.Ignored = ignored.Split(' ');
        BookOldEntries(venue, 8);
        await using var run = await venue.ConnectAsync();
        run.Log.Of<Balance>().Should().ContainSingle().Which.Total.Should().Be(8);

        await run.OutageAsync(() => Enumerable.Range(1, 7).ToList().ForEach(amount => venue.Book(amount, Rest)));
        await run.SettleAsync();

        run.Amounts.Should().BeEquivalentTo([1m, 2, 3, 4, 5, 6, 7]);
        run.State.Balances.Single().Should().BeEquivalentTo(new { Total = 36, Certain = true });
        run.Gaps.Should().BeEmpty();
    }

    [Fact]
    public async Task The_older_edition_is_asked_with_its_own_parameters_only()
    {
        await using var venue = new DltBookkeeper(isOlder: true) { PageSize = 3, Ignored = ["sort_direction"] };
        BookOldEntries(venue, 8);

        await using var run = await venue.ConnectAsync();

        venue.Requests.SelectMany(request => request.Query.Keys).Distinct()
            .Should().BeEquivalentTo("sort_direction", "limit", "page");
    }

    [Theory]
    [InlineData(0, "sort_direction")]
    [InlineData(1, "sort_direction page")]
    public async Task Numbered_pages_that_fall_short_of_their_total_give_no_certain_balance(int first, string ignored)
    {
        await using var venue = new DltBookkeeper(isOlder: true) { PageSize = 3, FirstPageNumber = first };
        venue.Ignored = ignored.Split(' ');
        BookOldEntries(venue, 5);

        await using var run = await venue.ConnectAsync(waitsForLive: false);
        await run.Log.WaitForAsync<Status>(status => status.State is SessionState.Live or SessionState.Degraded);

        run.Log.Of<Balance>().Should().NotContain(balance => balance.Certain && balance.Total != 5);
    }

    [Fact]
    public async Task A_cursor_that_is_ignored_degrades_the_session_and_gives_no_old_balance()
    {
        await using var venue = new DltBookkeeper { PageSize = 3, Ignored = ["sort", "after"] };
        venue.Configure = options => options.MaximumPages = 20;
        BookOldEntries(venue, 5);

        await using var run = await venue.ConnectAsync(waitsForLive: false);
        await run.Log.WaitForAsync(SessionState.Degraded);

        run.Log.Of<Balance>().Should().BeEmpty();
    }

    [Fact]
    public async Task A_filter_by_time_that_hides_every_row_is_no_silent_loss()
    {
        await using var venue = new DltBookkeeper { BoundUnit = 1000 };
        BookOldEntries(venue, 2);
        await using var run = await venue.ConnectAsync();
        venue.Book(5);

        await run.OutageAsync(() => venue.Book(7, Rest));
        await run.SettleAsync();

        run.Log.All.Should().Contain(item => item is Gap || (item is Movement && ((Movement)item).Amount == 7));
    }

    [Fact]
    public async Task A_filter_by_time_that_is_refused_degrades_the_session()
    {
        await using var venue = new DltBookkeeper { Intercept = request => request["start"] is null ? null : 400 };
        venue.Book(1, Rest, age: 300);
        await using var run = await venue.ConnectAsync();

        await run.SoonAsync(() => run.Status.State == SessionState.Degraded);
        run.Status.Reason.Should().Contain("400");
    }

    [Theory]
    [InlineData("""{"records":null,"total":0}""")]
    [InlineData("""{"records":null,"response_metadata":{"has_next":false,"end_cursor":null}}""")]
    public async Task Null_is_an_empty_list(string page)
    {
        await using var venue = new DltBookkeeper { Intercept = _ => page };
        venue.Configure = options => options.Orders = options.Trades = true;

        await using var run = await venue.ConnectAsync();

        run.Log.All.Should().AllBeOfType<Status>();
    }

    private static void BookOldEntries(DltBookkeeper venue, int count)
    {
        for (var age = count; age > 0; age--)
        {
            venue.Book(1, Rest, age * Day);
        }
    }
}
