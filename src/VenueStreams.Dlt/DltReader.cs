using VenueStreams.Adapters;
using VenueStreams.Json;

namespace VenueStreams.Dlt;

internal sealed class DltReader : VenueReader
{
    private readonly DltCustomers _customers;
    private readonly DltNormalizer _normalizer;
    private readonly DltRecovery _recovery;
    private bool _awaitsLogin;

    public DltReader(FeedContext context)
        : base(context)
    {
        _customers = new(context);
        _normalizer = new(context, _customers);
        _recovery = new(context, _customers, _normalizer);
    }

    // An acknowledgement has a channel too, so the operation is looked for first.
    public override object? Parse(ref JsonCursor frame) => frame.Peek("op"u8) is null ? ParseUpdate(ref frame) : null;

    public override void Read(ref JsonCursor frame)
    {
        if (Parse(ref frame) is { } message)
        {
            Context.Submit(message);
            return;
        }

        if (frame.Peek("op"u8) is { } operation)
        {
            ReadControl(operation, ref frame);
            return;
        }

        switch (frame.Peek("channel"u8))
        {
            case "margin":
                var margin = DltMargin.Shape.Read(ref frame);
                Require(margin.CustomerCode is null ? "customer_code" : null);
                Context.TopicTicked($"margin:{DltVenue.Spell(margin.CustomerCode!)}");
                Context.Submit(margin);
                break;
            case DltAdapter.LiquidationsTopic when frame.Peek("risk_state"u8) is not null:
                var risk = DltMargin.Shape.Read(ref frame);
                Require(risk.CustomerCode is null ? "customer_code" : null);
                Context.Submit(risk);
                break;
            case var channel:
                Context.EmitUnknown(channel, ref frame);
                break;
        }
    }

    public override void Normalize(object message) => _normalizer.Normalize(message);

    public override IEnumerable<CatchUpTask> CreateCatchUpTasks() => _recovery.CreateTasks();

    public override void OnConnected()
    {
        _awaitsLogin = true;
        _normalizer.ConnectedAt = Context.VenueNow;
        _normalizer.Margins.ForgetRiskStates();
    }

    public override void OnResumed(DateTimeOffset? since) => _recovery.OnResumed(since);

    public override void OnAccountAdded(string account) => _customers.Add(account);

    public override void OnAccountRemoved(string account)
    {
        _customers.Remove(account);
        _normalizer.Margins.Forget(account);
    }

    private static object? ParseUpdate(ref JsonCursor frame)
    {
        switch (frame.Peek("channel"u8))
        {
            case "balance-changes":
                var change = DltBalanceChange.Shape.Read(ref frame);
                Require(change.CustomerCode is null ? "customer_code" : change.MissingMember);
                return change;
            case DltAdapter.OrdersTopic:
                var order = DltOrder.Shape.Read(ref frame);
                Require(order.CustomerCode is null ? "customer_code" : null);
                return order;
            case DltAdapter.TradesTopic:
                var trade = DltTrade.Shape.Read(ref frame);
                Require(trade.CustomerCode is "" ? "customer_code" : null);
                return trade;
            default:
                return null;
        }
    }

    private static void Require(string? missingMember)
    {
        if (missingMember is not null)
        {
            throw new FormatException($"$: the member '{missingMember}' is missing");
        }
    }

    private void ReadControl(string operation, ref JsonCursor frame)
    {
        switch (operation)
        {
            case "authenticated" or "authenticate":
                var login = ControlFrame.Shape.Read(ref frame);
                _recovery.Lists.Expect(isOlder: operation == "authenticate");
                AnswerLogin(login.Success ? null : login.Problem);
                break;
            case "subscribed" or "subscribe":
                var reply = ControlFrame.Shape.Read(ref frame);
                AnswerTopics(reply, reply.Success ? null : reply.Problem);
                break;
            case "unsubscribed" or "unsubscribe":
                LeaveTopics(ControlFrame.Shape.Read(ref frame));
                break;
            case "pong" or "heartbeat":
                frame.Validate();
                break;
            case "reconnect":
                Context.Reconnect("the venue asked for a new connection");
                break;
            case "error":
                var copy = frame;
                if (!ReadError(ControlFrame.Shape.Read(ref copy)))
                {
                    Context.EmitUnknown(operation, ref frame);
                }

                break;
            default:
                Context.EmitUnknown(operation, ref frame);
                break;
        }
    }

    /// <summary>False when the error answers nothing that we can name, and is for the user to see.</summary>
    private bool ReadError(ControlFrame error)
    {
        switch (error.Code)
        {
            case "ALREADY_SUBSCRIBED":
                AnswerTopics(error, null);
                return true;
            case "NOT_SUBSCRIBED":
                LeaveTopics(error);
                return true;
            case "AUTHENTICATION_FAILED":
            case "INVALID_MESSAGE" when _awaitsLogin:
                AnswerLogin(error.Problem);
                return true;
            case "AUTHENTICATION_REQUIRED" when !_awaitsLogin:
                Context.Reconnect($"the venue no longer accepts the login: {error.Problem}");
                return true;
            default:
                AnswerTopics(error, error.Problem);
                return error.Topics.Count > 0;
        }
    }

    private void LeaveTopics(ControlFrame reply)
    {
        foreach (var topic in reply.Topics)
        {
            Context.TopicLeft(topic);
        }
    }

    private void AnswerLogin(string? error)
    {
        _awaitsLogin = false;
        Context.LoginAnswered(error);
    }

    private void AnswerTopics(ControlFrame reply, string? error)
    {
        if (reply.Topics.Count == 0)
        {
            Context.RequestAnswered(null, error);
        }

        foreach (var topic in reply.Topics)
        {
            Context.TopicAnswered(topic, error);
        }
    }
}
