using System.Text;
using static System.FormattableString;

namespace VenueStreams.Tests.Support;

/// <summary>Small invented frames, for tests that are about the engine and not about a venue.</summary>
internal static class Frames
{
    public const string Key = "4f3c1a9be27d8806c5d1f0a47b93e2186ad5c07f31be94d2a8675c0e1f2b3d49";
    public const string Trader = "0x001111111111111111111111111111111111111abc";

    public static string JojoFill(long id) => Invariant(
        $$$"""{"event":"TRADE_UPDATE","trade":{"id":{{{id}}},"isBuyer":true,"marketId":"solusdc","price":"141.5","amount":"2","time":1790000000000,"status":"SETTLED"}}""");

    public static string Level(int side, decimal price, decimal amount) => Invariant($$"""{"symbol":"ETHP","side":{{side}},"amount":"{{amount}}","price":"{{price}}"}""");

    public static string Book(long ordinal, bool snapshot, params IEnumerable<string> levels) =>
        DerivaDex("ORDER_BOOK_L2", "symbol=ETHP|aggr=1", ordinal, snapshot, string.Join(',', levels));

    public static string DerivaDexFill(long ordinal) => DerivaDex("ORDER_UPDATE", "trader", ordinal, false, Invariant(
        $$$"""{"globalOrdinal":{{{ordinal}}},"reason":2,"amount":"1","price":"9","symbol":"ETHP","makerOrderIntent":{"side":0,"traderAddress":"{{{Trader}}}"}}"""));

    public static string DerivaDex(string feed, string key, long ordinal, bool snapshot, string rows) => Invariant(
        $$$"""{"ordinal":{{{ordinal}}},"feed":"{{{feed}}}","subscriptionKey":"{{{feed}}}|{{{key}}}","contents":{"messageType":"{{{(snapshot ? "PARTIAL" : "UPDATE")}}}","data":[{{{rows}}}]}}""");

    public static string DltDeposit(int number) => Invariant(
        $$"""{"channel":"balance-changes","code":"entry-{{number}}","customer_code":"ada","transaction_type":"deposit","currency":"USDC","total_amount":"1","status":"pending"}""");

    public static Task<List<VenueEvent>> ReplayAsync(string venue, params IEnumerable<string> frames) => ReplayAsync(venue, Encoding.UTF8.GetBytes(string.Join('\n', frames)));

    public static async Task<List<VenueEvent>> ReplayAsync(string venue, byte[] file) => await Venues.CreateReplay().ReadFramesAsync(new MemoryStream(file), venue).ToListAsync();

    /// <summary>The JSON form without what depends on the moment of reading.</summary>
    public static string Timeless(VenueEvent next) => EventJson.Serialize(next with { ReceivedAt = default });
}
