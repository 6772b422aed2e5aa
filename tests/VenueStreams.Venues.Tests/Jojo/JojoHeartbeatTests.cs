namespace VenueStreams.VenueTests;

/// <summary>A class of its own, so that the other tests run while it outwaits the venue's timeout.</summary>
public sealed class JojoHeartbeatTests
{
    [Fact]
    public async Task The_text_ping_is_answered_and_the_cut_at_the_end_of_a_connections_life_loses_nothing()
    {
        await using var venue = await JojoSimulator.StartAsync(
            new() { PingInterval = TimeSpan.FromMilliseconds(100), PongTimeout = TimeSpan.FromSeconds(5), ConnectionLifetime = TimeSpan.FromSeconds(7) });
        await using var run = await new Running<VenueSession>(venue, client => client.Add(venue)).WhenLiveAsync();
        venue.Fill();

        // Without our pongs the venue would close each connection earlier, and for another reason.
        await run.Log.WaitForAsync<Status>(status => status.Reason?.Contains("lifetime", StringComparison.Ordinal) == true);
        venue.Fill();
        await run.Log.WaitForAsync<Fill>(count: 2);

        run.Log.Of<Fill>().Select(fill => fill.Key).Should().Equal(venue.Ledger.Fills.Select(fill => fill.Key));
        run.Log.All.Should().NotContain(item => item is Gap || item is Unreadable);
    }
}
