namespace VenueStreams.Benchmarks;

internal abstract class JojoWorkload : Workload
{
    // The key whose value is 2, and its address.
    public const string Key = "0000000000000000000000000000000000000000000000000000000000000002";
    protected const string Address = "0x2B5AD5c4795c026514f8317c7a215E218DcCD6cF";

    protected static readonly string[] Markets = ["btcusdc", "ethusdc", "solusdc"];

    public override VenueDefinition Venue => JojoVenue.Definition;
}

internal sealed class JojoTradeWorkload : JojoWorkload
{
    public override string Next()
    {
        var (price, amount) = (Draw(600000, 620000, 1), Draw(1, 900, 3));
        Checksum += price + amount;
        return $$"""
            {"event":"TRADE_UPDATE","trade":{"id":{{310000000000000 + ++Count}},"commission":"{{-price * amount * 0.0003m}}","isMaker":false,"isBuyer":{{(Random.Next(2) == 0 ? "true" : "false")}},
            "marketId":"{{Markets[Random.Next(3)]}}","price":"{{price}}","amount":"{{amount}}","quoteAmount":"{{price * amount}}","time":{{Milliseconds}},"status":"SETTLED",
            "timeInForce":"GTC","realizedPNL":"{{Draw(0, 90000, 3)}}","orderType":"LIMIT"},"index":{{Count * 5}},"timestamp":{{Milliseconds}}}
            """.ReplaceLineEndings("");
    }
}

/// <summary>Updates to random open orders. One in five is a cancel, whose place a new order then takes.</summary>
internal sealed class JojoOrderWorkload(int openOrders) : JojoWorkload
{
    private readonly long[] _ids = new long[openOrders];

    public override IEnumerable<string> Opening() => Enumerable.Range(0, openOrders).Select(Update);

    public override string Next() => Update(Random.Next(openOrders));

    private string Update(int place)
    {
        Count++;
        var (id, status) = _ids[place] == 0 ? (410000000000000 + Count, "NEW") : (_ids[place], Random.Next(5) == 0 ? "CANCELED" : "PARTIAL_FILLED");
        var (price, filled) = (60000 + (id % 2000), Draw(0, 999, 3));
        _ids[place] = status == "CANCELED" ? 0 : id;
        Checksum += price + filled;
        return $$"""
            {"event":"ORDER_UPDATE","order":{"id":{{id}},"account":"{{Address}}","marketId":"{{Markets[id % 3]}}","side":"BUY","price":"{{price}}","tif":"GTC","type":"LIMIT",
            "amount":"1","availableAmount":"{{1 - filled}}","filledAmount":"{{filled}}","canceledAmount":"0","pendingAmount":"0","expiredAmount":"0","failedAmount":"0",
            "json":{"perp":"0x{{id % 3:x40}}","signer":"{{Address}}","sender":"0x{{9:x40}}","paperAmount":"1000000000000000000","creditAmount":"-{{price}}000000","info":"0x{{id:x64}}"},
            "hash":"0x{{id * 31:x64}}","createdAt":1790000000000,"status":"{{status}}"},"index":{{Count * 5}},"timestamp":{{Milliseconds}}}
            """.ReplaceLineEndings("");
    }
}

/// <summary>Account updates with two markets and one position. The event's name comes after the balances, as on the venue's page.</summary>
internal sealed class JojoAccountWorkload : JojoWorkload
{
    public override string Next()
    {
        var (worth, size) = (Draw(400000000, 500000000, 5), Draw(1, 900, 3));
        Count++;
        Checksum += worth;
        return $$$"""
            {"balances":{"availableCreditAmounts":{"btcusdc":{"buy":"{{{worth * 20}}}","sell":"{{{worth * 21}}}"},"ethusdc":{"buy":"{{{worth * 10}}}","sell":"{{{worth * 10}}}"}},
            "availableMargin":"{{{worth - 900}}}","exposure":"{{{size * 61000}}}","frozenMargin":"0","isSafe":true,"leverage":"{{{Draw(100000, 9000000, 6)}}}","marginRate":"{{{Draw(100000, 900000, 6)}}}",
            "netValue":"{{{worth}}}","pendingWithdrawPrimaryCreditAmount":"0","pendingWithdrawSecondaryCreditAmount":"0","perpetualBalances":{"btcusdc":{"creditAmount":"{{{size * -60900}}}",
            "paperAmount":"{{{size}}}","serialNumber":4},"ethusdc":{"creditAmount":"0","paperAmount":"0","serialNumber":2}},"positionMargin":"900","primaryCreditAmount":"4400.125",
            "secondaryCreditAmount":"0"},"event":"ACCOUNT_UPDATE","positions":[{"marketId":"btcusdc","side":"LONG","status":"OPEN","size":"{{{size}}}","maxSize":"0.9",
            "unrealizedPnl":"{{{size * 100}}}","realizedPnl":"0","entryPrice":"60900","exitPrice":"0","closedAt":null,"sumOpen":"{{{size}}}","sumClose":"0",
            "liquidationPrice":"{{{Draw(500000000, 560000000, 4)}}}","lastUpdatedAt":{{{Milliseconds}}}}]}
            """.ReplaceLineEndings("");
    }
}
