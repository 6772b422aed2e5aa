using BenchmarkDotNet.Attributes;

namespace VenueStreams.Benchmarks;

[MemoryDiagnoser]
public class FrameBenchmarks
{
    private const int Count = 100_000;
    private Pipeline _pipeline = null!;

    public static IEnumerable<string> Cases => Workload.Cases;

    [ParamsSource(nameof(Cases))]
    public string Case { get; set; } = "";

    [GlobalSetup]
    public void Open() => _pipeline = new(Workload.Create(Case));

    [IterationSetup]
    public void Prepare() => _pipeline.Prepare(Count);

    [Benchmark(OperationsPerInvoke = Count)]
    public decimal FrameToReader() => _pipeline.Run();
}
