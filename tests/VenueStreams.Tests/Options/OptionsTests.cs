using VenueStreams.DerivaDex;

namespace VenueStreams.Tests.Options;

/// <summary>No client here is started, so none of the URLs is ever contacted.</summary>
public class OptionsTests
{
    [Theory]
    [InlineData("ws://127.0.0.1:1", null, "RestUrl must be set along with SocketUrl*")]
    [InlineData(null, "http://127.0.0.1:1", "SocketUrl must be set along with RestUrl*")]
    [InlineData("ws://venue.invalid", "https://venue.invalid", "SocketUrl is not encrypted*AllowInsecure*")]
    [InlineData("wss://venue.invalid", "http://venue.invalid", "RestUrl is not encrypted*")]
    [InlineData("https://venue.invalid", "https://venue.invalid", "SocketUrl must start with wss://*")]
    [InlineData("wss://venue.invalid?token=hunter22", "https://venue.invalid", "SocketUrl must be a base URL, with no query or user name.")]
    public void Bad_urls_are_named(string? socket, string? rest, string message) =>
        Adding(new() { SocketUrl = socket is null ? null : new(socket), RestUrl = rest is null ? null : new(rest) })
            .Should().Throw<VenueConfigurationException>().WithMessage("derivadex: " + message);

    [Fact]
    public void Plain_urls_to_another_host_are_allowed_on_request() =>
        Adding(new() { SocketUrl = new("ws://venue.invalid"), RestUrl = new("http://venue.invalid"), AllowInsecure = true }).Should().NotThrow();

    [Fact]
    public void Bad_numbers_are_named()
    {
        Adding(new() { CatchUpInterval = TimeSpan.FromDays(60) }).Should().Throw<VenueConfigurationException>().Which.Setting.Should().Be("CatchUpInterval");
        Adding(new() { RememberedFacts = 0 }).Should().Throw<VenueConfigurationException>().Which.Setting.Should().Be("RememberedFacts");
        Adding(new() { HeartbeatInterval = TimeSpan.FromMinutes(1) }).Should().Throw<VenueConfigurationException>().Which.Setting.Should().Be("DeadSocketTimeout");
    }

    [Fact]
    public async Task Two_sessions_need_their_own_names_and_accounts()
    {
        await using var client = new VenueClient();
        client.AddDerivaDex(new() { Traders = [Frames.Trader] });

        client.Invoking(same => same.AddDerivaDex(new())).Should().Throw<VenueConfigurationException>().WithMessage("*Name must be set*");
        client.Invoking(same => same.AddDerivaDex(new() { Name = "other", Traders = [Frames.Trader[4..].ToUpperInvariant()] }))
            .Should().Throw<VenueConfigurationException>().WithMessage("*twice*");
        client.AddDerivaDex(new() { Name = "other" }).Name.Should().Be("other");
    }

    [Fact]
    public async Task Starting_with_no_venue_is_an_error()
    {
        await using var client = new VenueClient();

        await client.Awaiting(empty => empty.StartAsync()).Should().ThrowAsync<InvalidOperationException>().WithMessage("Add a venue*");
    }

    private static Action Adding(DerivaDexOptions options) => () => new VenueClient().AddDerivaDex(options);
}
