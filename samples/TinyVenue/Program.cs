using TinyVenue;
using VenueStreams;

await using var server = await TinyServer.StartAsync();
var url = new Uri(server.Urls.Single());

await using var client = new VenueClient();
client.Add(new VenueSession(new TinyAdapter(new() { SocketUrl = new($"ws://{url.Authority}"), RestUrl = url }, client.TimeProvider)));
await foreach (var fill in client.ReadAllAsync().OfType<Fill>().Take(2))
{
    Console.WriteLine($"{fill.Key} {fill.Side} {fill.Quantity} {fill.Symbol}");
}
