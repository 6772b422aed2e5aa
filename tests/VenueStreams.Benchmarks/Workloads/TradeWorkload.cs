namespace VenueStreams.Benchmarks;

/// <summary>SignalPlus TRADE pushes over twelve running portfolios. Each order takes about four fills.</summary>
internal sealed class TradeWorkload : Workload
{
    public const string Account = "20000731";

    private readonly decimal[] _filled = new decimal[12];
    private readonly long[] _orders = new long[12];

    public override VenueDefinition Venue => SignalPlusVenue.Definition;

    public override IEnumerable<string> Opening() => Enumerable.Range(0, _filled.Length).Select(leg => Push(
        "PORTFOLIO_ACTIVE",
        $$"""{"accountId":{{Account}},"portfolioId":"{{PortfolioOf(leg)}}","portfolioStatus":1,"legs":[{"legId":"{{LegOf(leg)}}","side":1,"placeQuantity":"900000","remainingQuantity":"900000"}]}"""));

    public override string Next()
    {
        var (leg, quantity, price) = (Random.Next(_filled.Length), Draw(1, 30, 1), Draw(100, 2500, 4));
        _filled[leg] += quantity;
        _orders[leg] = _orders[leg] == 0 || Random.Next(4) == 0 ? 288300000000000000 + Count : _orders[leg];
        Checksum += price + quantity;
        return Push("TRADE", $$"""
            {"accountId":{{Account}},"accountName":"options-desk","exchange":"DERIBIT","portfolioType":1,"portfolioId":"{{PortfolioOf(leg)}}","legId":"{{LegOf(leg)}}",
            "orderId":"{{_orders[leg]}}","instrument":"BTC-25JUN27-{{60 + leg}}000-C","instrumentType":"OPTION","side":{{1 + (leg % 2)}},"orderType":"LIMIT","orderPriceIn":"IV",
            "placeQuantity":"900000","filledQuantity":"{{_filled[leg]}}","filledAvgPrice":"{{Draw(100, 2500, 4)}}","remainingQuantity":"{{900000 - _filled[leg]}}",
            "quantity":"{{quantity}}","price":"{{price}}","fee":"{{quantity * 0.0003m}}","role":"{{(Random.Next(2) == 0 ? "MAKER" : "TAKER")}}",
            "indexPrice":"{{Draw(810000, 830000, 1)}}","markPrice":"{{Draw(10000, 250000, 6)}}","underlyingPrice":"{{Draw(8200000, 8400000, 2)}}","iv":"{{Draw(4000, 9000, 4)}}",
            "forCcy":"BTC","domCcy":"BTC","markCcy":"BTC","notionalCcy":"BTC","defaultPvCcy":"BTC","mode":2,"type":1,"priceCurrency":"BTC","priceIn":"IV","quantityIn":"BTC"}
            """.ReplaceLineEndings(""));
    }

    private static long PortfolioOf(int leg) => 144200000000000000 + leg;

    private static long LegOf(int leg) => 216300000000000000 + leg;

    private string Push(string type, string payload)
    {
        Count++;
        return $$$"""{"id":"{{{NextGuid()}}}","channel":"trade-news","data":{"type":"{{{type}}}","data":{{{payload}}},"timestamp":"{{{Milliseconds}}}"}}""";
    }
}
