using VenueStreams.TestSupport;

namespace VenueStreams.Nats.Tests;

public sealed class ClusterOrderTests
{
    /// <summary>A leaf node's version is not its hub's, and replicas can be raised while a message is on its way.</summary>
    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public async Task A_cluster_gets_no_message_that_it_might_refuse_whatever_its_version_and_replicas(int replicas)
    {
        await using var cluster = await NatsCluster.StartAsync();
        var named = 0;
        using var relay = new RewritingRelay(cluster.First.Port, line =>
        {
            named += line.StartsWith("Nats-Expected", StringComparison.Ordinal) ? 1 : 0;
            return line;
        });
        await using var publisher = await NatsPublisher.ConnectAsync(new() { Url = relay.Url, Replicas = replicas });

        await publisher.PublishBatchAsync([.. Events.Fills(1, 50)]).WaitAsync(Wait.Deadline);

        named.Should().Be(0);
    }

    [Fact]
    public async Task A_message_that_a_cluster_loses_is_not_overtaken()
    {
        List<VenueEvent> events = [Events.Balance(7, total: 3), Events.Balance(7, total: 4), .. Events.Fills(1, 3)];

        (await StoreWithFirstLostAsync(events, new())).Should().Equal(events.Select(EventJson.Serialize));
    }

    [Fact]
    public async Task With_reordering_fills_overtake_a_lost_message_and_a_value_of_its_revision_does_not()
    {
        List<VenueEvent> events = [Events.Balance(7, total: 3), Events.Fill(1), Events.Balance(7, total: 4), Events.Fill(2)];

        (await StoreWithFirstLostAsync(events, new() { AllowReordering = true }))
            .Should().Equal(new[] { events[1], events[0], events[2], events[3] }.Select(EventJson.Serialize));
    }

    [Fact]
    public async Task With_reordering_a_gap_closes_only_after_what_it_covered()
    {
        List<VenueEvent> events = [Events.Fill(1), new GapClosed { Venue = "dlt", GapKey = "lost" }];

        (await StoreWithFirstLostAsync(events, new() { AllowReordering = true }))
            .Should().Equal(events.Select(EventJson.Serialize));
    }

    private static async Task<List<string>> StoreWithFirstLostAsync(List<VenueEvent> events, NatsOptions options)
    {
        await using var cluster = await NatsCluster.StartAsync();
        var sent = 0;
        using var relay = new RewritingRelay(cluster.First.Port, line =>
            line.StartsWith("HPUB venuestreams.", StringComparison.Ordinal) && ++sent == 1
                ? line.Replace("HPUB venuestreams.", "HPUB nowhere.", StringComparison.Ordinal)
                : line);
        options.Url = relay.Url;
        options.Replicas = 3;
        await using var publisher = await NatsPublisher.ConnectAsync(options);

        await publisher.PublishBatchAsync(events).WaitAsync(Wait.Deadline);

        await using var reader = await NatsReader.ConnectAsync(new() { Url = cluster.Url }, "risk");
        return (await reader.TakeAsync(events.Count)).ConvertAll(EventJson.Serialize);
    }
}
