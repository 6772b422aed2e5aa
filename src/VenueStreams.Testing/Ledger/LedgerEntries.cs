namespace VenueStreams.Testing;

/// <summary>A settled fill.</summary>
/// <param name="Key">The key that a client's event for it carries.</param>
/// <param name="Account">Whose fill it is.</param>
/// <param name="Symbol">The market.</param>
/// <param name="Id">The venue's id for the trade, which need not be unique. On SignalPlus, the end of the key.</param>
/// <param name="OrderId">The order, even where the venue's message omits it. Null for a liquidated party.</param>
/// <param name="IsBuy">True for a buy, false for a sell.</param>
/// <param name="Price">The price of one unit.</param>
/// <param name="Quantity">The size, above 0.</param>
/// <param name="Fee">The fee paid; negative for a rebate.</param>
/// <param name="Time">The venue's time, at the precision it is sent with.</param>
public sealed record LedgerFill(
    string Key, string Account, string Symbol, string Id, string? OrderId, bool IsBuy, decimal Price, decimal Quantity, decimal Fee, DateTimeOffset Time);

/// <summary>A balance movement in its present status.</summary>
/// <param name="Key">The key that a client's event for this status carries.</param>
/// <param name="Account">Whose movement it is.</param>
/// <param name="Id">The venue's id for the entry.</param>
/// <param name="Asset">The currency.</param>
/// <param name="Amount">Positive is money in.</param>
/// <param name="Status">How far it has got.</param>
/// <param name="Time">The venue's time when the entry was made, at the precision it is sent with.</param>
public sealed record LedgerMovement(
    string Key, string Account, string Id, string Asset, decimal Amount, LedgerMovementStatus Status, DateTimeOffset Time);

/// <summary>How far a movement has got.</summary>
public enum LedgerMovementStatus
{
    /// <summary>Announced, and not yet in the total balance.</summary>
    Pending,

    /// <summary>Booked.</summary>
    Completed,

    /// <summary>Dropped without being booked.</summary>
    Cancelled,
}

/// <summary>An order with something left on the book.</summary>
/// <param name="Account">Whose order it is.</param>
/// <param name="OrderId">The venue's id.</param>
/// <param name="Symbol">The market.</param>
/// <param name="Quantity">The size as placed.</param>
/// <param name="Filled">The sum of its settled fills.</param>
/// <param name="Remaining">What can still trade. On JOJO this leaves out pending and failed matches.</param>
public sealed record LedgerOrder(string Account, string OrderId, string Symbol, decimal Quantity, decimal Filled, decimal Remaining);

/// <summary>What an account holds of one asset.</summary>
/// <param name="Account">The holder.</param>
/// <param name="Asset">The currency.</param>
/// <param name="Total">Available plus locked. On JOJO, the primary credit.</param>
public sealed record LedgerBalance(string Account, string Asset, decimal Total);

/// <summary>An open position.</summary>
/// <param name="Account">The holder.</param>
/// <param name="Symbol">The market.</param>
/// <param name="Quantity">Negative is short; never 0.</param>
public sealed record LedgerPosition(string Account, string Symbol, decimal Quantity);

/// <summary>One view of an order book.</summary>
/// <param name="Symbol">The market.</param>
/// <param name="Aggregation">The price step of an L2 book; null for the L3 book.</param>
/// <param name="Bids">Highest price first, then oldest first.</param>
/// <param name="Asks">Lowest price first, then oldest first.</param>
public sealed record LedgerBook(string Symbol, decimal? Aggregation, IReadOnlyList<LedgerLevel> Bids, IReadOnlyList<LedgerLevel> Asks);

/// <summary>A price level of an L2 book, or an order in an L3 book.</summary>
/// <param name="Price">The price.</param>
/// <param name="Quantity">The size that rests there.</param>
/// <param name="OrderId">The order in an L3 book; null in L2.</param>
public sealed record LedgerLevel(decimal Price, decimal Quantity, string? OrderId);

/// <summary>A multi-leg execution.</summary>
/// <param name="Account">Whose portfolio it is.</param>
/// <param name="Id">The venue's id.</param>
/// <param name="Status">How far it has got.</param>
/// <param name="Legs">Its legs, as submitted.</param>
public sealed record LedgerPortfolio(string Account, string Id, LedgerPortfolioStatus Status, IReadOnlyList<LedgerLeg> Legs);

/// <summary>One leg of a portfolio.</summary>
/// <param name="Id">The venue's id.</param>
/// <param name="Symbol">The instrument.</param>
/// <param name="Quantity">The size as submitted.</param>
/// <param name="Filled">The sum of its fills.</param>
/// <param name="Fee">The sum of their fees.</param>
public sealed record LedgerLeg(string Id, string Symbol, decimal Quantity, decimal Filled, decimal Fee);

/// <summary>How far a portfolio has got.</summary>
public enum LedgerPortfolioStatus
{
    /// <summary>Running.</summary>
    Active,

    /// <summary>Every leg is filled.</summary>
    Filled,

    /// <summary>Stopped early, possibly with fills.</summary>
    Cancelled,

    /// <summary>Being stopped; fills can still happen.</summary>
    Cancelling,
}
