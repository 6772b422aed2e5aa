using VenueStreams;
using VenueStreams.Testing;

await using var signalPlus = await SignalPlusSimulator.StartAsync();
await using var dlt = await DltSimulator.StartAsync();
await using var derivaDex = await DerivaDexSimulator.StartAsync();
await using var jojo = await JojoSimulator.StartAsync();

await using var client = new VenueClient();
client.AddSignalPlus(new()
{
    ApiKey = signalPlus.ApiKey,
    ApiSecret = signalPlus.ApiSecret,
    Accounts = [.. signalPlus.Accounts],
    SocketUrl = signalPlus.SocketUrl,
    RestUrl = signalPlus.RestUrl,
});
client.AddDlt(new() { PrivateKey = dlt.PrivateKey, Customers = [.. dlt.Accounts], Trades = true, SocketUrl = dlt.SocketUrl, RestUrl = dlt.RestUrl });
client.AddJojo(new() { PrivateKey = jojo.PrivateKey, SocketUrl = jojo.SocketUrl, RestUrl = jojo.RestUrl });
var exchange = client.AddDerivaDex(new() { Traders = [.. derivaDex.Accounts], SocketUrl = derivaDex.SocketUrl, RestUrl = derivaDex.RestUrl });
await exchange.SubscribeBookAsync("ETHP", aggregation: 1m);

using var deadline = new CancellationTokenSource(TimeSpan.FromMinutes(1));
await client.StartAsync(deadline.Token);
await Task.WhenAll(client.Sessions.Select(session => session.WaitUntilLiveAsync(deadline.Token)));

VenueSimulator[] venues = [signalPlus, dlt, derivaDex, jojo];
Array.ForEach(venues, venue => venue.Fill());
await foreach (var fill in client.ReadAllAsync(deadline.Token).OfType<Fill>().Take(venues.Length))
{
    Console.WriteLine(EventJson.Serialize(fill));
}

var quote = client.State.FindQuote(DerivaDexVenue.Name, "ETHP");
Console.WriteLine($"ETHP {quote?.Bid?.Price} / {quote?.Ask?.Price}, {client.State.Balances.Count} balances");
Console.WriteLine($"A checkpoint of {Checkpoint.FromJson(client.TakeCheckpoint().ToJson()).ToJson().Length} characters");
