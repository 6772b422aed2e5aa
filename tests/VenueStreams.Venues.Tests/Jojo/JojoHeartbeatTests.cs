namespace VenueStreams.VenueTests;

/// <summary>A class of its own, so that the other tests run while it outwaits the venue's timeout.</summary>
public sealed class JojoHeartbeatTests
{
    [Fact]
    public async Task The_text_ping_is_answered_so_that_a_connection_lasts_until_its_routine_cut()
    {
        await using var venue = await JojoSimulator.StartAsync(
            new() { PingInterval = TimeSpan.FromMilliseconds(20), PongTimeout = TimeSpan.FromSeconds(5), ConnectionLifetime = TimeSpan.FromSeconds(7) });
        var began = DateTimeOffset.UtcNow;
        await using var run = new Running<VenueSession>(venue, client => client.Add(venue));

        var cut = await run.Log.WaitForAsync(SessionState.Reconnecting);

        (cut.ReceivedAt - began).Should().BeGreaterThan(TimeSpan.FromSeconds(6.9));
        run.Log.Of<Unreadable>().Should().BeEmpty();
    }
}
