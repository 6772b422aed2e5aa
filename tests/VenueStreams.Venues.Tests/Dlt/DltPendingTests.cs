using static VenueStreams.VenueTests.DltBookkeeper;
using static VenueStreams.VenueTests.ShownOn;

namespace VenueStreams.VenueTests;

public sealed class DltPendingTests
{
    [Theory]
    [InlineData(false, false)]
    [InlineData(false, true)]
    [InlineData(true, false)]
    public async Task An_old_withdrawal_that_completes_between_runs_comes_once(bool isOlder, bool isRestamped)
    {
        await using var venue = new DltBookkeeper(isOlder) { PageSize = 3 };
        venue.Book(100, Rest, 2 * Day);
        var withdrawal = venue.BookPending(-5, Rest, Day);
        await using var first = await venue.ConnectAsync();
        Enumerable.Range(1, 4).ToList().ForEach(amount => venue.Book(amount));
        await first.SettleAsync(120);
        var checkpoint = await first.StopAsync();
        venue.Complete(withdrawal, Rest, isRestamped);

        await using var second = await venue.ConnectAsync(checkpoint);
        await second.SettleAsync(120);
        await using var third = await venue.ConnectAsync(await second.StopAsync());

        second.Amounts.Concat(third.Amounts).Should().Equal(-5);
        third.Log.Of<Balance>().Should().ContainSingle().Which.Total.Should().Be(105);
        second.Gaps.Should().BeEmpty();
    }

    [Theory]
    [InlineData(false, false)]
    [InlineData(false, true)]
    [InlineData(true, false)]
    [InlineData(true, true)]
    public async Task A_late_completion_whose_row_has_no_balance_time_leaves_no_old_balance_certain(bool hasBalance, bool restIsFirst)
    {
        await using var venue = new DltBookkeeper();
        venue.RestChanges = hasBalance
            ? new { balance_as_of = Absent }
            : new { balance_as_of = Absent, balance = Absent };
        await using var run = await venue.ConnectAsync();
        var withdrawal = venue.BookPending(-5);
        venue.Clock.Skip(10);
        var deposit = venue.Book(100, restIsFirst ? Rest : ShownOn.Socket);
        await run.SoonAsync(() => run.Amounts.Count == 1);
        venue.Show("transactions", deposit, Both);
        await run.SettleAsync();

        await run.OutageAsync(() => venue.Complete(withdrawal, Rest));
        await run.SettleAsync();

        run.Amounts.Should().Equal(100, -5);
        run.State.Balances.Should().NotContain(balance => balance.Certain && balance.Total != 95);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_completion_between_runs_with_no_balance_time_leaves_no_old_balance_certain(bool hasBalance)
    {
        await using var venue = new DltBookkeeper();
        await using var first = await venue.ConnectAsync();
        var withdrawal = venue.BookPending(-5);
        venue.Clock.Skip(10);
        venue.Book(100);
        await first.SettleAsync();
        var checkpoint = await first.StopAsync();
        venue.Complete(withdrawal, Rest);
        string[] absent = hasBalance ? ["balance_as_of"] : ["balance_as_of", "balance"];
        Array.ForEach(absent, member => withdrawal.Remove(member));

        await using var second = await venue.ConnectAsync(checkpoint);
        await second.SettleAsync();

        second.Amounts.Should().Equal(-5);
        second.State.Balances.Should().ContainSingle().And.NotContain(balance => balance.Certain && balance.Total != 95);
    }

    [Fact]
    public async Task An_unseen_pending_entry_that_completes_in_an_outage_is_a_gap_at_the_next_entry()
    {
        await using var venue = new DltBookkeeper { PageSize = 2 };
        var withdrawal = venue.BookPending(-5, Rest, 3 * Day);
        venue.Book(50, Rest, 2 * Day);
        venue.Book(50, Rest, Day);
        await using var run = await venue.ConnectAsync();

        await run.OutageAsync(() => venue.Complete(withdrawal, Rest));
        venue.Book(1);
        await run.SoonAsync(() => run.Gaps.Count > 0);

        run.State.Balances.Single().Total.Should().Be(96);
    }

    [Fact]
    public async Task A_pending_entry_that_rest_stops_listing_is_a_gap()
    {
        await using var venue = new DltBookkeeper();
        venue.Book(100, Rest, Day);
        await using var run = await venue.ConnectAsync();
        var withdrawal = venue.BookPending(-5);
        await run.SettleAsync(120);

        await run.OutageAsync(() => venue.Cancel(withdrawal, Neither));
        await run.SettleAsync(120);
        await run.SettleAsync();

        run.Gaps.Should().ContainSingle();
    }

    [Fact]
    public async Task The_gap_of_a_vanished_entry_closes_with_its_outcome_and_needs_no_read()
    {
        await using var venue = new DltBookkeeper();
        venue.Book(100, Rest, Day);
        await using var run = await venue.ConnectAsync();
        var entry = venue.BookPending(5);
        await run.SettleAsync();
        venue.Show("transactions", entry, Neither);
        await run.SoonAsync(() => run.Gaps.Count > 0);

        venue.Cancel(entry, ShownOn.Socket);
        await run.DrainAsync();

        var afterOutcome = run.Log.Of<AccountEvent>().SkipWhile(next => next is not Movement { Status: MovementStatus.Cancelled });
        afterOutcome.OfType<GapClosed>().Should().ContainSingle().Which.Origin.Should().Be(Origin.Live);
        run.State.Gaps.Should().BeEmpty();
    }

    [Fact]
    public async Task A_pending_entry_that_is_held_back_from_the_balance_gives_a_gap_and_loses_nothing()
    {
        await using var venue = new DltBookkeeper();
        venue.Book(100, Rest, Day);
        await using var run = await venue.ConnectAsync();
        venue.BookPending(-5);
        venue.Book(-5, Neither);

        venue.Book(1);
        await run.SoonAsync(() => run.Gaps.Count > 0);

        run.Log.Of<Movement>().Select(movement => movement.Amount).Should().Equal(-5, 1);
        run.State.Balances.Single().Total.Should().Be(96);
    }
}
