using System.Runtime.CompilerServices;
using VenueStreams.Adapters;
using VenueStreams.Json;

namespace VenueStreams.DerivaDex;

/// <summary>The exchange endpoints take the prefixed address; the stats endpoints take the plain one, and a strategy's name.</summary>
internal static class DerivaDexCalls
{
    private const string Exchange = "/exchange/api/v1/";
    private const string Stats = "/stats/api/v1/";
    private const int PageSize = 500;

    private static readonly JsonValueReader<HistoryPage<DerivaDexOrderUpdate>> ReadOrderUpdates = RestEnvelope<DerivaDexOrderUpdate>.ForArray(DerivaDexOrderUpdate.Shape);
    private static readonly JsonValueReader<HistoryPage<DerivaDexStrategyUpdate>> ReadStrategyUpdates = RestEnvelope<DerivaDexStrategyUpdate>.ForArray(DerivaDexStrategyUpdate.Shape);
    private static readonly JsonValueReader<HistoryPage<DerivaDexTraderUpdate>> ReadTraderUpdates = RestEnvelope<DerivaDexTraderUpdate>.ForArray(DerivaDexTraderUpdate.Shape);
    private static readonly JsonValueReader<HistoryPage<DerivaDexBookRow>> ReadBookRows = RestEnvelope<DerivaDexBookRow>.ForArray(DerivaDexBookRow.Shape);
    private static readonly JsonValueReader<HistoryPage<DerivaDexPosition>> ReadPositions = RestEnvelope<DerivaDexPosition>.ForArray(DerivaDexPosition.Shape);
    private static readonly JsonValueReader<HistoryPage<DerivaDexStrategy>> ReadStrategies = RestEnvelope<DerivaDexStrategy>.ForArray(DerivaDexStrategy.Shape);
    private static readonly JsonValueReader<HistoryPage<DerivaDexTrader>> ReadTrader = RestEnvelope<DerivaDexTrader>.ForObject(DerivaDexTrader.Shape);
    private static readonly JsonValueReader<HistoryPage<DerivaDexMarkPrice>> ReadMarkPrices = RestEnvelope<DerivaDexMarkPrice>.ForArray(DerivaDexMarkPrice.Shape);
    private static readonly JsonValueReader<HistoryPage<DerivaDexSymbol>> ReadSymbols = RestEnvelope<DerivaDexSymbol>.ForMember("symbols", DerivaDexSymbol.Shape);
    private static readonly JsonValueReader<HistoryPage<DerivaDexStrategyMetrics>> ReadMetrics =
        RestEnvelope<DerivaDexStrategyMetrics>.ForObject(DerivaDexStrategyMetrics.Shape);

    public static PagedEndpoint<DerivaDexOrderUpdate> OrderUpdates(string trader) =>
        Updates("order_updates", trader, ReadOrderUpdates, row => row.GlobalOrdinal, row => row.CreatedAt);

    public static PagedEndpoint<DerivaDexStrategyUpdate> StrategyUpdates(string trader) =>
        Updates("strategy_updates", trader, ReadStrategyUpdates, row => row.GlobalOrdinal, row => row.CreatedAt);

    public static PagedEndpoint<DerivaDexTraderUpdate> TraderUpdates(string trader) =>
        Updates("trader_updates", trader, ReadTraderUpdates, row => row.GlobalOrdinal, row => row.CreatedAt);

    public static RestCall<HistoryPage<DerivaDexBookRow>> OpenOrders(string trader) => new(Exchange + "order_book", ReadBookRows, ("trader", trader));

    public static RestCall<HistoryPage<DerivaDexBookRow>> Book(string symbol, decimal aggregation) =>
        new(Stats + "order_book_l2", ReadBookRows, ("symbol", Require(symbol).Trim()), ("priceAggregation", aggregation));

    public static RestCall<HistoryPage<DerivaDexStrategy>> Strategies(string trader, int? offset = null) =>
        new(Stats + "strategies", ReadStrategies, ("trader", Plain(trader)), ("offset", offset));

    public static RestCall<HistoryPage<DerivaDexStrategyMetrics>> StrategyMetrics(string trader, string strategyName) =>
        new(Stats + "strategy_metrics", ReadMetrics, ("trader", Plain(trader)), ("strategyId", Require(strategyName)));

    public static RestCall<HistoryPage<DerivaDexTrader>> Trader(string trader) => new(Stats + "trader", ReadTrader, ("trader", Plain(trader)));

    public static RestCall<HistoryPage<DerivaDexMarkPrice>> MarkPrice(string symbol) =>
        new(Exchange + "mark_prices", ReadMarkPrices, ("symbol", Require(symbol).Trim()), ("order", "desc"), ("limit", 1));

    public static RestCall<HistoryPage<DerivaDexSymbol>> Symbols() => new(Exchange + "exchange_info", ReadSymbols);

    /// <summary>Yields the call for each page until one brings nothing new: the largest page is not published, so a short one proves nothing.</summary>
    public static IEnumerable<RestCall<HistoryPage<DerivaDexPosition>>> Positions(string trader, string strategyName)
    {
        var symbols = new HashSet<string>();
        for (var known = -1; symbols.Count > known;)
        {
            known = symbols.Count;
            var call = new RestCall<HistoryPage<DerivaDexPosition>>(
                Stats + "positions", ReadPositions, ("trader", Plain(trader)), ("strategyId", Require(strategyName)), ("limit", PageSize), ("offset", known));
            yield return call;
            symbols.UnionWith(call.Result.Rows.Select(position => position.Symbol));
        }
    }

    /// <summary>A parameter that is left out means "all", so a blank one would answer another question.</summary>
    private static string Require(string value, [CallerArgumentExpression(nameof(value))] string name = "")
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(value, name);
        return value;
    }

    private static string Plain(string trader) => string.Concat("0x", trader.AsSpan(4));

    private static PagedEndpoint<TRow> Updates<TRow>(string name, string trader, JsonValueReader<HistoryPage<TRow>> read, Func<TRow, long> id, Func<TRow, DateTimeOffset?> time)
        where TRow : class => new()
        {
            From = bound => new(Exchange + name, read, ("trader", trader), ("order", "asc"), ("limit", PageSize), ("globalOrdinal", bound)),
            Latest = () => new(Exchange + name, read, ("trader", trader), ("order", "desc"), ("limit", PageSize)),
            Id = id,
            Time = time,
            IsAppendOnly = true,
        };
}
