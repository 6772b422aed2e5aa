using VenueStreams.Adapters;
using VenueStreams.Json;

namespace VenueStreams.SignalPlus;

internal sealed class SignalPlusReader : VenueReader
{
    private static readonly JsonShape<SignalPlusTrade> TradeShape = NewsPush.Around(SignalPlusTrade.Shape, payloadRequired: true);
    private static readonly JsonShape<SignalPlusLeg> LegShape = NewsPush.Around(SignalPlusLeg.Shape, payloadRequired: true);

    // The two cancel messages have no published example, so nothing is required of a portfolio.
    private static readonly JsonShape<SignalPlusPortfolio> PortfolioShape =
        NewsPush.Around(SignalPlusPortfolio.Shape, payloadRequired: false);

    private readonly PortfolioAudit _audit;
    private readonly SignalPlusNormalizer _normalizer;
    private readonly SignalPlusRecovery _recovery;

    public SignalPlusReader(FeedContext context)
        : base(context)
    {
        var accounts = new SignalPlusAccounts(context);
        _audit = new(context, accounts);
        _normalizer = new(context, accounts, _audit);
        _recovery = new(context, accounts, _audit, _normalizer);
    }

    public override object? Parse(ref JsonCursor frame) => frame.Peek("channel"u8) switch
    {
        "trade-news" => ParseNews(ref frame),
        "order.change.any" => ParseOrders(ref frame),
        _ => null,
    };

    public override void Read(ref JsonCursor frame)
    {
        if (Parse(ref frame) is { } message)
        {
            Context.Submit(message);
            return;
        }

        switch (frame.Peek("channel"u8))
        {
            case "trade-news":
                var type = frame.Peek("data"u8, "type"u8) ?? throw new FormatException("$.data: the member 'type' is missing");
                Context.EmitUnknown(type, ref frame);
                break;
            case { } channel:
                Context.EmitUnknown(channel, ref frame);
                break;
            default:
                ReadControl(ref frame);
                break;
        }
    }

    public override void Normalize(object message) => _normalizer.Normalize(message);

    public override IEnumerable<CatchUpTask> CreateCatchUpTasks() => _recovery.CreateTasks();

    public override void OnConnected()
    {
        _audit.Judge.ConnectedAt = Context.VenueNow;
        _recovery.OnConnected();
    }

    public override void OnResumed(DateTimeOffset? since) => _recovery.OnResumed(since);

    public override void OnAccountAdded(string account) => _recovery.OnAccountAdded(account);

    public override void OnAccountRemoved(string account) => _recovery.OnAccountRemoved(account);

    private static SignalPlusNews? ParseNews(ref JsonCursor frame) => frame.Peek("data"u8, "type"u8) switch
    {
        "TRADE" => TradeShape.Read(ref frame),
        "LEG_ACTIVE" or "LEG_FILLED" or "LEG_PENDING_PRICE" => LegShape.Read(ref frame),
        "PORTFOLIO_ACTIVE" or "PORTFOLIO_FILLED" or "PORTFOLIO_CANCELLING" or "PORTFOLIO_CANCELLED" => PortfolioShape.Read(ref frame),
        _ => null,
    };

    private static OpenOrdersPush ParseOrders(ref JsonCursor frame)
    {
        var orders = OpenOrdersPush.Shape.Read(ref frame);
        orders.IsWhole = frame.UnreadableRows == 0;
        return orders;
    }

    private void ReadControl(ref JsonCursor frame)
    {
        switch (frame.Peek("op"u8))
        {
            case "heartbeat":
                frame.Validate();
                break;
            case "subscribe":
                var subscribed = Acknowledgement.Shape.Read(ref frame);
                Context.RequestAnswered(subscribed.Id, subscribed.Error);
                break;
            case "un-subscribe":
                var unsubscribed = Acknowledgement.Shape.Read(ref frame);
                Context.RequestAnswered(unsubscribed.Id ?? "", unsubscribed.Error);
                break;
            case var operation:
                Context.EmitUnknown(operation, ref frame);
                break;
        }
    }
}
