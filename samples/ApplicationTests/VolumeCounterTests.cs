using VenueStreams;
using VenueStreams.Testing;
using Xunit;

namespace ApplicationTests;

public class VolumeCounterTests
{
    [Fact(Timeout = 60_000)]
    public async Task VolumeIsRightAfterAnOutage()
    {
        var token = TestContext.Current.CancellationToken;
        await using var venue = await JojoSimulator.StartAsync(cancellationToken: token);
        await using var client = new VenueClient();
        var session = client.AddJojo(new() { PrivateKey = venue.PrivateKey, SocketUrl = venue.SocketUrl, RestUrl = venue.RestUrl });
        await client.StartAsync(token);
        await session.WaitUntilLiveAsync(token);

        venue.Faults.Offline = true;    // the socket is cut and stays down
        venue.Trade(100);               // so none of this is pushed
        venue.Settle();
        venue.Faults.Clear();

        var counter = new VolumeCounter();
        await foreach (var fill in client.ReadAllAsync(token).OfType<Fill>().Take(venue.Ledger.FillCount))
        {
            counter.Handle(fill);
        }

        Assert.Equal(venue.Ledger.Fills.Sum(fill => fill.Quantity), counter.Volume);
    }
}
