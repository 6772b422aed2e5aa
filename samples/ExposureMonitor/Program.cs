using VenueStreams;
using VenueStreams.Testing;

// Nets positions across two venues. It reads only the state, never the events.
await using var derivaDex = await DerivaDexSimulator.StartAsync();
await using var jojo = await JojoSimulator.StartAsync();
derivaDex.Trade(50);
jojo.Trade(50);

await using var client = new VenueClient();
client.AddDerivaDex(new() { Traders = [.. derivaDex.Accounts], SocketUrl = derivaDex.SocketUrl, RestUrl = derivaDex.RestUrl });
client.AddJojo(new() { PrivateKey = jojo.PrivateKey, SocketUrl = jojo.SocketUrl, RestUrl = jojo.RestUrl });
await client.StartAsync();
await Task.WhenAll(client.Sessions.Select(session => session.WaitUntilLiveAsync()));

derivaDex.StartTrading(TimeSpan.FromMilliseconds(20));
jojo.StartTrading(TimeSpan.FromMilliseconds(20));
using var timer = new PeriodicTimer(TimeSpan.FromMilliseconds(250));
for (var tick = 0; tick < 4 && await timer.WaitForNextTickAsync(); tick++)
{
    var state = client.State.TakeSnapshot();

    // Both venues' symbols begin with the coin: ETHP and ethusdc.
    var exposure = state.Positions.GroupBy(position => position.Symbol[..3].ToUpperInvariant()).OrderBy(coin => coin.Key)
        .Select(coin => $"{coin.Key} {coin.Sum(position => position.Quantity):+0.###;-0.###}");
    var isCertain = state.IsCurrent && state.Positions.All(position => position.Quantity is not null);
    Console.WriteLine($"{string.Join("  ", exposure)}  ({(isCertain ? "current" : "may be stale")})");
}
