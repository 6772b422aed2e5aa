using VenueStreams.Testing;
using VenueStreams.TestSupport;

namespace VenueStreams.Nats.Tests;

public sealed class FailoverTests
{
    private const int Step = 500;

    [Fact]
    public async Task With_one_publisher_killed_and_the_server_restarted_a_reader_gets_10000_fills_exactly_once()
    {
        await using var server = await NatsServer.StartAsync();

        // A DLT fill is three events, where the other venues' are six to eight.
        await using var venue = await DltSimulator.StartAsync();
        await using var reader = await NatsReader.ConnectAsync(server.Options, "risk");
        var fills = 0;
        var log = new EventLog(reader.ReadAllAsync().Select(next =>
        {
            Interlocked.Add(ref fills, next is Fill ? 1 : 0);
            return next;
        }));
        await using var doomed = Watch(venue, server);
        await using var survivor = Watch(venue, server);
        await Task.WhenAll(doomed.WaitForAsync("\"state\":\"live\""), survivor.WaitForAsync("\"state\":\"live\""));

        for (var sent = Step; sent <= 10_000; sent += Step)
        {
            for (var count = 0; count < Step; count++)
            {
                venue.Fill();
            }

            // Trading stays a step ahead of the reader, so both blows land while events are in flight.
            await ReadUpToAsync(sent - Step + 1);
            if (sent == 1_500)
            {
                await server.RestartAsync();
            }
            else if (sent == 3_000)
            {
                doomed.HasExited.Should().BeFalse(doomed.Tail);
                await doomed.KillAsync();
            }
        }

        await ReadUpToAsync(10_000);
        await log.WaitForAsync<Movement>(count: venue.Ledger.Movements.Count);
        await reader.State.WaitToEqualAsync(venue);
        log.Of<Movement>().Select(movement => movement.Key).Order().Should().Equal(venue.Ledger.Movements.Select(movement => movement.Key).Order());
        log.Of<Fill>().Labels().Order().Should().HaveCount(10_000).And.Equal(venue.Ledger.Fills.Select(fill => fill.Key).Order());
        log.Of<Gap>().Should().BeEmpty();
        log.Of<Unreadable>().Should().BeEmpty();
        reader.State.Balances.Should().NotBeEmpty();

        Task ReadUpToAsync(int count) => Wait.UntilAsync(() => Volatile.Read(ref fills) >= count, () => $"{fills} of {count}\n{log.Completion.Exception}\n{survivor.Tail}");
    }

    private static ChildProcess Watch(DltSimulator venue, NatsServer server) => ChildProcess.Dotnet(
        "VenueStreams.Cli.dll",
        ["watch", venue.Venue, "--url", venue.SocketUrl.ToString(), "--rest-url", venue.RestUrl.ToString(), "--account", venue.Accounts[0], "--nats", server.Url, "--json"],
        new Dictionary<string, string?>
        {
            ["VenueStreams:Dlt:PrivateKey"] = venue.PrivateKey,
            ["VenueStreams:Dlt:Trades"] = "true",
            ["VenueStreams:Dlt:RestRequestsPerSecond"] = "10000",
        });
}
