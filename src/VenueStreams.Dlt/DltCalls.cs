using VenueStreams.Adapters;
using VenueStreams.Json;

namespace VenueStreams.Dlt;

internal static class DltCalls
{
    private const int PageSize = 100;

    private static readonly JsonValueReader<RecordsPage<DltBalanceChange>> ReadTransactions = RecordsPage<DltBalanceChange>.CreateReader(DltBalanceChange.Shape);
    private static readonly JsonValueReader<RecordsPage<DltOrder>> ReadOrders = RecordsPage<DltOrder>.CreateReader(DltOrder.Shape);
    private static readonly JsonShape<List<DltMargin>> SummaryShape = new JsonShape<List<DltMargin>>().Rows("records", DltMargin.Shape, (items, item) => items.Add(item)).Required();

    /// <summary>The bounds are Unix milliseconds. Whether they are inclusive is not published, so callers leave a margin.</summary>
    public static IEnumerable<RestCall<RecordsPage<DltBalanceChange>>> Transactions(string customer, long? start, long? end = null, bool newestFirst = false) =>
        Pages(PathOf(customer, "transactions"), ReadTransactions, ("start", start), ("end", end), ("sort", newestFirst ? "desc" : "asc"));

    public static IEnumerable<RestCall<RecordsPage<DltOrder>>> OpenOrders(string customer) => Pages(PathOf(customer, "orders"), ReadOrders, ("status", "open"));

    /// <summary>The wrapper is not published, so a bare array, a bare item and a page are all read.</summary>
    public static RestCall<IReadOnlyList<DltMargin>> AccountSummary(string customer) => new(
        PathOf(customer, "account-summary"),
        (ref json) => json.Text.TrimStart(" \t\r\n"u8) is [(byte)'[', ..] ? DltMargin.Shape.ReadRows(ref json)
            : json.Peek("total_equity"u8) is not null ? [DltMargin.Shape.Read(ref json)]
            : SummaryShape.Read(ref json));

    private static string PathOf(string customer, string resource) => $"/customers/{Uri.EscapeDataString(DltVenue.NormalizeAccount(customer))}/{resource}";

    /// <summary>Yields the call for each page, and needs its result before going on.</summary>
    private static IEnumerable<RestCall<RecordsPage<T>>> Pages<T>(string path, JsonValueReader<RecordsPage<T>> read, params (string Name, object? Value)[] query)
        where T : class, new()
    {
        (string Name, object? Value) next = ("after", null);
        for (long page = 1, rows = 0; ; page++)
        {
            var call = new RestCall<RecordsPage<T>>(path, read, [.. query, ("page_size", PageSize), next]);
            yield return call;
            var count = call.Result.Records.Count + call.Result.Unreadable;
            rows += count;
            if (!(call.Result.HasNext ?? (count > 0 && rows < call.Result.Total)))
            {
                yield break;
            }

            next = call.Result.HasNext is null ? ("page", page + 1) : ("after", call.Result.EndCursor);
        }
    }
}
