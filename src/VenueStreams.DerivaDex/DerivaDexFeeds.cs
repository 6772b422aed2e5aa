using System.Text.Json;
using VenueStreams.Adapters;

namespace VenueStreams.DerivaDex;

internal sealed record MarketFilter(string Symbol, decimal? Aggregation = null);

/// <summary>The six feeds and their requests. A feed is one topic with all its filters, because UNSUBSCRIBE can name nothing narrower.</summary>
internal static class DerivaDexFeeds
{
    public const string BookL2 = "ORDER_BOOK_L2";
    public const string BookL3 = "ORDER_BOOK_L3";
    public const string MarkPrice = "MARK_PRICE";
    public const string Orders = "ORDER_UPDATE";
    public const string Strategies = "STRATEGY_UPDATE";
    public const string Traders = "TRADER_UPDATE";

    public static BookDepth? DepthOf(string? feed) => feed == BookL2 ? BookDepth.L2 : feed == BookL3 ? BookDepth.L3 : null;

    public static string FeedOf(BookDepth depth) => depth == BookDepth.L2 ? BookL2 : BookL3;

    public static Topic MarketTopic(string feed, IEnumerable<MarketFilter> filters)
    {
        var items = filters.Select(filter => filter.Aggregation is { } aggregation
            ? FormattableString.Invariant($$"""{"symbol":"{{JsonEncodedText.Encode(filter.Symbol)}}","aggregation":{{aggregation:G29}}}""")
            : $"\"{JsonEncodedText.Encode(filter.Symbol)}\"");
        return CreateTopic(feed, feed == BookL2 ? "orderBookL2Filters" : "symbols", items) with { CarriesAccountEvents = false, ExpectsTraffic = true };
    }

    public static IEnumerable<Topic> AccountTopics(IReadOnlyList<string> traders, IReadOnlyList<string> strategies)
    {
        var byTrader = traders.Select(trader => $$"""{"traderAddress":"{{trader}}"}""");
        var byStrategy = strategies.Count == 0
            ? byTrader
            : traders.SelectMany(trader => strategies.Select(strategy => $$"""{"traderAddress":"{{trader}}","strategyIdHash":"{{strategy}}"}"""));
        return traders.Count == 0
            ? []
            : [CreateTopic(Orders, "orderFilters", byStrategy), CreateTopic(Strategies, "strategyFilters", byStrategy), CreateTopic(Traders, "traderFilters", byTrader)];
    }

    private static Topic CreateTopic(string feed, string parameter, IEnumerable<string> items)
    {
        var list = string.Join(',', items);
        return new(
            feed,
            id => $$$"""{"action":"SUBSCRIBE","nonce":"{{{id}}}","feeds":[{"feed":"{{{feed}}}","params":{"{{{parameter}}}":[{{{list}}}]}}]}""",
            id => $$"""{"action":"UNSUBSCRIBE","nonce":"{{id}}","feeds":["{{feed}}"]}""");
    }
}
