using System.Collections.Concurrent;
using Microsoft.Extensions.Time.Testing;

namespace VenueStreams.Tests.Support;

/// <summary>A fake clock that tells which waits were asked of it, so that a test can advance it once a timer is set.</summary>
internal sealed class SteppedClock() : FakeTimeProvider(DateTimeOffset.UtcNow)
{
    public ConcurrentQueue<TimeSpan> Waits { get; } = [];

    public override ITimer CreateTimer(TimerCallback callback, object state, TimeSpan dueTime, TimeSpan period)
    {
        var timer = base.CreateTimer(callback, state, dueTime, period);
        Waits.Enqueue(dueTime);
        return timer;
    }

    /// <summary>Advances in steps until something has happened.</summary>
    public Task RunUntilAsync(TimeSpan step, Func<bool> condition) => Wait.UntilAsync(() =>
    {
        Advance(condition() ? TimeSpan.Zero : step);
        return condition();
    });
}
