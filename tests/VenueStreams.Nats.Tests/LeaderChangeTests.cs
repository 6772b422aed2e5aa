using NATS.Client.Core;
using VenueStreams.TestSupport;

namespace VenueStreams.Nats.Tests;

public sealed class LeaderChangeTests
{
    private const int Step = 200;

    [Fact]
    public async Task The_order_holds_when_the_leader_steps_down_with_events_in_flight()
    {
        await using var cluster = await NatsCluster.StartAsync();
        var options = new NatsOptions { Url = cluster.Url, Replicas = 3 };
        await using var publisher = await NatsPublisher.ConnectAsync(options);
        var leader = await cluster.WaitForReplicasAsync(NatsCluster.Stream);
        var connection = cluster.JetStream.Connection;
        var seen = await cluster.ListenOnEveryNodeAsync("venuestreams.dlt.signal.fill");
        var signal = Events.Fill(Step) with { Account = "signal" };
        List<Fill> fills = [.. Events.Fills(1, Step - 1), signal, .. Events.Fills(Step + 1, 5 * Step)];

        var publishing = Task.Run(() => publisher.PublishBatchAsync(fills));
        await seen.WaitAsync(Wait.Deadline);
        await connection.PublishAsync(
            $"$JS.API.STREAM.LEADER.STEPDOWN.{NatsCluster.Stream}", replyTo: connection.NewInbox());
        await publishing.WaitAsync(Wait.Deadline);

        await NatsCluster.WaitForAsync(
            () => cluster.JetStream.GetStreamAsync(NatsCluster.Stream),
            stream => stream.Info.Cluster.Leader is { Length: > 0 } next && next != leader);
        await using var reader = await NatsReader.ConnectAsync(options, "risk");
        (await reader.TakeAsync(fills.Count)).Labels().Should().Equal(fills.Labels());
    }

    [Fact]
    public async Task A_replicated_stream_of_a_later_server_gets_no_message_that_it_might_refuse()
    {
        await using var cluster = await NatsCluster.StartAsync();
        var named = 0;
        using var relay = new RewritingRelay(cluster.First.Port, line =>
        {
            named += line.StartsWith("Nats-Expected", StringComparison.Ordinal) ? 1 : 0;
            return line.StartsWith("INFO ", StringComparison.Ordinal)
                ? line.Replace("\"version\":\"2.9.", "\"version\":\"2.10.", StringComparison.Ordinal)
                : line;
        });
        await using var publisher = await NatsPublisher.ConnectAsync(new() { Url = relay.Url, Replicas = 3 });

        await publisher.PublishBatchAsync([.. Events.Fills(1, 50)]).WaitAsync(Wait.Deadline);

        named.Should().Be(0);
        await NatsCluster.WaitForAsync(
            () => cluster.JetStream.GetStreamAsync(NatsCluster.Stream), stream => stream.Info.State.Messages == 50);
    }

    [Fact]
    public async Task A_consumer_that_no_longer_answers_is_replaced_and_the_reader_goes_on_where_it_was()
    {
        await using var server = await NatsServer.StartAsync();
        var bystander = server.Connect().Connection;
        await using var silence = await bystander.SubscribeCoreAsync<string>("nobody.>");
        await bystander.PingAsync();
        var isLeaderless = false;
        using var relay = new RewritingRelay(server.Port, line =>
        {
            if (line.Contains("PUB $JS.API.CONSUMER.DELETE.VENUESTREAMS.risk", StringComparison.Ordinal))
            {
                Volatile.Write(ref isLeaderless, false);
            }

            return Volatile.Read(ref isLeaderless)
                ? line.Replace("PUB $JS.API.CONSUMER.", "PUB nobody.", StringComparison.Ordinal)
                : line;
        });
        await using var connection = new NatsConnection(new() { Url = relay.Url, RequestTimeout = TimeSpan.FromSeconds(1) });
        await server.PublishAsync(Events.Fills(1, 2));
        await using var reader = await NatsReader.ConnectAsync(new() { Connection = connection }, "risk");
        var log = new EventLog(reader.ReadAllAsync());
        await log.WaitForAsync<Fill>(count: 2);

        Volatile.Write(ref isLeaderless, true);
        await silence.Msgs.ReadAsync().AsTask().WaitAsync(Wait.Deadline);
        await server.PublishAsync(Events.Fills(3, 4));

        await log.WaitForAsync<Fill>(count: 4);
        log.All.Labels().Should().Equal(Events.Fills(1, 4).Labels());
    }

    [Theory]
    [InlineData("CREATE")]
    [InlineData("UPDATE")]
    public async Task A_request_that_a_forming_cluster_refuses_for_lack_of_peers_is_made_again(string request)
    {
        const string Refusal = """{"error":{"code":400,"err_code":10005,"description":"no suitable peers for placement"}}""";
        await using var server = await NatsServer.StartAsync();
        var bystander = server.Connect().Connection;
        await using var refuser = await bystander.SubscribeCoreAsync<string>("refuser");
        await bystander.PingAsync();
        var subject = $"PUB $JS.API.STREAM.{request}.VENUESTREAMS ";
        var requests = 0;
        using var relay = new RewritingRelay(server.Port, line => line.Contains(subject, StringComparison.Ordinal) && ++requests == 1
            ? line.Replace(subject, "PUB refuser ", StringComparison.Ordinal)
            : line);

        var connecting = ConnectAndRaiseAsync();
        await (await refuser.Msgs.ReadAsync().AsTask().WaitAsync(Wait.Deadline)).ReplyAsync(Refusal);
        await using var publisher = await connecting.WaitAsync(Wait.Deadline);

        publisher.Warnings.Should().BeEmpty();
        (await server.GetStreamAsync()).Info.Config.MaxAge.Should().Be(TimeSpan.FromDays(2));

        async Task<NatsPublisher> ConnectAndRaiseAsync()
        {
            await using var first = await NatsPublisher.ConnectAsync(new() { Url = relay.Url, Retention = TimeSpan.FromDays(1) });
            return await NatsPublisher.ConnectAsync(new() { Url = relay.Url, Retention = TimeSpan.FromDays(2) });
        }
    }
}
