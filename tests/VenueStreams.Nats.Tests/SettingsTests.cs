using NATS.Client.JetStream.Models;
using VenueStreams.TestSupport;

namespace VenueStreams.Nats.Tests;

public sealed class SettingsTests
{
    private static readonly TimeSpan Hour = TimeSpan.FromHours(1);

    [Fact]
    public async Task A_setting_that_keeps_more_is_applied_and_any_other_difference_is_reported()
    {
        await using var server = await NatsServer.StartAsync();
        await using var first = await NatsReader.ConnectAsync(new() { Url = server.Url, Retention = Hour }, "risk");

        await using var more = await NatsPublisher.ConnectAsync(
            new() { Url = server.Url, Retention = 9 * Hour, DuplicateWindow = 2 * Hour });
        await using var unset = await NatsPublisher.ConnectAsync(server.Options);
        await using var less = await NatsPublisher.ConnectAsync(
            new() { Url = server.Url, Retention = 3 * Hour, DuplicateWindow = Hour, Replicas = 3 });

        first.Warnings.Concat(more.Warnings).Concat(unset.Warnings).Should().BeEmpty();
        less.Warnings.Should().SatisfyRespectively(
            warning => warning.Should().Match("Retention should be 03:00:00, but*has 09:00:00*"),
            warning => warning.Should().Match("DuplicateWindow should be 01:00:00, but*has 02:00:00*"),
            warning => warning.Should().Match("Replicas should be 3, but*has 1*not part of a cluster*"));
        (await server.GetStreamAsync()).Info.Config.Should()
            .BeEquivalentTo(new { MaxAge = 9 * Hour, DuplicateWindow = 2 * Hour, NumReplicas = 1 });
    }

    [Fact]
    public async Task A_change_that_the_server_refuses_is_reported()
    {
        await using var server = await NatsServer.StartAsync();
        await using var first = await NatsPublisher.ConnectAsync(new() { Url = server.Url, Retention = Hour });

        await using var second = await NatsPublisher.ConnectAsync(
            new() { Url = server.Url, DuplicateWindow = 2 * Hour });

        second.Warnings.Should().ContainSingle().Which.Should().Match("DuplicateWindow*refused*");
    }

    [Fact]
    public async Task A_stream_that_takes_other_subjects_is_refused()
    {
        await using var server = await NatsServer.StartAsync();
        await server.Connect().CreateStreamAsync(new StreamConfig("ORDERS", ["shop.>"]));

        var error = await Assert.ThrowsAsync<VenueConfigurationException>(
            () => NatsPublisher.ConnectAsync(new() { Url = server.Url, Stream = "ORDERS" }));

        error.Message.Should().Contain("orders.>");
    }

    [Fact]
    public async Task Subjects_that_another_stream_has_are_named_as_the_cause()
    {
        await using var server = await NatsServer.StartAsync();
        await server.Connect().CreateStreamAsync(new StreamConfig("ARCHIVE", ["venuestreams.>"]));

        var error = await Assert.ThrowsAsync<IOException>(() => NatsPublisher.ConnectAsync(server.Options));

        error.Message.Should().Contain("subjects overlap");
    }

    [Theory]
    [InlineData("VENUESTREAMS")]
    [InlineData("KV_VENUESTREAMS")]
    public async Task A_stream_that_another_process_creates_at_the_same_moment_is_used(string stream)
    {
        await using var server = await NatsServer.StartAsync();
        await server.PublishAsync(Events.Fill(1));
        var refusals = 0;

        // Under a wrong name the stream seems to be missing, and then its subjects are taken, as for a race's loser.
        using var relay = new RewritingRelay(server.Port, line =>
        {
            refusals += line.Contains("subjects overlap", StringComparison.Ordinal) ? 1 : 0;
            return refusals > 0 ? line : line
                .Replace($".{stream}", $".{stream[..^1]}X", StringComparison.Ordinal)
                .Replace($"\"{stream}", $"\"{stream[..^1]}X", StringComparison.Ordinal);
        });
        await using var publisher = await NatsPublisher.ConnectAsync(new() { Url = relay.Url });
        await publisher.PublishBatchAsync([Events.Fill(2)]);

        refusals.Should().Be(1);
        (await server.GetMessagesAsync()).Should().HaveCount(2);
    }

    [Fact]
    public async Task A_domain_is_reached_through_a_leaf_node_and_a_wrong_one_is_named()
    {
        await using var hub = await NatsServer.StartAsync("leafnodes { listen: '127.0.0.1:-1' }", domain: "hub");
        var address = await hub.WaitForAsync("Listening for leafnode connections on ");
        await using var leaf = await NatsServer.StartAsync(
            $"leafnodes {{ remotes: [{{ url: 'nats://{address}' }}] }}", domain: "edge");
        var probe = leaf.Connect().Connection;
        await NatsCluster.WaitForAsync(() => probe.RequestAsync<string, string>("$JS.hub.API.INFO", ""), _ => true);
        await using var venue = await Venues.StartAsync("derivadex");
        var options = new NatsOptions { Url = leaf.Url, Domain = "hub" };

        await using var publisher = await RunningPublisher.StartAsync(options, venue, "desk");
        await using var reader = await NatsReader.ConnectAsync(options, "risk");
        var log = new EventLog(reader.ReadAllAsync());
        venue.Fill();

        await log.WaitForAsync<Fill>();
        await using var direct = await NatsPublisher.ConnectAsync(hub.Options);
        (await direct.CreateCheckpointStore("desk").LoadAsync(default)).Should().NotBeNull();
        (await leaf.Connect().ListStreamNamesAsync().ToListAsync()).Should().BeEmpty();
        var wrong = new NatsOptions { Url = leaf.Url, Domain = "hob" };
        (await Assert.ThrowsAsync<IOException>(() => NatsPublisher.ConnectAsync(wrong)))
            .Message.Should().Contain("domain hob");
    }

    [Fact]
    public async Task A_cluster_with_no_leader_is_named_as_the_cause()
    {
        await using var cluster = await NatsCluster.StartAsync(running: 1);
        var options = new NatsOptions { Url = cluster.Url, LeaderTimeout = TimeSpan.FromMilliseconds(500) };

        var error = await Assert.ThrowsAsync<IOException>(() => NatsPublisher.ConnectAsync(options));

        error.Message.Should().Contain("no leader").And.NotContain("-js");
    }
}
