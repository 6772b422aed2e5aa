using static VenueStreams.VenueTests.JojoDesk;

namespace VenueStreams.VenueTests;

public sealed class JojoPagingTests
{
    public static MatrixTheoryData<string, int, int> Pagings => new(
        ["oldest by default", "ignored", "up to", "up to, 0 is latest", "below, newest first", "another id"],
        [0, 5],
        [7]);

    [Theory]
    [MemberData(nameof(Pagings))]
    [InlineData("up to", 0, 1)]
    [InlineData("below, newest first", 5, 1)]
    [InlineData("latest above", 5, 7)]
    [InlineData("0 is latest", 0, 7)]
    public async Task However_the_venue_pages_a_missed_row_comes_or_has_a_gap(string paging, int earlier, int missed)
    {
        await using var desk = await CreateAsync();
        desk.Paging = paging;
        Book(desk, earlier, time: Now - 900_000);
        await desk.StartAsync();

        await desk.InterruptAsync("restart", () => Book(desk, missed, Now));

        await desk.UntilAsync(() => desk.Fills.Count == missed || HasGap(GapScope.Fills));
        await desk.UntilAsync(() => desk.Movements.Count == missed || HasGap(GapScope.Movements));
        desk.Fills.Should().OnlyHaveUniqueItems();

        bool HasGap(GapScope scope) => desk.OpenGaps.Any(gap => gap.Scope == scope && gap.Symbol == Ether);
    }

    [Theory]
    [InlineData("ignored")]
    [InlineData("up to")]
    [InlineData("below, newest first")]
    [InlineData("oldest for any")]
    public async Task A_pushed_row_does_not_vouch_for_the_first_rows_of_a_market(string paging)
    {
        await using var desk = await CreateAsync();
        desk.Paging = paging;
        await desk.StartAsync();
        await desk.StopAsync();
        await desk.StartWithRestDownAsync();
        var lostAt = Now;
        Book(desk, 2 * PageSize, lostAt);
        await desk.SendAsync(desk.Trade(9), desk.Pay(9));
        await desk.UntilAsync(() => desk.Movements.Contains(9));

        await desk.RestoreRestAsync();
        await desk.SettleAsync();

        desk.Fills.Should().OnlyHaveUniqueItems().And.HaveCountLessThan((2 * PageSize) + 1);
        desk.OpenGaps.Where(gap => gap.Symbol == Ether && gap.From?.ToUnixTimeMilliseconds() <= lostAt)
            .Select(gap => gap.Scope).Should().Contain([GapScope.Fills, GapScope.Movements]);
    }

    [Fact]
    public async Task A_stop_between_two_requests_does_not_hide_that_the_first_page_is_only_the_latest()
    {
        await using var desk = await CreateAsync();
        desk.Paging = "ignored";
        await desk.StartAsync();
        await desk.StopAsync();
        Book(desk, PageSize + 1, Now);
        desk.Intercept = request => request is { Name: "userTrades" } && request.Number("fromId") > 0 ? new(503, "") : null;
        desk.Launch();
        await desk.UntilAsync(SessionState.Degraded);

        await desk.InterruptAsync("restart", () => desk.Intercept = _ => null);
        await desk.SettleAsync();

        desk.Fills.Should().Equal(2, 3, 4);
        desk.OpenGaps.Should().Contain(gap => gap.Scope == GapScope.Fills && gap.Symbol == Ether);
    }

    [Fact]
    public async Task A_latest_page_that_begins_with_the_first_row_of_an_unbroken_socket_has_a_gap_up_to_that_row()
    {
        await using var desk = await CreateAsync();
        desk.Paging = "ignored";
        await desk.StartAsync();
        desk.Intercept = _ => new(503, "");
        await desk.UntilAsync(SessionState.Degraded);
        await desk.SendAsync(desk.Trade(1));
        desk.Trade(2);
        desk.Trade(3);

        await desk.RestoreRestAsync();
        await desk.SettleAsync();

        desk.Fills.Should().Equal(1, 2, 3);
        desk.OpenGaps.Should().ContainSingle().Which.To.Should().BeCloseTo(desk.Of<Fill>()[0].Time.Value, TimeSpan.FromSeconds(1));
    }

