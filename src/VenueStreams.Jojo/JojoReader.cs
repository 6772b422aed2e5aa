using VenueStreams.Adapters;
using VenueStreams.Json;

namespace VenueStreams.Jojo;

internal sealed class JojoReader : VenueReader
{
    private static readonly JsonValueReader<JojoOrder> ReadOrder = UpdateFrame<JojoOrder>.CreateReader("order", JojoOrder.Shape);
    private static readonly JsonValueReader<JojoTrade> ReadTrade = UpdateFrame<JojoTrade>.CreateReader("trade", JojoTrade.Shape);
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

    public override void Read(ref JsonCursor frame)
    {
        // The heartbeat is a bare word, not JSON.
        if (frame.Text.SequenceEqual("ping"u8))
        {
            Context.Reply("pong");
            return;
        }

        switch (frame.Peek("event"u8))
        {
            case "TRADE_UPDATE":
                Context.Submit(ReadTrade(ref frame));
                break;
            case "ORDER_UPDATE":
                Context.Submit(ReadOrder(ref frame));
                break;
            case "ACCOUNT_UPDATE":
                Context.Submit(JojoAccountUpdate.Shape.Read(ref frame));
                break;
            case "INCOME_UPDATE":
                IncomesShape.Read(ref frame).ForEach(Context.Submit);
                break;
            case null when frame.Text.SequenceEqual("pong"u8):
                break;
            case var name:
                Context.EmitUnknown(name ?? (frame.Peek("code"u8) is null ? null : "error"), ref frame);
                break;
        }
    }

    public override void Normalize(object message) => _normalizer.Normalize(message);

    public override IEnumerable<IEnumerable<RestCall>> PlanCatchUp() => _recovery.Plan();

    public override void Reconcile() => _recovery.Reconcile();
}
