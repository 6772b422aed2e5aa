using System.Text.Json.Serialization;

namespace VenueStreams.Benchmarks;

// Classes with setters, which System.Text.Json fills faster than records with constructors.
[JsonSourceGenerationOptions(PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase, NumberHandling = JsonNumberHandling.AllowReadingFromString)]
[JsonSerializable(typeof(PeerBookFrame))]
[JsonSerializable(typeof(PeerPush))]
[JsonSerializable(typeof(PeerJojoFrame))]
internal sealed partial class PeerJson : JsonSerializerContext;

[JsonSourceGenerationOptions(PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower, NumberHandling = JsonNumberHandling.AllowReadingFromString)]
[JsonSerializable(typeof(PeerBalanceChange))]
internal sealed partial class PeerSnakeJson : JsonSerializerContext;

internal sealed class PeerBookFrame
{
    public long Sequence { get; set; }
    public long Ordinal { get; set; }
    public string? Feed { get; set; }
    public string? SubscriptionKey { get; set; }
    public PeerContents? Contents { get; set; }
}

internal sealed class PeerContents
{
    public string? MessageType { get; set; }
    public List<PeerLevel>? Data { get; set; }
}

internal sealed class PeerLevel
{
    public string? Symbol { get; set; }
    public int Side { get; set; }
    public decimal Amount { get; set; }
    public decimal Price { get; set; }
}

internal sealed class PeerPush
{
    public string? Id { get; set; }
    public string? Channel { get; set; }
    public PeerNews? Data { get; set; }
}

internal sealed class PeerNews
{
    public string? Type { get; set; }
    public PeerTrade? Data { get; set; }
    public long Timestamp { get; set; }
}

internal sealed class PeerTrade
{
    public long AccountId { get; set; }
    public string? AccountName { get; set; }
    public string? Exchange { get; set; }
    public int PortfolioType { get; set; }
    public string? PortfolioId { get; set; }
    public string? LegId { get; set; }
    public string? OrderId { get; set; }
    public string? Instrument { get; set; }
    public string? InstrumentType { get; set; }
    public int Side { get; set; }
    public string? OrderType { get; set; }
    public string? OrderPriceIn { get; set; }
    public decimal PlaceQuantity { get; set; }
    public decimal FilledQuantity { get; set; }
    public decimal FilledAvgPrice { get; set; }
    public decimal RemainingQuantity { get; set; }
    public decimal Quantity { get; set; }
    public decimal Price { get; set; }
    public decimal Fee { get; set; }
    public string? Role { get; set; }
    public decimal IndexPrice { get; set; }
    public decimal MarkPrice { get; set; }
    public decimal UnderlyingPrice { get; set; }
    public decimal Iv { get; set; }
    public string? ForCcy { get; set; }
    public string? DomCcy { get; set; }
    public string? MarkCcy { get; set; }
    public string? NotionalCcy { get; set; }
    public string? DefaultPvCcy { get; set; }
    public int Mode { get; set; }
    public int Type { get; set; }
    public string? PriceCurrency { get; set; }
    public string? PriceIn { get; set; }
    public string? QuantityIn { get; set; }
}

internal sealed class PeerBalanceChange
{
    public string? Channel { get; set; }
    public string? Type { get; set; }
    public string? Code { get; set; }
    public string? CustomerCode { get; set; }
    public string? TransactionType { get; set; }
    public string? Currency { get; set; }
    public decimal TotalAmount { get; set; }
    public decimal RealisedPnl { get; set; }
    public decimal Fee { get; set; }
    public string? Status { get; set; }
    public decimal Balance { get; set; }
    public DateTimeOffset BalanceAsOf { get; set; }
    public string? ReferenceId { get; set; }
    public DateTimeOffset Timestamp { get; set; }
}

internal sealed class PeerJojoFrame
{
    public string? Event { get; set; }
    public PeerJojoTrade? Trade { get; set; }
    public PeerJojoOrder? Order { get; set; }
    public PeerBalances? Balances { get; set; }
    public List<PeerPosition>? Positions { get; set; }
    public long Index { get; set; }
    public long Timestamp { get; set; }
}

internal sealed class PeerJojoTrade
{
    public long Id { get; set; }
    public decimal Commission { get; set; }
    public bool IsMaker { get; set; }
    public bool IsBuyer { get; set; }
    public string? MarketId { get; set; }
    public decimal Price { get; set; }
    public decimal Amount { get; set; }
    public decimal QuoteAmount { get; set; }
    public long Time { get; set; }
    public string? Status { get; set; }
    public string? TimeInForce { get; set; }
    public decimal RealizedPNL { get; set; }
    public string? OrderType { get; set; }
}

internal sealed class PeerJojoOrder
{
    public long Id { get; set; }
    public string? Account { get; set; }
    public string? MarketId { get; set; }
    public string? Side { get; set; }
    public decimal Price { get; set; }
    public string? Tif { get; set; }
    public string? Type { get; set; }
    public decimal Amount { get; set; }
    public decimal AvailableAmount { get; set; }
    public decimal FilledAmount { get; set; }
    public decimal CanceledAmount { get; set; }
    public decimal PendingAmount { get; set; }
    public decimal ExpiredAmount { get; set; }
    public decimal FailedAmount { get; set; }
    public PeerChainOrder? Json { get; set; }
    public string? Hash { get; set; }
    public long CreatedAt { get; set; }
    public string? Status { get; set; }
}

internal sealed class PeerChainOrder
{
    public string? Perp { get; set; }
    public string? Signer { get; set; }
    public string? Sender { get; set; }
    public string? PaperAmount { get; set; }
    public string? CreditAmount { get; set; }
    public string? Info { get; set; }
}

internal sealed class PeerBalances
{
    public Dictionary<string, PeerBuyingPower>? AvailableCreditAmounts { get; set; }
    public decimal AvailableMargin { get; set; }
    public decimal Exposure { get; set; }
    public decimal FrozenMargin { get; set; }
    public bool IsSafe { get; set; }
    public decimal Leverage { get; set; }
    public decimal MarginRate { get; set; }
    public decimal NetValue { get; set; }
    public decimal PendingWithdrawPrimaryCreditAmount { get; set; }
    public decimal PendingWithdrawSecondaryCreditAmount { get; set; }
    public Dictionary<string, PeerPerpetual>? PerpetualBalances { get; set; }
    public decimal PositionMargin { get; set; }
    public decimal PrimaryCreditAmount { get; set; }
    public decimal SecondaryCreditAmount { get; set; }
}

internal sealed class PeerBuyingPower
{
    public decimal Buy { get; set; }
    public decimal Sell { get; set; }
}

internal sealed class PeerPerpetual
{
    public decimal CreditAmount { get; set; }
    public decimal PaperAmount { get; set; }
    public long SerialNumber { get; set; }
}

internal sealed class PeerPosition
{
    public string? MarketId { get; set; }
    public string? Side { get; set; }
    public string? Status { get; set; }
    public decimal Size { get; set; }
    public decimal MaxSize { get; set; }
    public decimal UnrealizedPnl { get; set; }
    public decimal RealizedPnl { get; set; }
    public decimal EntryPrice { get; set; }
    public decimal ExitPrice { get; set; }
    public long? ClosedAt { get; set; }
    public decimal SumOpen { get; set; }
    public decimal SumClose { get; set; }
    public decimal LiquidationPrice { get; set; }
    public long LastUpdatedAt { get; set; }
}
