namespace VenueStreams.Benchmarks;

/// <summary>DerivaDEX book updates of two rows, anywhere in the book. A quarter of the rows remove a level, and as many add one.</summary>
internal sealed class BookWorkload(int levels, bool byOrder, params string[] symbols) : Workload
{
    public override VenueDefinition Venue => DerivaDexVenue.Definition;

    // A quarter of the places are empty at any time.
    private int Places => levels * 4 / 3;

    public override IEnumerable<string> Opening() => symbols.Select(symbol => Frame(
        symbol, "PARTIAL", string.Join(',', Enumerable.Range(0, 2 * Places).Where(index => index % 8 > 1).Select(index => Row(symbol, index % 2, index / 2, Draw(1, 9999, 2))))));

    public override string Next()
    {
        var symbol = symbols[Random.Next(symbols.Length)];
        return Frame(symbol, "UPDATE", $"{Change(symbol)},{Change(symbol)}");
    }

    private string Change(string symbol) => Row(symbol, Random.Next(2), Random.Next(Places), Random.Next(4) == 0 ? 0 : Draw(1, 9999, 2));

    private string Row(string symbol, int side, int place, decimal amount)
    {
        // Four orders share a price.
        var price = (Places * 0.1m) + 2000 + ((byOrder ? place / 4 : place) + 1) * (side == 0 ? -0.1m : 0.1m);
        var order = byOrder ? $"\"orderHash\":\"0x{side}{(ulong)place * 0x9E3779B97F4A7C15:x49}\",\"bookOrdinal\":{Count}," : "";
        Checksum += price + amount;
        return $$"""{{{order}}"symbol":"{{symbol}}","side":{{side}},"amount":"{{amount}}","price":"{{price}}"}""";
    }

    private string Frame(string symbol, string type, string rows)
    {
        var (feed, aggregation) = byOrder ? ("ORDER_BOOK_L3", "") : ("ORDER_BOOK_L2", "|aggr=0.1");
        return $$$"""{"sequence":{{{Count * 3}}},"ordinal":{{{Count++}}},"feed":"{{{feed}}}","subscriptionKey":"{{{feed}}}|symbol={{{symbol}}}{{{aggregation}}}","contents":{"messageType":"{{{type}}}","data":[{{{rows}}}]}}""";
    }
}
