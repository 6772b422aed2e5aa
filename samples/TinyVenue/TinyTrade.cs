using VenueStreams.Json;

namespace TinyVenue;

internal sealed class TinyTrade
{
    public static readonly JsonShape<TinyTrade> Shape = new JsonShape<TinyTrade>()
        .Count("id", (trade, value) => trade.Id = value).Required()
        .Label("symbol", (trade, value) => trade.Symbol = value).Required()
        .Number("size", (trade, value) => trade.Size = value).Required()
        .Number("price", (trade, value) => trade.Price = value).Required()
        .Time("time", (trade, value) => trade.Time = value);

    public long Id { get; private set; }

    public string Symbol { get; private set; } = "";

    /// <summary>Negative is a sale.</summary>
    public decimal Size { get; private set; }

    public decimal Price { get; private set; }

    public DateTimeOffset? Time { get; private set; }
}
