using System.Text.Json.Serialization;

namespace VenueStreams;

/// <summary>The present state of an order. Its quantities are totals: take trades from <see cref="Fill"/> events, never from these.</summary>
public sealed record Order : StateEvent, IHasInstrument
{
    // Boxed, because most orders have neither, and two empty decimals would cost each update 48 bytes.
    private readonly object? _triggerPrice;
    private readonly object? _averagePrice;
    private Instrument? _instrument;

    /// <summary>The venue's id for the order.</summary>
    public required string OrderId { get; init; }

    /// <summary>The id that the order's sender gave it.</summary>
    public string? ClientOrderId { get; init; }

    /// <summary>The venue's name for the instrument.</summary>
    public required string Symbol { get; init; }

    /// <summary>What <see cref="Symbol"/> stands for. Null when the venue's adapter describes no symbols.</summary>
    public Instrument? Instrument { get => _instrument; init => _instrument = value; }

    /// <summary>Null when the venue gave none, or a value we do not know.</summary>
    public Side? Side { get; init; }

    /// <summary>Where the order stands.</summary>
    public required OrderStatus Status { get; init; }

    /// <summary>The status or rejection cause as the venue spelled it.</summary>
    public string? VenueStatus { get; init; }

    /// <summary>Why it was rejected or cancelled, in the venue's words.</summary>
    public string? Reason { get; init; }

    /// <summary>Null when the venue gave none, or a value we do not know.</summary>
    public OrderType? OrderType { get; init; }

    /// <summary>Null when the venue gave none, or a value we do not know.</summary>
    public TimeInForce? TimeInForce { get; init; }

    /// <summary>The limit price, in <see cref="PriceUnit"/>. Null for a market order.</summary>
    public decimal? Price { get; init; }

    /// <summary>The unit of <see cref="Price"/> where the venue names one. <c>IV</c> is a volatility, not a premium.</summary>
    public string? PriceUnit { get; init; }

    /// <summary>The price that sets off a stop or a take-profit.</summary>
    public decimal? TriggerPrice { get => (decimal?)_triggerPrice; init => _triggerPrice = value; }

    /// <summary>The average price of its fills, as the venue reports it.</summary>
    public decimal? AveragePrice { get => (decimal?)_averagePrice; init => _averagePrice = value; }

    /// <summary>The size that was ordered.</summary>
    public decimal? Quantity { get; init; }

    /// <summary>The size traded and settled so far.</summary>
    public decimal? FilledQuantity { get; init; }

    /// <summary>The size that can still trade.</summary>
    public decimal? RemainingQuantity { get; init; }

    /// <summary>The portfolio that placed the order, if any.</summary>
    public string? PortfolioId { get; init; }

    /// <summary>False once the order is known to have left the book. An order of unknown status counts as open.</summary>
    [JsonIgnore]
    public bool IsOpen => Status is OrderStatus.Open or OrderStatus.Cancelling or OrderStatus.Unknown;

    /// <inheritdoc />
    [JsonIgnore]
    public override string TypeName => "order";

    internal override ItemId Id => new(Account, SubAccount, Symbol, OrderId);

    internal override bool IsActive => IsOpen;

    internal override int Digest => RemainingQuantity.GetHashCode();

    private int Stage => IsOpen ? 0 : Status == OrderStatus.Closed ? 1 : 2;

    /// <summary>This order as having left the open set, for adapters whose venue does not say why.</summary>
    public Order AsClosed() => this with { Status = OrderStatus.Closed, VenueStatus = null, RemainingQuantity = 0, Time = null };

    void IHasInstrument.Stamp(Instrument? instrument) => _instrument = instrument;

    internal override bool HasSameValues(StateEvent other) =>
        other is Order order
        && (Status, Price, Quantity, FilledQuantity, RemainingQuantity)
        == (order.Status, order.Price, order.Quantity, order.FilledQuantity, order.RemainingQuantity)
        && TriggerPrice == order.TriggerPrice;

    internal override bool Precedes(StateEvent other) =>
        other is Order order
        && (Stage != order.Stage ? Stage < order.Stage : FilledQuantity < order.FilledQuantity || RemainingQuantity > order.RemainingQuantity);

    private protected override string DeriveKey() => MakeKey($"{Status}:{KeyText.Of(FilledQuantity)}:{KeyText.Of(RemainingQuantity)}");
}

/// <summary>Where an order stands.</summary>
public enum OrderStatus
{
    /// <summary>A status we do not know; see <see cref="Order.VenueStatus"/>.</summary>
    Unknown,

    /// <summary>Can trade, whether or not a part has.</summary>
    Open,

    /// <summary>A cancel was accepted. Fills may still come.</summary>
    Cancelling,

    /// <summary>Matched in full.</summary>
    Filled,

    /// <summary>Cancelled, perhaps after some fills.</summary>
    Cancelled,

    /// <summary>Refused by the venue, perhaps after some fills.</summary>
    Rejected,

    /// <summary>Its time ran out.</summary>
    Expired,

    /// <summary>It left the open set, and the venue did not say why.</summary>
    Closed,
}
