using VenueStreams.TestSupport;

namespace VenueStreams.Nats.Tests;

/// <summary>The examples of docs/nats.md.</summary>
public sealed class DocumentationTests
{
    [Fact]
    public async Task The_publisher_and_the_reader_of_the_manual_carry_a_fill()
    {
        await using var server = await NatsServer.StartAsync();
        await using var venue = await Venues.StartAsync("derivadex");
        using var stop = new CancellationTokenSource(Wait.Deadline);
        var (session, traded) = (new TaskCompletionSource<VenueSession>(), new TaskCompletionSource<string>());
        Task[] both = [PublishAsync(server.Url, client => session.SetResult(client.Add(venue)), stop.Token), ReadAsync(server.Url, traded.SetResult, stop.Token)];
        await (await session.Task.WaitAsync(stop.Token)).WaitUntilLiveAsync(stop.Token);

        var key = venue.Fill().Key;
        (await traded.Task.WaitAsync(stop.Token)).Should().Be(key);
        await stop.CancelAsync();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => Task.WhenAll(both));
    }

    private static async Task PublishAsync(string url, Action<VenueClient> addVenues, CancellationToken cancellationToken)
    {
        await using var publisher = await NatsPublisher.ConnectAsync(new NatsOptions { Url = url }, cancellationToken: cancellationToken);
        await using var client = new VenueClient(new() { CheckpointStore = publisher.CreateCheckpointStore("desk") });
        addVenues(client);
        await publisher.RunAsync(client, cancellationToken);
    }

    private static async Task ReadAsync(string url, Action<string> record, CancellationToken cancellationToken)
    {
        await using var reader = await NatsReader.ConnectAsync(new NatsOptions { Url = url }, "risk", cancellationToken: cancellationToken);
        await foreach (var next in reader.ReadAllAsync(cancellationToken))
        {
            if (next is Fill fill)
            {
                record(fill.Key);
            }
        }
    }
}
