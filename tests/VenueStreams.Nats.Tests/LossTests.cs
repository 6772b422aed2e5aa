using VenueStreams.TestSupport;

namespace VenueStreams.Nats.Tests;

public sealed class LossTests
{
    [Fact]
    public async Task Messages_discarded_while_the_reader_was_away_are_a_gap_until_it_is_finished()
    {
        await using var server = await NatsServer.StartAsync();
        await server.PublishAsync(Events.Fills(1, 7));
        (await ReadAsync(server, 3)).Labels().Should().Equal("fill-1", "fill-2", "fill-3");
        await (await server.GetStreamAsync()).PurgeAsync(new() { Keep = 2 });

        var gap = (await ReadAsync(server, 1)).Single().Should().BeOfType<Gap>().Subject;
        gap.Reason.Should().Contain("Messages 3 to 5");
        gap.Venue.Should().Be(NatsReader.Venue);
        gap.From.Should().BeBefore(gap.To.Value);
        (await ReadAsync(server, 2)).Labels().Should().Equal("gap", "fill-6");
        (await ReadAsync(server, 2)).Labels().Should().Equal("fill-6", "fill-7");
    }

    [Fact]
    public async Task Discarding_what_was_read_is_no_gap_but_it_is_one_for_a_new_reader()
    {
        await using var server = await NatsServer.StartAsync();
        await server.PublishAsync(Events.Fills(1, 3));
        await ReadAsync(server, 3);
        await (await server.GetStreamAsync()).PurgeAsync(new() { Keep = 1 });

        (await ReadAsync(server, 1)).Labels().Should().Equal("fill-3");
        (await ReadAsync(server, 2, "newcomer")).Labels().Should().Equal("gap", "fill-3");
    }

    [Fact]
    public async Task A_running_reader_reports_a_hole_and_a_purge_that_nothing_follows()
    {
        await using var server = await NatsServer.StartAsync();
        await server.PublishAsync(Events.Fills(1, 3));
        var stream = await server.GetStreamAsync();
        await using var reader = await NatsReader.ConnectAsync(server.Options, "risk");
        await stream.DeleteMessageAsync(new() { Seq = 2 });
        (await reader.TakeAsync(3)).Labels().Should().Equal("fill-1", "gap", "fill-3");

        await server.PublishAsync(Events.Fills(4, 5));
        await stream.PurgeAsync(new());
        (await reader.TakeAsync(1)).Single().Should().BeOfType<Gap>().Which.Reason.Should().Contain("Messages 4 to 5");
    }

    [Theory]
    [InlineData(4)]
    [InlineData(9)]
    public async Task A_server_that_lost_its_store_is_a_gap_and_reading_goes_on(int last)
    {
        await using var server = await NatsServer.StartAsync();
        await using var publisher = await NatsPublisher.ConnectAsync(server.Options);
        await server.PublishAsync(Events.Fills(1, 3));
        await using var reader = await NatsReader.ConnectAsync(server.Options, "risk");
        await reader.TakeAsync(3);

        await server.RestartAsync(loseStore: true);
        foreach (var fill in Events.Fills(3, last))
        {
            await publisher.PublishAsync(fill).WaitAsync(Wait.Deadline);
        }

        (await reader.TakeAsync(last - 2)).Labels().Should().Equal(["gap", .. Events.Fills(4, last).Labels()]);
    }

    private static async Task<List<VenueEvent>> ReadAsync(NatsServer server, int count, string name = "risk")
    {
        await using var reader = await NatsReader.ConnectAsync(server.Options, name);
        return await reader.TakeAsync(count);
    }
}
