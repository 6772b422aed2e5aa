namespace VenueStreams.VenueTests;

internal static class DerivaDexFrames
{
    /// <summary>Its plain form starts with 00 too.</summary>
    public const string Us = "0x00005c1e9a7b3d2f4860a1b7c9d3e5f70246813579";
    public const string Them = "0x00d7a4419be2c05f6378e1a90b4c2d6f8e13570ace";
    public const string Main = "0x2576ebd1";
    public const string OurOrder = "0x0aa1";
    public const string Stored = "2026-08-03T09:15:00Z";

    public static Task<Replayed> ReplayAsync(params object[] frames) => Replayed.ReadAsync("derivadex", Us, frames);

    /// <summary>A frame with no ordinal, which the check for lost frames passes over.</summary>
    public static object Frame(string subscriptionKey, string messageType, params object[] data) =>
        new { feed = subscriptionKey.Split('|')[0], subscriptionKey, contents = new { messageType, data } };

    public static object Orders(params object[] rows) => Frame($"ORDER_UPDATE|trader={Us}|reason=", "UPDATE", rows);

    public static object Intent(object? changes = null) => Merge(
        new { orderHash = OurOrder, symbol = "ETHP", side = 0, amount = "8", price = "2400", traderAddress = Us, strategyIdHash = Main, orderType = 0, stopPrice = "0", nonce = "0x01", signature = "0x02" },
        changes);

    public static object TheirIntent() => Intent(new { orderHash = "0x0bb2", side = 1, amount = "30", traderAddress = Them });

    public static object OrderRow(long globalOrdinal, int reason, object? changes = null) =>
        Merge(new { globalOrdinal, reason, amount = "0", symbol = "ETHP", makerOrderIntent = Intent(), createdAt = Stored }, changes);

    public static object TradeRow(long globalOrdinal, object? changes = null) => OrderRow(globalOrdinal, 1, Merge(
        new { amount = "3", price = "2400", quoteAssetAmount = "1", cumulativeFilledAmount = "29", makerFeeCollateral = "0.4", makerRealizedPnl = "-6", takerFeeDDX = "9", takerRealizedPnl = "11", takerOrderIntent = TheirIntent() },
        changes));

    public static object PositionRow(object? changes = null) => Merge(new { symbol = "ETHP", balance = "3", side = 1, avgEntryPrice = "2400", realizedPnl = "-6" }, changes);

    public static object Strategy(long globalOrdinal, int reason, object? changes = null) => Frame($"STRATEGY_UPDATE|trader={Us}|reason=", "UPDATE", Merge(
        new { globalOrdinal, reason, traderAddress = Us, strategyIdHash = Main, collateralSymbol = "USDC", amount = "-6", newAvailCollateral = "994", createdAt = Stored }, changes));

    public static object Trader(long globalOrdinal, int reason, object? changes = null) => Frame(
        $"TRADER_UPDATE|trader={Us}|reason=", "UPDATE", Merge(new { globalOrdinal, reason, traderAddress = Us, amount = "-9", createdAt = Stored }, changes));

    public static object Level(int side, string price, string amount, string symbol = "ETHP") => new { symbol, side, price, amount };

    public static object Resting(string orderHash, string amount, int bookOrdinal = 0, string symbol = "ETHP") =>
        new { orderHash, symbol, side = 0, originalAmount = "8", amount, price = "2400", traderAddress = Us, strategyIdHash = Main, bookOrdinal };

    public static object Success(params object[] value) => new { success = true, value };
}
