using System.Security.Cryptography;
using Microsoft.Extensions.Time.Testing;
using VenueStreams.SignalPlus;

namespace VenueStreams.VenueTests;

public sealed class SignalPlusSigningTests
{
    private const string Secret = "AAECAwQFBgcICQoLDA0ODxAREhMUFRYXGBkaGxwdHh8=";
    private const string Nonce = "00000000-0000-4000-8000-000000000001";

    [Theory]
    [InlineData("demo", Secret)]
    [InlineData(" demo\n", " " + Secret + "\r\n")]
    public async Task The_socket_url_has_the_known_signature_escaped_exactly_once(string key, string secret)
    {
        using var adapter = Adapter(new() { ApiKey = key, ApiSecret = secret });

        (await adapter.CreateSocketUrlAsync(default)).Query.Should().Be(
            $"?apiKey=demo&signature=eN%2BzQ0JFidFLrWc71l%2BpjCW6JqA%2FkQmIdomaO6SFK8c%3D&nonce={Nonce}&timestamp=1700000000000");
    }

    [Fact]
    public async Task Rest_headers_have_the_known_signature_with_nothing_signed_after_the_nonce()
    {
        using var adapter = Adapter(new() { ApiKey = "demo", ApiSecret = Secret });
        using var request = await adapter.CreateRequestAsync(SignalPlusCalls.Info("5"), default);

        request.Headers.Select(header => $"{header.Key}: {header.Value.Single()}").Should().BeEquivalentTo(
            "Authorization: Bearer demo", "Signalplus-API-Timestamp: 1700000000000", $"Signalplus-API-Nonce: {Nonce}",
            "Signalplus-API-Signature: eN+zQ0JFidFLrWc71l+pjCW6JqA/kQmIdomaO6SFK8c=");
    }

    [Fact]
    public void Heartbeats_have_an_id_and_leaving_is_spelled_with_a_hyphen()
    {
        using var adapter = Adapter(new() { ApiKey = "demo", ApiSecret = Secret, Accounts = [" 0042 "] });
        var topics = adapter.CreateTopics().ToList();

        adapter.CreateHeartbeat().Should().Be("""{"id":"heartbeat-1","op":"heartbeat"}""");
        topics[0].Subscribe("a").Should().Be("""{"id":"a","op":"subscribe","data":[{"channel":"trade-news"}]}""");
        topics[1].Unsubscribe("b").Should().Be("""{"id":"b","op":"un-subscribe","accountId":42,"data":[{"channel":"order.change.any"}]}""");
    }

    [Fact]
    public async Task A_custom_signer_connects_and_signs_afresh_after_an_outage()
    {
        await using var venue = await SignalPlusSimulator.StartAsync();
        var signer = new Vault(message => HMACSHA256.HashData(Convert.FromBase64String(venue.ApiSecret), message));
        var options = new SignalPlusOptions { ApiKey = venue.ApiKey, Signer = signer }.PointedAt(venue.SocketUrl, venue.RestUrl);
        await using var run = await new Running<SignalPlusSession>(venue, client => client.AddSignalPlus(options)).WhenLiveAsync();

        await run.OutageAsync(() => { });

        venue.TotalConnections.Should().Be(2);
    }

    [Fact]
    public async Task A_signer_that_gives_text_in_place_of_bytes_is_told_so()
    {
        using var adapter = Adapter(new() { ApiKey = "demo", Signer = new Vault(_ => new byte[44]) });

        await adapter.Awaiting(subject => subject.CreateSocketUrlAsync(default)).Should().ThrowAsync<InvalidOperationException>().WithMessage("*Signer*32 bytes*");
    }

    [Theory]
    [InlineData(null, Secret, "ApiKey")]
    [InlineData("Bearer sesame", Secret, "ApiKey")]
    [InlineData("demo", null, "ApiSecret")]
    [InlineData("demo", "open-sesame!", "ApiSecret")]
    public void Bad_credentials_are_named_and_not_quoted(string? key, string? secret, string setting) =>
        FluentActions.Invoking(() => Adapter(new() { ApiKey = key, ApiSecret = secret }).Dispose()).ShouldNameSetting(setting, "sesame");

    [Fact]
    public void An_account_name_in_place_of_its_id_is_refused() =>
        FluentActions.Invoking(() => Adapter(new() { ApiKey = "demo", ApiSecret = Secret, Accounts = ["desk-1"] }).Dispose()).ShouldNameSetting("Accounts");

    private static SignalPlusAdapter Adapter(SignalPlusOptions options) =>
        new(options.PointedAt(NoSocket, NoRest), new FakeTimeProvider(DateTimeOffset.FromUnixTimeMilliseconds(1_700_000_000_000))) { CreateNonce = () => Nonce };

    private sealed class Vault(Func<byte[], byte[]> sign) : ISignalPlusSigner
    {
        public ValueTask<byte[]> SignAsync(ReadOnlyMemory<byte> message, CancellationToken cancellationToken) => new(sign(message.ToArray()));
    }
}
