namespace VenueStreams.VenueTests;

internal static class SignalPlusFrames
{
    public const string Account = "20000101";
    public const string PortfolioId = "150000000000000003";
    public const string LegId = "220000000000000005";
    public const string OrderId = "290000000000000007";
    public const string Instrument = "ETH-26MAR27-3000-C";
    public const string Root = "/tt/themis-broker/openapi/portfolios";
    public const long Pushed = 1_780_000_000_250;

    public static Task<Replayed> ReplayAsync(params object[] frames) => Replayed.ReadAsync("signalplus", Account, frames);

    public static object News(string type, object? data, long timestamp = Pushed) =>
        new { id = Guid.NewGuid(), channel = "trade-news", data = new { type, data, timestamp = $"{timestamp}" } };

    public static object Trade(object? changes = null, long timestamp = Pushed) => News("TRADE", Merge(
        new { accountId = 20000101, portfolioType = 1, mode = 2, type = 1, portfolioId = PortfolioId, legId = LegId, orderId = OrderId, instrument = Instrument, side = 2, placeQuantity = "6", filledQuantity = "2", filledAvgPrice = "0.07", remainingQuantity = "4", quantity = "2", price = "0.071", fee = "0.0006", role = "MAKER", iv = "0.82", priceIn = "IV", orderPriceIn = "IV", priceCurrency = "USDC", domCcy = "USD", defaultPvCcy = "ETH", quantityIn = "ETH" },
        changes), timestamp);

    public static object Leg(object? changes = null) => Merge(
        new { accountId = 20000101, portfolioId = PortfolioId, legId = LegId, instrument = Instrument, side = 2, type = 1, legStatus = 1, placeQuantity = "6", quantityIn = "ETH", placePrice = "0.8", placePriceIn = "IV", placePriceLabel = 3, placePriceOffset = "0.01", placeDynamicMs = 20000, remainingQuantity = "6" },
        changes);

    public static object FilledLeg(object? changes = null) =>
        Leg(Merge(new { filledQuantity = "6", filledAvgPrice = "0.072", remainingQuantity = "0", fee = "0.0018", feeCurrency = "ETH", pendingPrice = "0.09" }, changes));

    public static object PortfolioPush(string type, object? changes = null, long timestamp = Pushed) => News(type, Merge(
        new { uid = 77, accountId = 20000101, portfolioId = PortfolioId, submitTimestamp = $"{timestamp - 200}", portfolioStatus = 1, balanceTrade = true, parts = 3, eachLimitMs = 9000, totalMs = 27000, fees = Rows(), legs = Rows(Leg()) },
        changes), timestamp);

    public static object PortfolioFilled() => PortfolioPush(
        "PORTFOLIO_FILLED",
        new { portfolioStatus = 2, fees = Rows(new { fee = "0.0021", feeCurrency = "ETH" }), legs = Rows(Merge(FilledLeg(new { legStatus = 2 }), new { quantityIn = Absent, placePriceOffset = Absent, placeDynamicMs = Absent })) });

    public static object OrderRow(object? changes = null) => Merge(
        new { orderId = OrderId, portfolioId = PortfolioId, portfolioType = "BALANCE", legId = LegId, instrument = Instrument, side = 2, type = 1, orderStatus = 1, placeQuantity = 2, filledQuantity = 0.5, cancelledQuantity = 0, remainingQuantity = 1.5, legPlaceQuantity = 6, legFilledQuantity = 2.5, placePrice = 81.5, placePriceIn = "IV", pendingPrice = 0.07, priceLabel = 3, priceOffset = 0.01 },
        changes);

    public static object OpenOrders(string accountId, params object[] data) => new { channel = "order.change.any", accountId, data };

    public static object Success(object value) => new { succ = true, code = 0, message = "", value };

    public static object Page(params string[] ids) => Success(new { pageCount = 1, values = ids.Select(portfolioId => new { portfolioId }) });

    public static object Info(object? changes = null, object? legChanges = null, long timestamp = Pushed) => Success(Merge(
        new
        {
            uid = "77",
            accountId = Account,
            portfolioId = PortfolioId,
            submitTimestamp = $"{timestamp}",
            updateTimestamp = $"{timestamp}",
            portfolioStatus = 2,
            portfolioType = "BALANCE",
            balanceTrade = new { parts = 3, eachLimitMs = "9000", totalMs = "4100", fees = Rows(new { fee = "0.0021", defaultPvCcy = "ETH" }) },
            legs = Rows(Merge(
                new { legId = LegId, side = 2, instrument = Instrument, legStatus = 2, placeQuantity = "6", quantityIn = "ETH", placePriceOptions = PriceOptions, pendingPrice = Absent, filledAvgPrice = "0.072", filledQuantity = "6", remainingQuantity = "0", fee = "0.0018", defaultPvCcy = "ETH", domCcy = "USD", comboLegs = Rows() },
                legChanges)),
        },
        changes));

    public static object PriceOptions => new { priceType = "DYNAMIC", priceIn = "IV", price = "0.8", dynamicPriceStrategy = "MODEL", dynamicPriceOffset = "0.01", dynamicMs = "20000" };
}
