using VenueStreams.Adapters;
using VenueStreams.Json;

namespace VenueStreams.Jojo;

internal sealed class JojoReader : VenueReader
{
    private static readonly JsonShape<JojoOrder> OrderShape = UpdateFrame.Around("order", JojoOrder.Shape);
    private static readonly JsonShape<JojoTrade> TradeShape = UpdateFrame.Around("trade", JojoTrade.Shape);
    private static readonly JsonShape<List<JojoIncome>> IncomesShape =
        new JsonShape<List<JojoIncome>>().Rows("incomes", JojoIncome.Shape, (incomes, income) => incomes.Add(income)).Required();

    private readonly JojoNormalizer _normalizer;
    private readonly JojoRecovery _recovery;

    public JojoReader(FeedContext context)
        : base(context)
    {
        _normalizer = new(context);
        _recovery = new(context, _normalizer);
    }

    public override object? Parse(ref JsonCursor frame) => frame.Peek("event"u8) switch
    {
        "TRADE_UPDATE" => TradeShape.Read(ref frame),
        "ORDER_UPDATE" => OrderShape.Read(ref frame),
        "ACCOUNT_UPDATE" => JojoAccountUpdate.Shape.Read(ref frame),
        _ => null,
    };

    public override void Read(ref JsonCursor frame)
    {
        // The heartbeat is a bare word, not JSON.
        if (frame.Text.SequenceEqual("ping"u8))
        {
            Context.Reply("pong");
            return;
        }

        if (Parse(ref frame) is { } message)
        {
            Context.Submit(message);
            return;
        }

        switch (frame.Peek("event"u8))
        {
            case "INCOME_UPDATE":
                IncomesShape.Read(ref frame).ForEach(Context.Submit);
                break;
            case null when frame.Text.SequenceEqual("pong"u8):
                break;
            case null when frame.Peek("code"u8) is { } code:
                ReadError(code, ref frame);
                break;
            case var name:
                Context.EmitUnknown(name, ref frame);
                break;
        }
    }

    public override void Normalize(object message) => _normalizer.Normalize(message);

    public override IEnumerable<CatchUpTask> CreateCatchUpTasks() => _recovery.CreateTasks();

    public override void OnResumed(DateTimeOffset? since) => _recovery.OnResumed();

    /// <summary>The venue may let the socket open, and only then refuse its signature.</summary>
    private void ReadError(string code, ref JsonCursor frame)
    {
        if (JojoError.IsAboutTheKey(code))
        {
            Context.LoginAnswered($"{code} {frame.Peek("codeText"u8) ?? frame.Peek("message"u8)}".TrimEnd());
        }

        Context.EmitUnknown("error", ref frame);
    }
}
