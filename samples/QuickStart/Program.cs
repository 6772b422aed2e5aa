using VenueStreams;
using VenueStreams.Testing;

await using var venue = await JojoSimulator.StartAsync();    // stands in for the real venue
venue.StartTrading(TimeSpan.FromMilliseconds(20));

await using var client = new VenueClient();
client.AddJojo(new() { PrivateKey = venue.PrivateKey, SocketUrl = venue.SocketUrl, RestUrl = venue.RestUrl });
await foreach (var next in client.ReadAllAsync().Where(next => next is Fill or Gap).Take(5))
{
    Console.WriteLine(next is Fill fill ? $"{fill.Side} {fill.Quantity} {fill.Symbol} at {fill.Price}" : $"may be missing: {((Gap)next).Reason}");
}
