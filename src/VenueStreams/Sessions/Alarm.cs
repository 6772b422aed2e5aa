namespace VenueStreams.Sessions;

/// <summary>Lets one loop sleep until a moment or until it is woken. Moments are measured from its creation, on a clock that never jumps.</summary>
internal sealed class Alarm(TimeProvider time)
{
    public static readonly TimeSpan Never = TimeSpan.MaxValue;

    private readonly long _start = time.GetTimestamp();
    private volatile TaskCompletionSource _woken = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public TimeSpan Now => time.GetElapsedTime(_start);

    public static TimeSpan Earlier(TimeSpan first, TimeSpan second) => first < second ? first : second;

    public void Wake() => _woken.TrySetResult();

    /// <summary>A wake that came since the last sleep ends this one at once. The caller must look at its state again afterwards.</summary>
    public async Task SleepUntilAsync(TimeSpan moment, CancellationToken cancellationToken)
    {
        // Timers count whole milliseconds, and waking early would spin.
        var wait = moment == Never ? Timeout.InfiniteTimeSpan : TimeSpan.FromMilliseconds(Math.Max(0, Math.Ceiling((moment - Now).TotalMilliseconds)));
        await _woken.Task.WaitAsync(wait, time, cancellationToken).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        cancellationToken.ThrowIfCancellationRequested();
        if (_woken.Task.IsCompleted)
        {
            _woken = new(TaskCreationOptions.RunContinuationsAsynchronously);
        }
    }
}
