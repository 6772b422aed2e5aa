namespace VenueStreams.Benchmarks;

/// <summary>An endless, seeded stream of one kind of frame. Every frame is new, so that none can be dropped as a repeat.</summary>
internal abstract class Workload
{
    public static readonly string[] Cases = ["l2", "trade", "dlt", "jojoTrade", "jojoOrder", "jojoAccount"];

    /// <summary>The sum of the numbers that a reader must have taken from the frames so far.</summary>
    public decimal Checksum { get; protected set; }

    public abstract VenueDefinition Venue { get; }

    protected Random Random { get; } = new(7);

    protected long Count { get; set; }

    protected long Milliseconds => 1_790_000_000_000 + (Count * 7);

    public static Workload Create(string name) => name switch
    {
        "l2" => new BookWorkload(levels: 1000, byOrder: false, "ETHP", "BTCP", "SOLP"),
        "trade" => new TradeWorkload(),
        "dlt" => new DltWorkload(customers: 1000),
        "jojoTrade" => new JojoTradeWorkload(),
        "jojoOrder" => new JojoOrderWorkload(openOrders: 200),
        _ => new JojoAccountWorkload(),
    };

    /// <summary>What a venue would have sent before: snapshots, portfolios, open orders.</summary>
    public virtual IEnumerable<string> Opening() => [];

    public abstract string Next();

    protected decimal Draw(int least, int most, byte scale) => new(Random.Next(least, most), 0, 0, false, scale);

    protected Guid NextGuid()
    {
        Span<byte> bytes = stackalloc byte[16];
        Random.NextBytes(bytes);
        return new(bytes);
    }
}
