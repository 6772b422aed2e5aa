namespace VenueStreams.Sql;

/// <summary>
/// The tables of events. Changing one needs a new <see cref="Schema"/> version, and an <see cref="Upgrade"/>.
/// </summary>
internal static class EventTables
{
    public static readonly Table<Fill> Fills = new Columns<Fill>()
        .Key("key", row => row.Key!)
        .Account()
        .Add("symbol", row => row.Symbol)
        .Word<Side>("side", row => row.Side)
        .Add("price", row => row.Price)
        .Add("quantity", row => row.Quantity)
        .Add("fee", row => row.Fee)
        .Add("fee_asset", row => row.FeeAsset)
        .Word("liquidity", row => row.Liquidity)
        .Add("realized_pnl", row => row.RealizedPnl)
        .Word("cause", row => row.Cause)
        .Add("order_id", row => row.OrderId)
        .Add("client_order_id", row => row.ClientOrderId)
        .Add("portfolio_id", row => row.PortfolioId)
        .Add("leg_id", row => row.LegId)
        .Instrument(row => row.Instrument)
        .Since(version: 2)
        .Key("base_key", row => FactKey.BaseIfOther(row.Key!))
        .ToTable("venuestreams_fills");

    public static readonly Table<Movement> Movements = new Columns<Movement>()
        .Key("key", row => row.Key!)
        .Account()
        .Key("movement_id", row => row.MovementId)
        .Word<MovementKind>("kind", row => row.Kind)
        .Add("venue_kind", row => row.VenueKind)
        .Add("asset", row => row.Asset)
        .Add("amount", row => row.Amount)
        .Word<MovementStatus>("status", row => row.Status)
        .Add("venue_status", row => row.VenueStatus)
        .Add("symbol", row => row.Symbol)
        .Add("fee", row => row.Fee)
        .Add("realized_pnl", row => row.RealizedPnl)
        .Add("client_order_id", row => row.ClientOrderId)
        .Since(version: 2)
        .Key("base_key", row => FactKey.BaseIfOther(row.Key!))
        .ToTable("venuestreams_movements");

    public static readonly Table<Gap> Gaps = new Columns<Gap>()
        .Key("key", KeyOf)
        .Account()
        .Word<GapScope>("scope", row => row.Scope)
        .Add("reason", row => row.Reason)
        .Add("from", row => row.From)
        .Add("to", row => row.To)
        .Add("symbol", row => row.Symbol)
        .Add("portfolio_id", row => row.PortfolioId)
        .Add("leg_id", row => row.LegId)
        .Add("quantity", row => row.Quantity)
        .Word("side", row => row.Side)
        .Add("closed_at", _ => (DateTimeOffset?)null)
        .Since(version: 2)
        .Word("kind", row => row.Kind)
        .Add("fact_key", row => row.FactKey)
        .Add("total", row => row.Total)
        .ToTable("venuestreams_gaps");

    public static readonly Table<Order> Orders = State<Order>(row => [row.Symbol, row.OrderId])
        .Add("order_id", row => row.OrderId)
        .Add("client_order_id", row => row.ClientOrderId)
        .Add("symbol", row => row.Symbol)
        .Word("side", row => row.Side)
        .Word<OrderStatus>("status", row => row.Status)
        .Add("venue_status", row => row.VenueStatus)
        .Add("reason", row => row.Reason)
        .Word("order_type", row => row.OrderType)
        .Word("time_in_force", row => row.TimeInForce)
        .Add("price", row => row.Price)
        .Add("price_unit", row => row.PriceUnit)
        .Add("trigger_price", row => row.TriggerPrice)
        .Add("average_price", row => row.AveragePrice)
        .Add("quantity", row => row.Quantity)
        .Add("filled_quantity", row => row.FilledQuantity)
        .Add("remaining_quantity", row => row.RemainingQuantity)
        .Add("portfolio_id", row => row.PortfolioId)
        .Add("is_open", row => row.IsOpen)
        .Instrument(row => row.Instrument)
        .ToTable("venuestreams_orders");

    public static readonly Table<Position> Positions = State<Position>(row => [row.Symbol])
        .Add("symbol", row => row.Symbol)
        .Add("quantity", row => row.Quantity)
        .Add("entry_price", row => row.EntryPrice)
        .Add("unrealized_pnl", row => row.UnrealizedPnl)
        .Add("realized_pnl", row => row.RealizedPnl)
        .Add("liquidation_price", row => row.LiquidationPrice)
        .Instrument(row => row.Instrument)
        .ToTable("venuestreams_positions");

    public static readonly Table<Balance> Balances = State<Balance>(row => [row.Asset])
        .Add("asset", row => row.Asset)
        .Add("total", row => row.Total)
        .Add("available", row => row.Available)
        .Add("locked", row => row.Locked)
        .Add("certain", row => row.Certain)
        .ToTable("venuestreams_balances");

    /// <summary>The identity is one column, because an account may be null and a primary key may not.</summary>
    private static Columns<T> State<T>(Func<T, string[]> names)
        where T : StateEvent => new Columns<T>()
        .Key("item", row => SqlText.Path([row.Venue, row.Account, row.SubAccount, .. names(row)]))
        .Add("key", row => row.Key)
        .Integer("revision", row => row.Revision)
        .Add("json", EventJson.Serialize)
        .Account();

    /// <summary>The gaps of a relay, and those of release 1.0, may have no key.</summary>
    private static string KeyOf(Gap gap) =>
        gap.Key is { Length: > 0 } key ? key : $"{gap.Venue}:gap:{SqlText.Hash(EventJson.Serialize(gap))}";
}
