using VenueStreams.Json;

namespace VenueStreams.SignalPlus;

/// <summary>The two wrappers around a <c>trade-news</c> payload, whose members go into the payload.</summary>
internal static class NewsPush
{
    public static JsonShape<T> Around<T>(JsonShape<T> payload, bool payloadRequired)
        where T : SignalPlusNews, new()
    {
        var inner = new JsonShape<T>()
            .Label("type", (news, value) => news.MessageType = value)
            .Time("timestamp", (news, value) => news.Timestamp = value).Lenient()
            .Inline("data", payload);
        return new JsonShape<T>()
            .Text("id", (news, value) => news.PushId = value).Lenient()
            .Label("channel", (_, _) => { })
            .Inline("data", payloadRequired ? inner.Required() : inner);
    }
}

internal sealed class OpenOrdersPush
{
    public static JsonShape<OpenOrdersPush> Shape { get; } = new JsonShape<OpenOrdersPush>()
        .Label("accountId", (push, value) => push.AccountId = value)
        .Rows("data", SignalPlusOrder.Shape, (push, order) => push.Orders.Add(order)).Required();

    public string? AccountId { get; set; }

    public List<SignalPlusOrder> Orders { get; } = [];

    /// <summary>False when a row was unreadable, so that an order's absence proves nothing.</summary>
    public bool IsWhole { get; set; }
}

/// <summary>The reply to a subscribe or an un-subscribe, or one channel's part of it.</summary>
internal sealed class Acknowledgement
{
    private static readonly JsonShape<Acknowledgement> ChannelShape = new JsonShape<Acknowledgement>()
        .Flag("success", (reply, value) => reply._success = value)
        .Text("errorMsg", (reply, value) => reply._message = value).Lenient();

    private int _code;
    private bool _success;
    private string? _message;
    private IReadOnlyList<Acknowledgement> _channels = [];

    public static JsonShape<Acknowledgement> Shape { get; } = new JsonShape<Acknowledgement>()
        .Text("id", (reply, value) => reply.Id = value)
        .Code("code", (reply, value) => reply._code = value)
        .Text("message", (reply, value) => reply._message = value).Lenient()
        .Text("errorMsg", (reply, value) => reply._message = value).Lenient()
        .List("data", ChannelShape, (reply, value) => reply._channels = value);

    public string? Id { get; private set; }

    /// <summary>A channel can fail under a top-level code of 0.</summary>
    public string? Error => _channels.FirstOrDefault(channel => !channel._success) is { } failed ? failed._message ?? "no reason given"
        : _code != 0 ? FormattableString.Invariant($"code {_code} {_message}")
        : null;
}

/// <summary>A REST reply. A failure can come with HTTP 200.</summary>
internal sealed class RestEnvelope<T>
    where T : class, new()
{
    private bool _succeeded;
    private long? _code;
    private string? _message;
    private T? _value;

    public T? Value => _succeeded && _code == 0 ? _value : null;

    public string Problem => FormattableString.Invariant($"the venue gave no value, with code {_code} {_message}");

    public static JsonShape<RestEnvelope<T>> CreateShape(JsonShape<T> value) => new JsonShape<RestEnvelope<T>>()
        .Flag("succ", (reply, flag) => reply._succeeded = flag).Required()
        .Count("code", (reply, code) => reply._code = code)
        .Text("message", (reply, text) => reply._message = text).Lenient()
        .Child("value", value, (reply, child) => reply._value = child);

    public T RequireValue() => Value ?? throw new FormatException(Problem);
}

/// <summary>A page of <c>GET /portfolios/page</c>. The members of its items are not published, so only the id is read.</summary>
internal sealed class PortfolioPage
{
    private IReadOnlyList<string>? _ids;

    public static JsonShape<PortfolioPage> Shape { get; } = new JsonShape<PortfolioPage>()
        .Count("pageCount", (page, value) => page.PageCount = value).Required()
        .List("values", Item.Shape, (page, items) => page._ids = [.. items.Select(item => item.Id)]).EmptyWhenNull()
        .Check(page => page._ids is null && page.PageCount != 0 ? "the member 'values' is missing" : null);

    public long PageCount { get; private set; }

    public IReadOnlyList<string> PortfolioIds => _ids ?? [];

    private sealed class Item
    {
        public static JsonShape<Item> Shape { get; } = new JsonShape<Item>().Text("portfolioId", (item, value) => item.Id = value).Required();

        public string Id { get; private set; } = "";
    }
}
