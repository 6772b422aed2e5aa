using System.Net;
using VenueStreams.DerivaDex;
using WireMock.RequestBuilders;
using WireMock.ResponseBuilders;
using WireMock.Server;

namespace VenueStreams.Tests.Transport;

public sealed class RestTests : IDisposable
{
    private const string Good = """{"success":true,"value":[]}""";

    private readonly WireMockServer _server = WireMockServer.Start(new WireMock.Settings.WireMockServerSettings { Urls = ["http://127.0.0.1:0"] });
    private readonly SteppedClock _clock = new();

    public void Dispose() => _server.Dispose();

    [Fact]
    public async Task A_server_error_is_retried_and_then_thrown_with_its_text()
    {
        _server.Given(Request.Create()).RespondWith(Response.Create().WithStatusCode(502).WithBody("<html>\nBad gateway"));
        using var rest = new DerivaDexRestClient(Options());

        var failure = await Assert.ThrowsAsync<VenueRestException>(() => rest.GetOpenOrdersAsync(Frames.Trader));

        (failure.StatusCode, failure.Message).Should().Be((HttpStatusCode.BadGateway, @"GET /exchange/api/v1/order_book gave HTTP 502 <html>\u000aBad gateway"));
        await Wait.UntilAsync(() => _server.LogEntries.Count == 4);
    }

    [Theory]
    [InlineData(404, "", "*HTTP 404")]
    [InlineData(302, "", "*HTTP 302")]
    [InlineData(200, "<html>", "*not as expected: $: an object was expected")]
    [InlineData(200, """{"success":true,"value":[{"symbol":"ETHP"}]}""", "*not as expected: $.value[0]: the member 'side' is missing")]
    [InlineData(200, "large", "*larger than MaximumMessageBytes")]
    public async Task What_a_retry_cannot_mend_is_thrown_at_once(int status, string body, string message)
    {
        _server.Given(Request.Create()).RespondWith(
            Response.Create().WithStatusCode(status).WithHeader("Location", _server.Url + "/elsewhere").WithBody(body == "large" ? Good.PadRight(2000) : body));
        using var rest = new DerivaDexRestClient(Options());

        await rest.Awaiting(client => client.GetOpenOrdersAsync(Frames.Trader)).Should().ThrowAsync<VenueRestException>().WithMessage(message);

        await Wait.UntilAsync(() => _server.LogEntries.Count == 1);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(1000)]
    public async Task Retry_after_is_waited_out(int retryMilliseconds)
    {
        _server.Given(Request.Create()).InScenario("limit").WillSetStateTo("free").RespondWith(Response.Create().WithStatusCode(429).WithHeader("Retry-After", "600"));
        _server.Given(Request.Create()).InScenario("limit").WhenStateIs("free").RespondWith(Response.Create().WithBody(Good));
        await using var client = new VenueClient(new() { TimeProvider = _clock });
        var options = Options();
        options.RetryDelay = options.MaximumRetryDelay = TimeSpan.FromMilliseconds(retryMilliseconds);
        var reading = client.AddDerivaDex(options).Rest.GetOpenOrdersAsync(Frames.Trader);

        // The retry's own wait is random. Below a millisecond it sets no timer, and the pause begins at once.
        await Wait.UntilAsync(() => _clock.Waits.Count == 2);
        var pause = TimeSpan.FromSeconds(_clock.Waits.Contains(TimeSpan.FromSeconds(600)) ? 600 : 599);
        _clock.Advance(TimeSpan.FromSeconds(1));
        await Wait.UntilAsync(() => _clock.Waits.Contains(pause));
        reading.IsCompleted.Should().BeFalse();
        _clock.Advance(TimeSpan.FromSeconds(599));

        (await reading.WaitAsync(Wait.Deadline)).Should().BeEmpty();
    }

    [Fact]
    public async Task Requests_beyond_the_burst_are_paced()
    {
        _server.Given(Request.Create()).RespondWith(Response.Create().WithBody(Good));
        var options = Options();
        options.RestRequestsPerSecond = 4;
        await using var client = new VenueClient(new() { TimeProvider = _clock });
        var rest = client.AddDerivaDex(options).Rest;
        for (var count = 0; count < 4; count++)
        {
            await rest.GetOpenOrdersAsync(Frames.Trader).WaitAsync(Wait.Deadline);
        }

        var fifth = rest.GetOpenOrdersAsync(Frames.Trader);

        _clock.Waits.Should().Contain(TimeSpan.FromMilliseconds(250));
        _clock.Advance(TimeSpan.FromMilliseconds(250));
        await fifth.WaitAsync(Wait.Deadline);
    }

    private DerivaDexOptions Options() =>
        new DerivaDexOptions { MaximumMessageBytes = 1000, RestTimeout = Wait.Deadline }.PointedAt(new($"ws://127.0.0.1:{_server.Port}"), new($"http://127.0.0.1:{_server.Port}"));
}
