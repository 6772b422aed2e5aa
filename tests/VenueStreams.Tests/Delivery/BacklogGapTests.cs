namespace VenueStreams.Tests.Delivery;

public class BacklogGapTests
{
    [Fact]
    public async Task The_gap_of_a_full_backlog_gets_both_ends_once_reading_begins()
    {
        await using var venue = await JojoSimulator.StartAsync();
        await using var client = await ClientTools.StartLiveAsync(new() { QueueCapacity = 10, BacklogCapacity = 20 }, venue);
        await client.QueueFillsAsync(venue, 40);

        var log = new EventLog(client);
        var endless = await log.WaitForAsync<Gap>();
        await log.WaitForAsync<GapClosed>(closed => closed.GapKey == endless.Key);

        var final = log.Of<Gap>().Should().HaveCount(2).And.Subject.Last();
        venue.Ledger.Fills.ExceptBy(log.All.FillKeys(), fill => fill.Key).Should().NotBeEmpty()
            .And.OnlyContain(fill => final.From <= fill.Time && fill.Time <= final.To);
        client.State.Gaps.Should().Equal(final);
        endless.Kind.Should().Be(GapKind.Unread);
        final.Kind.Should().Be(GapKind.Unavailable);
    }
}
