namespace VenueStreams.VenueTests;

internal static class JojoFrames
{
    public const string Key = "0000000000000000000000000000000000000000000000000000000000000001";
    public const string Address = "0x7E5F4552091A69125d5DfCb7b8C2659029395Bdf";
    public const long Matched = 1_760_000_000_123;

    public static Task<Replayed> ReplayAsync(params object[] frames) => Replayed.ReadAsync("jojo", Address, frames);

    public static object TradeRow(object? changes = null) => Merge(
        new { id = 41, commission = "-0.62", isMaker = false, isBuyer = true, marketId = "ethusdc", price = "3100", amount = "0.4", quoteAmount = "1240", time = Matched, status = "SETTLED", timeInForce = "IOC", realizedPNL = "1.5", orderType = "LIMIT" },
        changes);

    public static object Trade(object? changes = null, long index = 500) =>
        new { @event = "TRADE_UPDATE", trade = TradeRow(changes), index, timestamp = Matched + 86_400_000 };

    public static object OrderRow(object? changes = null) => Merge(
        new { id = 310_000_000_000_007, marketId = "ethusdc", side = "BUY", price = "3100", tif = "GTC", type = "LIMIT", amount = "1", availableAmount = "1", filledAmount = "0", canceledAmount = "0", pendingAmount = "0", expiredAmount = "0", failedAmount = "0", createdAt = Matched, status = "NEW" },
        changes);

    public static object OrderUpdate(long index, object? changes = null) => new { @event = "ORDER_UPDATE", order = OrderRow(changes), index, timestamp = Matched };

    public static object PositionRow(object? changes = null) => Merge(
        new { marketId = "ethusdc", side = "LONG", status = "OPEN", size = "0.4", unrealizedPnl = "-3.2", realizedPnl = "0.7", entryPrice = "3101.55", closedAt = Absent, liquidationPrice = "1900" },
        changes);

    public static object Account(object? changes = null, params object[] positions) => new
    {
        @event = "ACCOUNT_UPDATE",
        balances = Merge(new { netValue = "796.8", primaryCreditAmount = "800", availableMargin = "700", positionMargin = "62", frozenMargin = "34.8", exposure = "1240", leverage = "1.55", isSafe = true }, changes),
        positions,
    };

    public static object Incomes(params object[] incomes) => new { @event = "INCOME_UPDATE", incomes };

    public static object Income(object? changes = null) => Merge(new { id = 9, type = "FUNDING_FEE", amount = "-0.31", time = Matched, marketId = "ethusdc" }, changes);
}
