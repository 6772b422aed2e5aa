using static VenueStreams.VenueTests.JojoDesk;

namespace VenueStreams.VenueTests;

public sealed class JojoNewMarketTests
{
    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task Rows_from_before_a_market_appeared_are_a_gap_and_are_not_delivered(bool hasOldRow)
    {
        await using var desk = await CreateAsync();
        desk.Configure = options => options.HistoryOverlap = ScriptedDesk.Lag;
        desk.Listed = [Ether];
        await desk.StartAsync();
        var old = DateTimeOffset.FromUnixTimeMilliseconds(Now + 100);
        await desk.UntilAsync(() => desk.State.Accounts is [var only] && only.CompleteThrough > old);

        await desk.InterruptAsync("outage", () =>
        {
            _ = hasOldRow ? desk.Trade(5, Doge, new { time = old.ToUnixTimeMilliseconds() }) : null;
            desk.Trade(9, Doge);
            desk.Listed = [Ether, Doge];
        });
        await desk.UntilAsync(() => desk.Fills.Contains(9));
        await desk.SettleAsync();

        desk.Fills.Should().Equal(9);
        desk.OpenGaps.Select(gap => (gap.Kind, gap.Symbol, gap.From <= old && old <= gap.To))
            .Should().Equal(hasOldRow ? [(GapKind.Unavailable, Doge, true)] : []);
    }

    [Fact]
    public async Task A_renamed_market_does_not_repeat_the_fill_that_was_pushed_last()
    {
        await using var desk = await CreateAsync();
        desk.Configure = options => options.HistoryOverlap = ScriptedDesk.Lag;
        desk.Listed = [Ether];
        await desk.StartAsync();
        var first = new { id = 201, time = Now + 100 };
        await desk.UntilAsync(() => desk.State.Accounts is [var only] && only.CompleteThrough?.ToUnixTimeMilliseconds() > first.time);

        // Stamped ahead, it is later than any listing that lacks the new name.
        var last = new { id = 202, time = Now + 30_000 };
        await desk.SendAsync(desk.Trade(5, Ether, first), desk.Trade(6, Ether, last));
        await desk.InterruptAsync("outage", () =>
        {
            desk.Trade(5, Doge, first);
            desk.Trade(6, Doge, last);
            desk.Listed = [Doge];
        });
        await desk.UntilAsync(() => desk.OpenGaps.Any(gap => gap.Symbol == Doge));
        await desk.SettleAsync();

        desk.Fills.Should().Equal(5, 6);
    }
}
