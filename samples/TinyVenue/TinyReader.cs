using VenueStreams;
using VenueStreams.Adapters;
using VenueStreams.Json;

namespace TinyVenue;

internal sealed class TinyReader(FeedContext context) : VenueReader(context)
{
    private static readonly PagedEndpoint<TinyTrade> Endpoint = new()
    {
        From = id => new("/trades", (ref json) => new(TinyTrade.Shape.ReadRows(ref json)), ("from", id ?? 0)),
        Latest = () => new("/trades", (ref json) => new(TinyTrade.Shape.ReadRows(ref json))),
        Id = trade => trade.Id,
        Time = trade => trade.Time,
    };

    private readonly History _trades = context.GetHistory(account: null, "trades");

    public override void Read(ref JsonCursor frame)
    {
        switch (frame.Peek("type"u8))
        {
            case "joined":
                Context.RequestAnswered(frame.Peek("id"u8), error: null);
                break;
            case "trade":
                Context.Submit(TinyTrade.Shape.Read(ref frame));
                break;
            case var type:
                Context.EmitUnknown(type, ref frame);
                break;
        }
    }

    public override void Normalize(object message)
    {
        var trade = (TinyTrade)message;
        var fill = new Fill
        {
            Key = FormattableString.Invariant($"tiny:fill:{trade.Id}"),
            Time = trade.Time,
            Message = trade,
            Symbol = trade.Symbol,
            Side = trade.Size > 0 ? Side.Buy : Side.Sell,
            Price = trade.Price,
            Quantity = Math.Abs(trade.Size),
        };
        _trades.EmitOnce(fill, position: trade.Id);
    }

    public override IEnumerable<IEnumerable<RestCall>> PlanCatchUp() =>
        [new HistoryCatchUp<TinyTrade> { Context = Context, History = _trades, Endpoint = Endpoint, Normalize = Normalize, Scope = GapScope.Fills }.Run()];
}
