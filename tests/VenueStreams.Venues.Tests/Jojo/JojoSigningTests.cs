using System.Text;
using Microsoft.Extensions.Time.Testing;
using Nethereum.Signer;
using VenueStreams.Jojo;
using static VenueStreams.VenueTests.JojoFrames;

namespace VenueStreams.VenueTests;

public sealed class JojoSigningTests
{
    private const string SignatureA = "0x242e3704e2cbe5a242c604f312448626029480c2cb9403883834c58fd2a2e7e21f60c100bc74d13554e1c722f403ece645d344347a875cf08618de3acf5b76bb01";

    [Theory]
    [InlineData(Key, null)]
    [InlineData("0x" + Key, "0x7e5f4552091a69125d5dfcb7b8c2659029395bdf")]
    [InlineData(" 0X" + Key + "\r\n", " 7E5F4552091A69125D5DFCB7B8C2659029395BDF\n")]
    public async Task The_socket_url_is_the_venues_own_example_however_key_and_address_are_pasted(string key, string? address)
    {
        using var adapter = Adapter(new() { PrivateKey = key, Address = address, Markets = ["btcusdc"] }, timestamp: 1);

        (await adapter.CreateSocketUrlAsync(default)).PathAndQuery.Should().Be($"/v1/single/account@{Address}?timestamp=1&signature={SignatureA}");
    }

    [Theory]
    [InlineData("85d676ee821d5c20716fbeb15d13d746aed151347de335fd9c8ab06497f54802", true)]
    [InlineData("993171b3efd5103227421ff0418287ff6347577d82b4359d037ed0873131c4c6", false)]
    [InlineData("f3c43af5b2ece7a7d71c3674373563d2fc73be14ca3072222f3d94e493673fc6", false)]
    public async Task The_digest_has_the_ethereum_prefix_and_the_mixed_case_address(string digest, bool isOurs)
    {
        using var adapter = Adapter(new() { PrivateKey = Key }, timestamp: 1);
        var signature = Convert.FromHexString((await adapter.CreateSocketUrlAsync(default)).Query[^130..]);

        var signer = EthECKey.RecoverFromSignature(
            EthECDSASignatureFactory.FromComponents(signature[..32], signature[32..64], (byte)(signature[64] + 27)), Convert.FromHexString(digest));

        (signer.GetPublicAddress() == Address).Should().Be(isOurs);
    }

    [Fact]
    public async Task A_short_r_is_padded_and_a_high_s_is_lowered()
    {
        using var adapter = Adapter(new() { PrivateKey = Key[..^1] + "4" }, timestamp: 1_750_000_000_025);

        (await adapter.CreateSocketUrlAsync(default)).PathAndQuery.Should().Be(
            "/v1/single/account@0x1efF47bc3a10a45D4B230B5d10E37751FE6AA718?timestamp=1750000000025&signature="
            + "0x00ca424bde678a22793b2427a8cc760216f4aca74cc089d8a2bf1696f8fb113d636ffeacefe14dd84d38aacd414dd968186550ca7ccb75d41a60f38f271f781800");
    }

    [Fact]
    public async Task A_rest_request_signs_all_its_parameters_in_order()
    {
        using var adapter = Adapter(new() { PrivateKey = Key }, timestamp: 1);
        using var request = await adapter.CreateRequestAsync(JojoCalls.OpenOrders("btcusdc"), default);

        request.RequestUri!.PathAndQuery.Should().Be(
            $"/v1/openOrders?account={Address}&marketId=btcusdc&timestamp=1&signature="
            + "0x245cd2a52f9de82d55052ef46ac7279837ed5c1b10731dfcf551b692dd18fb401b07b6e1748cdaa564215e6529f10eaa0c31977178218f3f8d3346917c28071900");
    }

    [Fact]
    public async Task An_operators_key_signs_for_the_named_account()
    {
        var signer = new Vault(Key[..^1] + "4");
        using var adapter = Adapter(new() { Signer = signer, Address = Address }, timestamp: 7);

        (await adapter.CreateSocketUrlAsync(default)).AbsolutePath.Should().EndWith(Address);
        signer.LastMessage.Should().Be($"account={Address}&timestamp=7");
    }

    [Fact]
    public async Task A_custom_signer_with_a_v_of_27_or_28_connects()
    {
        await using var venue = await JojoSimulator.StartAsync();
        var options = new JojoOptions { Signer = new Vault(venue.PrivateKey) }.PointedAt(venue.SocketUrl, venue.RestUrl);
        await using var run = await new Running<JojoSession>(venue, client => client.AddJojo(options)).WhenLiveAsync();

        run.Session.Accounts.Should().Equal(venue.Accounts);
    }

    [Theory]
    [InlineData(null)]
    [InlineData("0xabc123abc123")]
    [InlineData("correct horse battery staple")]
    [InlineData("0000000000000000000000000000000000000000000000000000000000000000")]
    [InlineData("ffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffff")]
    public void A_bad_key_is_named_and_not_quoted(string? key) =>
        FluentActions.Invoking(() => Adapter(new() { PrivateKey = key }, 1).Dispose()).ShouldNameSetting("PrivateKey", key);

    [Fact]
    public void A_key_pasted_as_the_address_is_named_and_not_quoted() =>
        FluentActions.Invoking(() => Adapter(new() { PrivateKey = Key, Address = Key }, 1).Dispose()).ShouldNameSetting("Address", Key);

    [Fact]
    public void Two_markets_in_one_item_are_refused() =>
        FluentActions.Invoking(() => Adapter(new() { PrivateKey = Key, Markets = ["btcusdc,ethusdc"] }, 1).Dispose()).ShouldNameSetting("Markets");

    private static JojoAdapter Adapter(JojoOptions options, long timestamp) =>
        JojoAdapter.Create(options.PointedAt(NoSocket, NoRest), new FakeTimeProvider(DateTimeOffset.FromUnixTimeMilliseconds(timestamp)));

    private sealed class Vault(string key) : IJojoSigner
    {
        public string Address => new EthECKey(key).GetPublicAddress().ToLowerInvariant();

        public string? LastMessage { get; private set; }

        public async ValueTask<byte[]> SignAsync(ReadOnlyMemory<byte> message, CancellationToken cancellationToken)
        {
            await Task.Yield();
            LastMessage = Encoding.UTF8.GetString(message.Span);
            return Convert.FromHexString(new EthereumMessageSigner().EncodeUTF8AndSign(LastMessage, new EthECKey(key))[2..]);
        }
    }
}
