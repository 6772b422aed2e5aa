using System.Text;
using System.Text.Json.Nodes;
using Microsoft.Extensions.Time.Testing;
using VenueStreams.Adapters;
using VenueStreams.Dlt;
using static VenueStreams.VenueTests.DltFrames;

namespace VenueStreams.VenueTests;

public sealed class DltSigningTests
{
    // Test 2 of RFC 8032, section 7.1.
    private const string Key = "4ccd089b28ff96da9db6c346ec114e0f5b8a319f35aba624da8cf6ed4fb8a6fb";
    private const string PublicKey = "3d4017c3e843895a92b70aa74d1b7ebc9c982ccf2ec4968cc0cd55f12af4660c";
    private const string Signature = "92a009a9f0d4cab8720e820b5f642540a2b27b5416503f8fb3762223ebdb69da085ac1e43e15996e458f3613d0f11d8c387b2eaeb4302aeeb00d291612bb0c00";
    private const string Nonce = "1780000000000000000";

    private readonly Vault _vault = new(Key);

    [Theory]
    [InlineData(Key)]
    [InlineData(Key + PublicKey)]
    [InlineData(" 0x4CCD089B28FF96DA9DB6C346EC114E0F5B8A319F35ABA624DA8CF6ED4FB8A6FB\r\n")]
    public async Task A_key_of_32_or_64_bytes_gives_the_rfc_signature_however_it_is_pasted(string key)
    {
        var signer = new DltSigner(key);

        signer.PublicKey.Should().Be(PublicKey);
        Convert.ToHexStringLower(await signer.SignAsync("r"u8.ToArray(), default)).Should().Be(Signature);
    }

    [Fact]
    public async Task A_request_signs_method_uri_and_a_nanosecond_nonce_that_rises_while_the_clock_stands()
    {
        using var adapter = Adapter(new() { Signer = _vault });

        using var first = await adapter.CreateRequestAsync(Call(("page_size", 50)), default);
        using var second = await adapter.CreateRequestAsync(Call(("page_size", 50)), default);

        _vault.LastMessage.Should().Be($"GET/v1/customers/{Customer}/transactions?page_size=501780000000000000001");
        second.Headers.Select(header => $"{header.Key}: {header.Value.Single()}").Should().BeEquivalentTo(
            $"X-Public-Key: {PublicKey}", "X-Nonce: 1780000000000000001", $"X-Signature: {_vault.LastSignature}");
    }

    [Fact]
    public async Task A_cursor_is_signed_as_it_is_sent()
    {
        using var rest = new RestStub("/v1");
        var path = $"/customers/{Customer}/transactions";
        rest.ServeEach(path, request => RestStub.Query(request, "after") is null ? new { records = Rows(), response_metadata = new { has_next = true, end_cursor = "a+b/c=" } } : Page());
        using var client = new DltRestClient(new DltOptions { Signer = _vault }.PointedAt(NoSocket, rest.Url));

        await client.GetTransactionsAsync(Customer).ToListAsync();

        var sent = rest.RequestsTo(path)[^1];
        sent.RawQuery.Should().EndWith("after=a%2Bb%2Fc%3D");
        _vault.LastMessage.Should().Be($"GET/v1{path}{sent.RawQuery}{sent.Headers!["X-Nonce"].Single()}");
    }

    [Theory]
    [InlineData(DltEdition.Newer)]
    [InlineData(DltEdition.Older)]
    public async Task The_login_signs_the_nonce_in_each_editions_frame(DltEdition edition)
    {
        using var adapter = Adapter(new() { Signer = _vault, Edition = edition });

        var login = await adapter.CreateLoginAsync(lastLoginFailed: true, default);

        _vault.LastMessage.Should().Be(Nonce);
        JsonNode.Parse(login!)!.ToJsonString().Should().Be(Text(edition == DltEdition.Newer
            ? new { op = "authenticate", data = new { publicKey = PublicKey, nonce = Nonce, signature = _vault.LastSignature } }
            : new { op = "authenticate", public_key = PublicKey, nonce = Nonce, signature = _vault.LastSignature }));
    }

    [Fact]
    public async Task The_login_text_can_be_replaced()
    {
        using var adapter = Adapter(new() { Signer = _vault, LoginText = "GET/v1/ws{nonce}{publicKey}" });

        await adapter.CreateLoginAsync(lastLoginFailed: false, default);

        _vault.LastMessage.Should().Be($"GET/v1/ws{Nonce}{PublicKey}");
    }

    [Fact]
    public async Task A_custom_signer_connects_where_login_and_rest_share_one_nonce()
    {
        await using var venue = await DltSimulator.StartAsync(new() { SharedNonce = true });
        var options = new DltOptions { Signer = new Vault(venue.PrivateKey), Customers = [.. venue.Accounts] }.PointedAt(venue.SocketUrl, venue.RestUrl);
        options.RestRetries = 0;
        await using var run = await new Running<DltSession>(venue, client => client.AddDlt(options)).WhenLiveAsync();

        var summaries = await Task.WhenAll(Enumerable.Range(0, 8).Select(_ => run.Session.Rest.GetAccountSummaryAsync(venue.Accounts[0])));

        summaries.Should().OnlyContain(summary => summary.Count == 1);
    }

    [Theory]
    [InlineData(null)]
    [InlineData("4ccd089b28ff96da")]
    [InlineData("-----BEGIN PRIVATE KEY-----")]
    [InlineData(PublicKey + Key)]
    public void A_bad_key_is_named_and_not_quoted(string? key) =>
        FluentActions.Invoking(() => Adapter(new() { PrivateKey = key }).Dispose()).ShouldNameSetting("PrivateKey", key);

    [Fact]
    public void Options_that_cannot_work_are_named()
    {
        FluentActions.Invoking(() => Adapter(new() { PrivateKey = Key, LoginText = "hello" }).Dispose()).ShouldNameSetting("LoginText");
        FluentActions.Invoking(() => Adapter(new() { PrivateKey = Key, Margin = true }).Dispose()).ShouldNameSetting("Margin");
        FluentActions.Invoking(() => Adapter(new() { PrivateKey = Key, Customers = [".."] }).Dispose()).ShouldNameSetting("Customers");
    }

    private static RestCall<object> Call(params (string, object?)[] query) => new($"/customers/{Customer}/transactions", (ref _) => new(), query);

    private static DltAdapter Adapter(DltOptions options) =>
        new(options.PointedAt(NoSocket, NoRest), new FakeTimeProvider(DateTimeOffset.FromUnixTimeSeconds(1_780_000_000)));

    private sealed class Vault(string key) : IDltSigner
    {
        private readonly DltSigner _signer = new(key);

        public string PublicKey => "0x" + _signer.PublicKey.ToUpperInvariant();

        public string? LastMessage { get; private set; }

        public string? LastSignature { get; private set; }

        public async ValueTask<byte[]> SignAsync(ReadOnlyMemory<byte> message, CancellationToken cancellationToken)
        {
            await Task.Yield();
            var signature = await _signer.SignAsync(message, cancellationToken);
            (LastMessage, LastSignature) = (Encoding.UTF8.GetString(message.Span), Convert.ToHexStringLower(signature));
            return signature;
        }
    }
}
