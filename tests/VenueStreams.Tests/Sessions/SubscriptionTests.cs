using VenueStreams.Dlt;

namespace VenueStreams.Tests.Sessions;

public class SubscriptionTests
{
    [Fact]
    public async Task A_login_whose_reply_comes_after_five_thousand_frames_is_finished()
    {
        await using var server = await ScriptedServer.StartAsync(async peer =>
        {
            await peer.AcceptAsync();
            await peer.ReceiveAsync();
            await peer.SendAllAsync(Enumerable.Range(0, 5000).Select(Frames.DltDeposit).Append("""{"op":"authenticated"}"""));
            await peer.ReceiveAsync();
            await peer.SendAsync("""{"op":"subscribed","channel":"balance-changes"}""");
            await peer.HangAsync();
        });
        await using var client = new VenueClient(new() { QueueCapacity = 64 });
        client.AddDlt(server.Point(new DltOptions { PrivateKey = Frames.Key }));
        var log = new EventLog(client);

        await log.WaitForAsync(SessionState.Live);

        log.Of<Movement>().Select(movement => movement.MovementId).Should().Equal(Enumerable.Range(0, 5000).Select(number => $"entry-{number}"));
        server.Requests.Should().Be(1);
    }

    [Theory]
    [InlineData(true, "TRADER_UPDATE was refused")]
    [InlineData(false, "TRADER_UPDATE was not acknowledged")]
    public async Task Two_topics_flow_while_a_third_fails_and_it_is_reported_and_retried(bool refused, string reason)
    {
        await using var venue = await DerivaDexSimulator.StartAsync();
        (refused ? venue.Faults.RefuseTopic : (Action<string>)venue.Faults.IgnoreTopic)("TRADER_UPDATE");
        await using var client = new VenueClient();
        client.Add(venue, options => options.ReplyTimeout = TimeSpan.FromMilliseconds(300));
        var log = new EventLog(client);

        await log.WaitForAsync<Status>(status => status.State == SessionState.Degraded && status.Reason.StartsWith(reason, StringComparison.Ordinal));
        await log.WaitForAsync<Balance>(balance => balance.Asset == "DDX");
        var (fill, deposit) = (venue.Fill(), venue.Deposit());
        await log.WaitForAsync<Fill>(delivered => delivered.Key == fill.Key);
        await log.WaitForAsync<Movement>(delivered => delivered.Key == deposit.Key);
        client.State.IsCurrent().Should().BeFalse();
        venue.Faults.Clear();

        await log.WaitForAsync(SessionState.Live);
        venue.TotalConnections.Should().Be(1);
    }

    [Fact]
    public async Task A_login_that_is_never_answered_ends_the_attempt()
    {
        await using var server = await ScriptedServer.SendingAsync([]);
        await using var client = new VenueClient();
        client.AddDlt(server.Point(new DltOptions { PrivateKey = Frames.Key, ReplyTimeout = TimeSpan.FromMilliseconds(50) }));

        (await new EventLog(client).WaitForAsync(SessionState.Reconnecting)).Reason.Should().Contain("login was not answered");
    }

    [Fact]
    public async Task A_venue_added_while_running_starts_at_once()
    {
        await using var first = await JojoSimulator.StartAsync();
        await using var second = await DltSimulator.StartAsync();
        await using var client = new VenueClient();
        client.Add(first);
        var log = new EventLog(client);
        await log.WaitForAsync(SessionState.Live);

        await client.Add(second).WaitUntilLiveAsync().WaitAsync(Wait.Deadline);
        var deposit = second.Deposit();

        (await log.WaitForAsync<Movement>()).Key.Should().Be(deposit.Key);
    }
}
