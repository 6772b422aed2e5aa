namespace VenueStreams.VenueTests;

internal static class DltFrames
{
    public const string Customer = "7be0c4d2-11aa-4f3e-9c55-0d6e2f8a1b34";

    public static Task<Replayed> ReplayAsync(params object[] frames) => Replayed.ReadAsync("dlt", null, frames);

    public static string At(int second) => $"2026-09-14T08:30:{second:00}Z";

    /// <summary>A completed deposit that leaves <paramref name="balance"/>.</summary>
    public static object Entry(string code, decimal amount, decimal? balance, int second = 0, object? changes = null) => Merge(
        new { channel = "balance-changes", type = "update", code, customer_code = Customer, transaction_type = "deposit", currency = "USDC", total_amount = amount, status = "completed", balance, balance_as_of = balance is null ? null : At(second), timestamp = At(second) },
        changes);

    public static object Trade(string code, object? changes = null) => Merge(
        new { channel = "trades", type = "update", code, order_code = "o1", customer_code = Customer, symbol = "ETHUSDC_PERP", action = "Sell", role = "Maker", trade_type = "Regular", price = "3050.5", amount = "20", notional = "6101.00", fee = "1.22", fee_currency = "USD", realised_pnl = Absent, timestamp = At(0) },
        changes);

    public static object OrderUpdate(int second, object? changes = null) => Merge(
        new { channel = "orders", type = "update", code = "o1", customer_code = Customer, symbol = "ETHUSDC_PERP", action = "sell", order_type = "stop_limit", status = "open", amount = "50", filled_amount = "20", limit_price = "3050.5", timestamp = At(second) },
        changes);

    public static object Page(params object[] records) => new { records, response_metadata = new { has_next = false } };
}
