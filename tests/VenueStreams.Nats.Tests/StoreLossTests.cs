using NATS.Client.JetStream.Models;
using VenueStreams.TestSupport;

namespace VenueStreams.Nats.Tests;

/// <summary>The server loses what it had acknowledged, or is set up to.</summary>
public sealed class StoreLossTests
{
    [Theory]
    [InlineData(10, true)]
    [InlineData(30, true)]
    [InlineData(10, false)]
    [InlineData(30, false)]
    public async Task A_reader_skips_nothing_that_was_stored_after_the_store_went_back(int added, bool keepsRunning)
    {
        await using var server = await NatsServer.StartAsync();
        await server.PublishAsync(Events.Fills(1, 5));
        await using var reader = await NatsReader.ConnectAsync(server.Options, "risk");
        await CopyAsync(server, server.Store, server.Store + "-copy");
        await server.PublishAsync(Events.Fills(6, 25));
        await reader.TakeAsync(25);
        if (!keepsRunning)
        {
            await reader.DisposeAsync();
        }

        // A power cut can keep the bucket, which is another file.
        const string Messages = "/jetstream/$G/streams/VENUESTREAMS";
        await CopyAsync(server, server.Store + "-copy" + Messages, server.Store + Messages);
        await server.PublishAsync(Events.Fills(101, 100 + added));

        await using var next = keepsRunning ? reader : await NatsReader.ConnectAsync(server.Options, "risk");
        (await next.TakeAsync(added + 1)).Labels().Should().Equal(["gap", .. Events.Fills(101, 100 + added).Labels()]);
    }

    [Fact]
    public async Task A_stream_that_is_made_anew_gets_one_gap_for_what_it_lost()
    {
        await using var server = await NatsServer.StartAsync();
        await using var publisher = await NatsPublisher.ConnectAsync(server.Options);
        var before = DateTimeOffset.UtcNow;
        await publisher.PublishBatchAsync([.. Events.Fills(1, 2)]);
        await server.Connect().DeleteStreamAsync(NatsCluster.Stream);

        await publisher.PublishAsync(Events.Fill(3)).WaitAsync(Wait.Deadline);
        await publisher.PublishAsync(Events.Fill(4)).WaitAsync(Wait.Deadline);

        var stored = (await server.GetMessagesAsync()).ConvertAll(message => EventJson.Deserialize(message.Data));
        stored.Labels().Should().BeEquivalentTo("gap", "fill-3", "fill-4");
        var gap = stored.OfType<Gap>().Single();
        gap.Should().BeEquivalentTo(new { Venue = "dlt", Account = (string)null, Kind = GapKind.Unavailable });
        gap.From.Should().BeBefore(before);
        gap.To.Should().BeAfter(before);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task A_lost_stream_gets_its_gap_from_a_publisher_that_is_idle_or_starts_later(bool keepsRunning)
    {
        await using var server = await NatsServer.StartAsync();
        await using var venue = await Venues.StartAsync("derivadex");
        using var stop = new CancellationTokenSource();
        using var stopLater = new CancellationTokenSource();
        var running = RunAsync(stop.Token);
        await WaitForStoredAsync(stored => stored.Count > 1);
        if (!keepsRunning)
        {
            await stop.CancelAsync();
            await running.WaitAsync(Wait.Deadline);
        }

        await server.Connect().DeleteStreamAsync(NatsCluster.Stream);
        running = keepsRunning ? running : RunAsync(stopLater.Token);

        await WaitForStoredAsync(stored => stored.Exists(next => next is Gap { Kind: GapKind.Unavailable }));
        await Task.WhenAll(stop.CancelAsync(), stopLater.CancelAsync(), running).WaitAsync(Wait.Deadline);

        Task WaitForStoredAsync(Func<List<VenueEvent>, bool> fits) => NatsCluster.WaitForAsync(
            async () => (await server.GetMessagesAsync()).ConvertAll(message => EventJson.Deserialize(message.Data)), fits);

        async Task RunAsync(CancellationToken token)
        {
            await using var publisher = await NatsPublisher.ConnectAsync(server.Options, null, token);
            await using var client = new VenueClient(new() { CheckpointStore = publisher.CreateCheckpointStore("desk") });
            client.Add(venue);
            await publisher.PublishAsync(Events.Fill(1), token);
            await Assert.ThrowsAnyAsync<OperationCanceledException>(() => publisher.RunAsync(client, token));
        }
    }

    [Theory]
    [InlineData(StreamConfigRetention.Interest)]
    [InlineData(StreamConfigRetention.Workqueue)]
    public async Task A_stream_that_keeps_messages_only_for_its_consumers_is_warned_of(StreamConfigRetention retention)
    {
        await using var server = await NatsServer.StartAsync();
        await server.Connect().CreateStreamAsync(new(NatsCluster.Stream, ["venuestreams.>"]) { Retention = retention });

        await using var publisher = await NatsPublisher.ConnectAsync(server.Options);

        publisher.Warnings.Should().ContainSingle().Which.Should().Contain(retention.ToString());
    }

    [Fact]
    public async Task A_reader_reads_and_restarts_on_a_server_that_allows_only_small_requests()
    {
        await using var server = await NatsServer.StartAsync(jetStreamSettings: "limits { max_request_batch: 10 }");
        await server.PublishAsync(Events.Fills(1, 60));
        await using (var first = await NatsReader.ConnectAsync(server.Options, "risk"))
        {
            (await first.TakeAsync(40)).Labels().Should().Equal(Events.Fills(1, 40).Labels());
        }

        using var deadline = new CancellationTokenSource(Wait.Deadline);
        await using var second = await NatsReader.ConnectAsync(server.Options, "risk", null, deadline.Token);
        (await second.TakeAsync(21)).Labels().Should().Equal(Events.Fills(40, 60).Labels());
    }

    /// <summary>Replaces a folder of the store while the server is down.</summary>
    private static async Task CopyAsync(NatsServer server, string source, string target)
    {
        await server.KillAsync();
        Directory.CreateDirectory(target).Delete(recursive: true);
        foreach (var file in Directory.GetFiles(source, "*", SearchOption.AllDirectories))
        {
            var copy = Path.Combine(target, Path.GetRelativePath(source, file));
            Directory.CreateDirectory(Path.GetDirectoryName(copy));
            File.Copy(file, copy);
        }

        await server.RunAsync();
    }
}
