using static VenueStreams.VenueTests.DltBookkeeper;
using static VenueStreams.VenueTests.ShownOn;

namespace VenueStreams.VenueTests;

public sealed class DltFillRecoveryTests
{
    [Theory]
    [InlineData(false, false)]
    [InlineData(false, true)]
    [InlineData(true, false)]
    public async Task Pages_of_fills_from_between_two_runs_come_once_and_older_ones_never(bool isOlder, bool isFine)
    {
        await using var venue = new DltBookkeeper(isOlder) { PageSize = 4, HasFineTimes = isFine };
        venue.Configure = WithTrades;
        venue.Trade(Rest, age: Day);
        venue.Trade(Rest, age: 20);
        await using var first = await venue.ConnectAsync();
        venue.Trade(Both);
        await first.DrainAsync();
        var checkpoint = await first.StopAsync();
        for (var count = 0; count < 11; count++)
        {
            venue.Trade(Rest);
            venue.Clock.Skip(count % 3 * 40);
        }

        await using var second = await venue.ConnectAsync(checkpoint);
        await second.SettleAsync();

        first.Fills.Concat(second.Fills).Select(fill => fill.Key).Should().HaveCount(12).And.OnlyHaveUniqueItems();
        second.Amounts.Should().HaveCount(11);
        second.Gaps.Should().BeEmpty();
    }

    [Theory]
    [InlineData(403)]
    [InlineData(404)]
    [InlineData(500)]
    [InlineData("<html>")]
    [InlineData("""{"trades":[]}""")]
    public async Task However_trades_is_refused_the_session_is_live_and_a_lost_fill_is_a_gap(object reply)
    {
        await using var venue = new DltBookkeeper { Configure = WithTrades };
        venue.Intercept = request => request.Name == "trades" ? reply : null;
        await using var run = await venue.ConnectAsync();

        var entry = venue.Trade(Rest);
        await run.SoonAsync(() => run.Gaps.Any(gap => reply is 500 ? gap.Kind == GapKind.Unread : gap.Key.EndsWith((string)entry["code"]!, StringComparison.Ordinal)));
        run.Gaps.Should().OnlyContain(gap => gap.Scope == GapScope.Fills);
        await Wait.UntilAsync(() => run.Status.State == SessionState.Live);
    }

    [Fact]
    public async Task A_fills_gap_closes_when_trades_gives_the_fill_to_a_later_run()
    {
        await using var venue = new DltBookkeeper { Configure = WithTrades };
        venue.Intercept = request => request.Name == "trades" ? 404 : null;
        await using var first = await venue.ConnectAsync();
        venue.Trade(Rest);
        await first.SoonAsync(() => first.Gaps.Count > 0);
        var checkpoint = await first.StopAsync();

        venue.Intercept = _ => null;
        await using var second = await venue.ConnectAsync(checkpoint);

        (await second.Log.WaitForAsync<GapClosed>()).GapKey.Should().Be(first.Gaps[0].Key);
        second.Fills.Should().ContainSingle();
    }

    [Fact]
    public async Task A_fill_that_was_awaited_at_a_restart_and_never_comes_is_a_gap()
    {
        await using var venue = new DltBookkeeper { Configure = WithTrades };
        await using var first = await venue.ConnectAsync();
        venue.Trade(Neither);
        await first.DrainAsync();

        await using var second = await venue.ConnectAsync(await first.StopAsync());

        await second.SoonAsync(() => first.Gaps.Concat(second.Gaps).Any(gap => gap.Scope == GapScope.Fills));
    }

    [Fact]
    public async Task Trades_of_another_layout_are_a_gap_only_for_a_fill_that_the_socket_lost()
    {
        await using var venue = new DltBookkeeper { Configure = WithTrades, RestChanges = new { action = Absent } };
        await using var run = await venue.ConnectAsync();
        venue.Trade(Both);
        await run.SettleAsync();
        run.Gaps.Should().BeEmpty();

        venue.Trade(Rest);

        await run.SoonAsync(() => run.Gaps.Count > 0);
    }

    [Fact]
    public async Task A_row_of_trades_need_not_repeat_the_customer_in_its_path()
    {
        await using var venue = new DltBookkeeper { Configure = WithTrades };
        venue.RestChanges = new { customer_code = Absent };
        await using var run = await venue.ConnectAsync();

        await run.OutageAsync(() => venue.Trade(Rest));

        run.Fills.Should().ContainSingle();
    }

    [Fact]
    public async Task A_fill_under_another_code_than_its_movement_comes_once_beside_a_gap()
    {
        await using var venue = new DltBookkeeper { Configure = WithTrades };
        await using var run = await venue.ConnectAsync();

        venue.Trade(Both, changes: new { code = "other" });
        await run.SoonAsync(() => run.Gaps.Count > 0);

        run.Fills.Should().ContainSingle();
        run.Gaps.Should().ContainSingle().Which.Scope.Should().Be(GapScope.Fills);
    }

    [Fact]
    public async Task A_fill_with_no_ledger_entry_is_still_read_from_trades()
    {
        await using var venue = new DltBookkeeper { Configure = WithTrades };
        await using var run = await venue.ConnectAsync();

        await run.OutageAsync(() => venue.Trade(Rest, entryOn: Neither));

        run.Fills.Should().ContainSingle();
    }

    [Fact]
    public async Task A_trade_that_is_cancelled_after_its_fill_reaches_a_reader_of_fills_and_gaps()
    {
        await using var venue = new DltBookkeeper { Configure = WithTrades };
        await using var run = await venue.ConnectAsync();

        var entry = venue.Trade(Both);

        // Or REST may give the cancellation before the socket gives the completion.
        await run.DrainAsync();
        venue.Cancel(entry);
        await run.SettleAsync();

        var beforeCancellation = run.Log.Of<AccountEvent>().TakeWhile(next => next is not Movement { Status: MovementStatus.Cancelled });
        beforeCancellation.OfType<Gap>().Should().Contain(gap => gap.Scope == GapScope.Fills, "a checkpoint may end with the cancellation");
    }

    [Fact]
    public async Task A_trade_that_is_cancelled_in_one_run_and_completed_in_the_next_is_a_gap()
    {
        await using var venue = new DltBookkeeper { Configure = WithTrades };
        await using var first = await venue.ConnectAsync();
        var entry = venue.Book(-1, Neither, changes: new { transaction_type = "trade" });
        venue.Cancel(entry, ShownOn.Socket);
        await first.DrainAsync();

        await using var second = await venue.ConnectAsync(await first.StopAsync());
        venue.Complete(entry);
        await second.DrainAsync();

        second.Gaps.Select(gap => (gap.Kind, gap.Scope))
            .Should().Equal((GapKind.Reversed, GapScope.Movements), (GapKind.Reversed, GapScope.Fills));
    }

    private static void WithTrades(Dlt.DltOptions options) => options.Trades = true;
}
