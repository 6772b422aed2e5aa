using NATS.Client.KeyValueStore;

namespace VenueStreams.Nats.Tests;

public sealed class PositionFormatTests
{
    [Fact]
    public async Task A_position_of_version_1_opens_and_one_of_a_newer_version_is_refused()
    {
        await using var server = await NatsServer.StartAsync();
        await server.PublishAsync(Events.Fills(1, 3));
        var bucket = await new NatsKVContext(server.Connect()).GetStoreAsync("VENUESTREAMS_CHECKPOINTS");
        await bucket.PutAsync("reader.risk", "v1 2 ");
        await bucket.PutAsync("reader.audit", "v2 2 ");

        await using var reader = await NatsReader.ConnectAsync(server.Options, "risk");

        (await reader.TakeAsync(1)).Labels().Should().Equal("fill-3");
        await FluentActions.Awaiting(() => NatsReader.ConnectAsync(server.Options, "audit")).Should().ThrowAsync<CheckpointException>().WithMessage("*newer version*");
    }
}
