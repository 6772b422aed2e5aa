#:project ../src/VenueStreams.SignalPlus/VenueStreams.SignalPlus.csproj
#:package WireMock.Net
#:property PublishAot=false

using VenueStreams;
using VenueStreams.SignalPlus;
using WireMock.RequestBuilders;
using WireMock.ResponseBuilders;
using WireMock.Server;

// Checks that SignalPlus's documented REST reply and its documented pushes give the same portfolio.
var replay = new VenueReplay(SignalPlusVenue.Definition);
using var frames = File.OpenRead(Path.Combine(args[0], "signalplus.jsonl"));
var pushed = await replay.ReadFramesAsync(frames, SignalPlusVenue.Name).OfType<Portfolio>().LastAsync();

using var server = WireMockServer.Start("http://127.0.0.1:0");
server.Given(Request.Create().WithPath("/tt/themis-broker/openapi/portfolios/info").WithParam("portfolioId", pushed.PortfolioId))
    .RespondWith(Response.Create().WithBody(File.ReadAllText(Path.Combine(args[0], "signalplus-info.json"))));
using var rest = new SignalPlusRestClient(
    new() { ApiKey = "reference", ApiSecret = "AAAA", SocketUrl = new($"ws://127.0.0.1:{server.Port}"), RestUrl = new($"http://127.0.0.1:{server.Port}") });
var fetched = (await rest.GetPortfolioAsync(pushed.PortfolioId)).ToPortfolio();

// Only REST states the cancelled quantity.
var same = (fetched.Account, fetched.PortfolioId, fetched.Status) == (pushed.Account, pushed.PortfolioId, pushed.Status)
    && fetched.Fees.SequenceEqual(pushed.Fees)
    && fetched.Legs.Select(leg => leg with { CancelledQuantity = null }).SequenceEqual(pushed.Legs);
if (!same)
{
    Console.WriteLine($"{EventJson.Serialize(pushed)}\n{EventJson.Serialize(fetched)}");
}

return same ? 0 : 1;
