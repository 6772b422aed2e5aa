using VenueStreams.TestSupport;

namespace VenueStreams.Nats.Tests;

public sealed class ClusterTests
{
    [Fact]
    public async Task With_the_leader_killed_two_publishers_give_a_reader_each_fact_once_and_the_true_state()
    {
        await using var cluster = await NatsCluster.StartAsync();
        await using var venue = await Venues.StartAsync("derivadex");

        // The reader comes first and asks for nothing, so everything starts with one replica.
        await using var reader = await NatsReader.ConnectAsync(new() { Url = cluster.Url }, "risk");
        var log = new EventLog(reader.ReadAllAsync());
        var options = new NatsOptions { Url = cluster.Url, Replicas = 3 };
        await using var first = await RunningPublisher.StartAsync(options, venue, "desk");
        await using var second = await RunningPublisher.StartAsync(options, venue, "desk");
        first.Publisher.Warnings.Should().BeEmpty();
        await cluster.WaitForReplicasAsync(NatsCluster.Bucket);
        await NatsCluster.WaitForAsync(
            () => cluster.JetStream.GetConsumerAsync(NatsCluster.Stream, "risk"),
            consumer => NatsCluster.IsInStep(consumer.Info.Cluster));
        var leader = await cluster.WaitForReplicasAsync(NatsCluster.Stream);
        venue.Trade(25);
        venue.Fill();
        await log.WaitForAsync<Fill>();

        venue.Trade(50);
        await cluster.KillAsync(leader);
        venue.Trade(25);
        venue.PlaceOrder();
        venue.Fill();

        await log.WaitForAsync<Fill>(count: venue.Ledger.Fills.Count);
        await log.WaitForAsync<Movement>(count: venue.Ledger.Movements.Count);
        await reader.State.WaitToEqualAsync(venue);
        await Wait.UntilAsync(reader.State.IsCurrent);
        log.Of<Fill>().Labels().Should().Equal(venue.Ledger.Fills.Select(fill => fill.Key));
        log.Of<Movement>().Select(movement => movement.Key).Order()
            .Should().Equal(venue.Ledger.Movements.Select(movement => movement.Key).Order());
        log.All.Should().NotContain(next => next is Gap || next is Unreadable);
        reader.State.Orders.Should().NotBeEmpty();
        reader.State.Positions.Should().NotBeEmpty();
        await first.Publisher.CreateCheckpointStore("desk").SaveAsync(first.Client.TakeCheckpoint(), default)
            .AsTask().WaitAsync(Wait.Deadline);
    }
}
