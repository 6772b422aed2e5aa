using VenueStreams.Json;

namespace VenueStreams.SignalPlus;

/// <summary>A <c>TRADE</c> push: one fill. Only <see cref="Quantity"/>, <see cref="Price"/> and <see cref="Fee"/> are this fill's own.</summary>
public sealed record SignalPlusTrade : SignalPlusNews
{
    /// <summary>The account's display name.</summary>
    public string? AccountName { get; internal set; }

    /// <summary>The exchange that executed it, such as <c>DERIBIT</c>.</summary>
    public string? Exchange { get; internal set; }

    /// <summary>1 common, 2 balance, 4 TWAP, 5 block RFQ, 6 iceberg. A Smart Balance fill has been seen with 1.</summary>
    public int? PortfolioType { get; internal set; }

    /// <summary>The leg that traded.</summary>
    public string? LegId { get; internal set; }

    /// <summary>SignalPlus's id for the order.</summary>
    public string? OrderId { get; internal set; }

    /// <summary>The exchange's symbol.</summary>
    public string Instrument { get; internal set; } = "";

    /// <summary><c>OPTION</c>, <c>PERPETUAL</c>, <c>DELIVERY_FUTURES</c> or <c>SPOT</c>.</summary>
    public string? InstrumentType { get; internal set; }

    /// <summary>1 buy, 2 sell.</summary>
    public int Side { get; internal set; }

    /// <summary><c>LIMIT</c> or <c>MARKET</c>.</summary>
    public string? OrderType { get; internal set; }

    /// <summary>The unit in which the order was quoted.</summary>
    public string? OrderPriceIn { get; internal set; }

    /// <summary>The size placed, of the order or perhaps of the whole leg.</summary>
    public decimal? PlaceQuantity { get; internal set; }

    /// <summary>The running total, of the order or perhaps of the whole leg.</summary>
    public decimal? FilledQuantity { get; internal set; }

    /// <summary>The average price behind that total.</summary>
    public decimal? FilledAveragePrice { get; internal set; }

    /// <summary>What that total leaves.</summary>
    public decimal? RemainingQuantity { get; internal set; }

    /// <summary>The size of this fill.</summary>
    public decimal Quantity { get; internal set; }

    /// <summary>The price of this fill, as a premium in <see cref="PriceCurrency"/>.</summary>
    public decimal Price { get; internal set; }

    /// <summary>The fee of this fill, taken to be in <see cref="DefaultPvCurrency"/>.</summary>
    public decimal? Fee { get; internal set; }

    /// <summary><c>MAKER</c> or <c>TAKER</c>.</summary>
    public string? Role { get; internal set; }

    /// <summary>The index at the time of the fill.</summary>
    public decimal? IndexPrice { get; internal set; }

    /// <summary>The mark price at the time of the fill.</summary>
    public decimal? MarkPrice { get; internal set; }

    /// <summary>For an option, the underlying's mark price.</summary>
    public decimal? UnderlyingPrice { get; internal set; }

    /// <summary>For an option, the implied volatility of the fill.</summary>
    public decimal? ImpliedVolatility { get; internal set; }

    /// <summary>The instrument's foreign currency.</summary>
    public string? ForeignCurrency { get; internal set; }

    /// <summary>The instrument's domestic currency. It differs from REST's, so do not convert with it.</summary>
    public string? DomesticCurrency { get; internal set; }

    /// <summary>The currency of the mark price.</summary>
    public string? MarkCurrency { get; internal set; }

    /// <summary>The currency of the notional.</summary>
    public string? NotionalCurrency { get; internal set; }

    /// <summary>The currency of the present value.</summary>
    public string? DefaultPvCurrency { get; internal set; }

    /// <summary>1 common combination, 2 balance combination.</summary>
    public int? Mode { get; internal set; }

    /// <summary>1 limit, 2 market.</summary>
    public int? Type { get; internal set; }

    /// <summary>The currency of <see cref="Price"/>.</summary>
    public string? PriceCurrency { get; internal set; }

    /// <summary>How the order was quoted. It does not describe <see cref="Price"/>.</summary>
    public string? PriceIn { get; internal set; }

    /// <summary>The unit of the quantities.</summary>
    public string? QuantityIn { get; internal set; }

    internal static JsonShape<SignalPlusTrade> Shape { get; } = new JsonShape<SignalPlusTrade>()
        .Label("accountId", (target, value) => target.AccountId = value)
        .Label("accountName", (target, value) => target.AccountName = value).Lenient()
        .Label("exchange", (target, value) => target.Exchange = value).Lenient()
        .Code("portfolioType", (target, value) => target.PortfolioType = value).Lenient()
        .Label("portfolioId", (target, value) => target.PortfolioId = value)
        .Label("legId", (target, value) => target.LegId = value)
        .Text("orderId", (target, value) => target.OrderId = value)
        .Label("instrument", (target, value) => target.Instrument = value).Required()
        .Label("instrumentType", (target, value) => target.InstrumentType = value).Lenient()
        .Code("side", (target, value) => target.Side = value).Required()
        .Label("orderType", (target, value) => target.OrderType = value).Lenient()
        .Label("orderPriceIn", (target, value) => target.OrderPriceIn = value).Lenient()
        .Number("placeQuantity", (target, value) => target.PlaceQuantity = value).Lenient()
        .Number("filledQuantity", (target, value) => target.FilledQuantity = value)
        .Number("filledAvgPrice", (target, value) => target.FilledAveragePrice = value).Lenient()
        .Number("remainingQuantity", (target, value) => target.RemainingQuantity = value).Lenient()
        .Number("quantity", (target, value) => target.Quantity = value).Required()
        .Number("price", (target, value) => target.Price = value).Required()
        .Number("fee", (target, value) => target.Fee = value)
        .Label("role", (target, value) => target.Role = value).Lenient()
        .Number("indexPrice", (target, value) => target.IndexPrice = value).Lenient()
        .Number("markPrice", (target, value) => target.MarkPrice = value).Lenient()
        .Number("underlyingPrice", (target, value) => target.UnderlyingPrice = value).Lenient()
        .Number("iv", (target, value) => target.ImpliedVolatility = value).Lenient()
        .Label("forCcy", (target, value) => target.ForeignCurrency = value).Lenient()
        .Label("domCcy", (target, value) => target.DomesticCurrency = value).Lenient()
        .Label("markCcy", (target, value) => target.MarkCurrency = value).Lenient()
        .Label("notionalCcy", (target, value) => target.NotionalCurrency = value).Lenient()
        .Label("defaultPvCcy", (target, value) => target.DefaultPvCurrency = value)
        .Code("mode", (target, value) => target.Mode = value).Lenient()
        .Code("type", (target, value) => target.Type = value).Lenient()
        .Label("priceCurrency", (target, value) => target.PriceCurrency = value).Lenient()
        .Label("priceIn", (target, value) => target.PriceIn = value).Lenient()
        .Label("quantityIn", (target, value) => target.QuantityIn = value).Lenient()
        .Check(trade => trade.Side is 1 or 2 ? null : FormattableString.Invariant($"the side {trade.Side} is unknown"));
}
