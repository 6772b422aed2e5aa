using System.Diagnostics;

namespace VenueStreams.Benchmarks;

/// <summary>Counts the messages that reach the application, and sums the numbers in them.</summary>
internal abstract class Receiver : IAsyncDisposable
{
    private readonly ManualResetEventSlim _done = new(false, spinCount: 0);
    private int _expected;
    private int _count;

    public abstract string Name { get; }

    public decimal Checksum { get; private set; }

    public long FinishedAt { get; private set; }

    /// <summary>When each message arrived, in a latency round.</summary>
    public long[]? Arrivals { get; private set; }

    public abstract Task ConnectAsync(ServerProcess server);

    public void Expect(int count, bool timeEach)
    {
        (_expected, _count, Checksum, Arrivals) = (count, 0, 0, timeEach ? new long[count] : null);
        _done.Reset();
    }

    public void Wait()
    {
        if (_expected > 0 && !_done.Wait(TimeSpan.FromSeconds(20)))
        {
            throw new InvalidOperationException($"{Name} delivered {_count} of {_expected} messages.");
        }
    }

    public virtual ValueTask DisposeAsync()
    {
        _done.Dispose();
        return default;
    }

    protected void Deliver(decimal sum)
    {
        Arrivals?[_count] = Stopwatch.GetTimestamp();
        Checksum += sum;
        if (++_count == _expected)
        {
            FinishedAt = Stopwatch.GetTimestamp();
            _done.Set();
        }
    }
}
