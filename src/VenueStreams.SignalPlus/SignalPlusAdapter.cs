using System.Globalization;
using System.Text;
using VenueStreams.Adapters;

namespace VenueStreams.SignalPlus;

internal sealed class SignalPlusAdapter : VenueAdapter
{
    private readonly string _apiKey;
    private readonly ISignalPlusSigner _signer;
    private long _heartbeats;

    public SignalPlusAdapter(SignalPlusOptions options, TimeProvider? time)
        : base(SignalPlusVenue.Definition, options, options.Accounts, DefaultUrls(options.Testnet), time)
    {
        _apiKey = options.ApiKey?.Trim() ?? "";
        VenueConfigurationException.ThrowUnless(
            _apiKey.Length > 0 && _apiKey.All(character => character is > ' ' and <= '~'),
            SignalPlusVenue.Name, nameof(options.ApiKey), "must be set, to one word of ASCII characters");
        _signer = options.Signer ?? new SignalPlusSigner(options.ApiSecret);
        AddSecret(_apiKey);
        AddSecret(options.ApiSecret?.Trim() ?? "");
    }

    public override string CredentialsAdvice => "Check ApiKey and ApiSecret, and that they belong to this environment (see Testnet).";

    internal Func<string> CreateNonce { get; init; } = () => Guid.NewGuid().ToString();

    // The orders are a full set on each push, so there is no history that a catch-up would have to follow.
    public static Topic OrdersTopic(string account) =>
        CreateTopic($"order.change.any:{account}", "order.change.any", $"\"accountId\":{account},") with { CarriesAccountEvents = false };

    public override async ValueTask<Uri> CreateSocketUrlAsync(CancellationToken cancellationToken)
    {
        var (timestamp, nonce, signature) = await SignAsync(cancellationToken).ConfigureAwait(false);
        var query = RestCall.FormatQuery([new("apiKey", _apiKey), new("signature", signature), new("nonce", nonce), new("timestamp", timestamp)]);
        return new($"{SocketUrl.AbsoluteUri}?{query}");
    }

    public override IEnumerable<Topic> CreateTopics() => [CreateTopic("trade-news", "trade-news", ""), .. Accounts.Select(OrdersTopic)];

    public override string CreateHeartbeat() => FormattableString.Invariant($$"""{"id":"heartbeat-{{++_heartbeats}}","op":"heartbeat"}""");

    public override async ValueTask<HttpRequestMessage> CreateRequestAsync(RestCall request, CancellationToken cancellationToken)
    {
        var (timestamp, nonce, signature) = await SignAsync(cancellationToken).ConfigureAwait(false);
        return new(HttpMethod.Get, GetRestUrl(request.PathAndQuery))
        {
            Headers =
            {
                { "Authorization", $"Bearer {_apiKey}" },
                { "Signalplus-API-Timestamp", timestamp },
                { "Signalplus-API-Nonce", nonce },
                { "Signalplus-API-Signature", signature },
            },
        };
    }

    private static (string, string) DefaultUrls(bool testnet) => testnet
        ? ("wss://tt-ws.signalplus.net/test", "https://tapi.signalplus.net")
        : ("wss://tt-ws.signalplus.com/production", "https://tapi.signalplus.com");

    // Accounts are digits and ids are made from topic names, so nothing here needs escaping.
    private static Topic CreateTopic(string name, string channel, string account)
    {
        return new(name, id => Request("subscribe", id), id => Request("un-subscribe", id));

        string Request(string operation, string id) => $$"""{"id":"{{id}}","op":"{{operation}}",{{account}}"data":[{"channel":"{{channel}}"}]}""";
    }

    private async ValueTask<(string Timestamp, string Nonce, string Signature)> SignAsync(CancellationToken cancellationToken)
    {
        var (timestamp, nonce) = (VenueNow.ToUnixTimeMilliseconds().ToString(CultureInfo.InvariantCulture), CreateNonce());

        // Unlike SignalPlus's RFQ APIs, nothing follows the nonce.
        var bytes = await _signer.SignAsync(Encoding.UTF8.GetBytes($"{timestamp}\n{nonce}"), cancellationToken).ConfigureAwait(false);
        if (bytes is not { Length: 32 })
        {
            throw new InvalidOperationException("The Signer must give the 32 bytes of the HMAC, not their text.");
        }

        var signature = Convert.ToBase64String(bytes);
        AddSignature(signature);
        return (timestamp, nonce, signature);
    }
}
