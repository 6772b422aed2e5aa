using BenchmarkDotNet.Attributes;

namespace VenueStreams.Benchmarks;

[MemoryDiagnoser]
public class BookBenchmarks
{
    private readonly StateBuilder _builder = new();
    private BookUpdates _updates = null!;

    [Params(1_000, 100_000)]
    public int Size { get; set; }

    [Params(BookDepth.L2, BookDepth.L3)]
    public BookDepth Depth { get; set; }

    [GlobalSetup]
    public void Open()
    {
        _updates = new(Size, Depth == BookDepth.L3);
        BookLevel[] Side(int step) => [.. Enumerable.Range(1, Size / 2).Select(place => new BookLevel(Size + (place * step), 1, Depth == BookDepth.L3 ? $"{place * step}" : null))];
        _builder.Apply(new Book { Venue = "venue", Symbol = "ETHP", Depth = Depth, Snapshot = true, Bids = [.. Side(-1)], Asks = [.. Side(1)] });
    }

    [Benchmark(OperationsPerInvoke = BookUpdates.Count)]
    public Quote Update() => _updates.Run();

    [Benchmark]
    public Quote? BestBidAndAsk() => _builder.State.FindQuote("venue", "ETHP", depth: Depth);
}