    [Fact]
    public async Task One_lagging_reply_does_not_make_the_latest_page_all_there_is()
    {
        await using var desk = await CreateAsync();
        Book(desk, 2, time: Now - 900_000);
        await desk.StartAsync();

        await desk.InterruptAsync("restart", () =>
        {
            Book(desk, PageSize + 2, Now);
            var hasLagged = false;
            desk.Intercept = request =>
            {
                var lags = !hasLagged && request is { Name: "userTrades" } && request["marketId"] == Ether;
                hasLagged |= lags;
                return lags ? new(200, Array.Empty<object>()) : null;
            };
        });
        await desk.SettleAsync();

        desk.Fills.Should().Equal(1, 2, 3, 4, 5);
        desk.OpenGaps.Should().BeEmpty();
    }

    [Fact]
    public async Task A_history_that_always_seems_to_have_just_grown_has_a_gap()
    {
        await using var desk = await CreateAsync();
        desk.Paging = "below, newest first";
        desk.Trade(8, Ether, new { id = 1, time = Now - 900_000 });
        desk.Trade(9, Ether, new { id = 3, time = Now - 900_000 });
        await desk.StartAsync();

        // Paging gives the row 1 alone, and the bound before that is zero, which here means the latest page.
        await desk.InterruptAsync("restart", () => Book(desk, PageSize + 2, Now));

        await desk.UntilAsync(() => desk.Fills.Count == PageSize);
        desk.OpenGaps.Should().Contain(gap => gap.Scope == GapScope.Fills && gap.Symbol == Ether);
    }

    [Fact]
    public async Task A_first_start_does_not_page_through_old_trades()
    {
        await using var desk = await CreateAsync();
        desk.Configure = options => options.CatchUpInterval = TimeSpan.FromHours(1);
        Book(desk, 300, time: Now - 900_000);

        await desk.StartAsync();

        desk.CountRequests("userTrades").Should().BeLessThan(12);
        desk.Fills.Should().BeEmpty();
    }

    [Fact]
    public async Task A_markets_first_rows_cannot_be_seen_when_no_request_reaches_them()
    {
        await using var desk = await CreateAsync();
        desk.Paging = "latest above";
        await desk.StartAsync();

        await desk.InterruptAsync("restart", () => Book(desk, PageSize + 1, Now));

        desk.Fills.Should().Equal(2, 3, 4);
    }

    [Theory]
    [InlineData("restart")]
    [InlineData("outage")]
    public async Task A_page_of_lower_ids_with_later_times_is_no_reset_while_the_known_row_stands(string interruption)
    {
        await using var desk = await CreateAsync();
        await desk.StartAsync();
        var time = Now;
        await desk.SendAsync(desk.Trade(9, Ether, new { id = 800, time }));

        await desk.InterruptAsync(interruption, () => Book(desk, PageSize + 1, time + 2_000));
        await desk.SettleAsync();

        desk.Fills.Should().Equal(9, 1, 2, 3, 4);
        desk.Of<Fill>().Should().NotContain(fill => fill.Key.Contains("restart"));
        desk.OpenGaps.Should().BeEmpty();
    }

    [Theory]
    [InlineData("SETTLED")]
    [InlineData("CREATED")]
    public async Task Rows_that_pass_between_two_requests_for_the_latest_page_have_a_gap(string statusOfLastRow)
    {
        await using var desk = await CreateAsync();
        desk.Paging = "ignored";
        desk.Trade(9, Ether, new { id = 50, time = Now - 900_000 });
        await desk.StartAsync();

        await desk.InterruptAsync("restart", () =>
        {
            desk.Trade(8, Ether, new { id = 60, status = statusOfLastRow });
            var hasBooked = false;
            desk.Intercept = request =>
            {
                if (!hasBooked && request is { Name: "userTrades" } && request["marketId"] == Ether && request.Number("fromId") == 59)
                {
                    hasBooked = true;
                    Book(desk, PageSize + 1, Now);
                }

                return null;
            };
        });
        await desk.SettleAsync();

        desk.Fills.Should().Contain(4).And.NotContain(1);
        desk.OpenGaps.Should().Contain(gap => gap.Scope == GapScope.Fills && gap.Symbol == Ether);
    }

    private static void Book(JojoDesk desk, int count, long time)
    {
        for (var amount = 1; amount <= count; amount++)
        {
            desk.Trade(amount, Ether, new { time });
            desk.Pay(amount, Ether, new { time });
        }
    }
}
