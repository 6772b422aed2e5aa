namespace VenueStreams.Sessions;

/// <summary>Spaces out something that a venue can provoke again and again. The first time is at once; a quiet spell resets it.</summary>
internal sealed class Spacing(VenueOptions options)
{
    private TimeSpan _last;
    private TimeSpan _pause;

    public TimeSpan Next(TimeSpan now)
    {
        var soonAfterLast = _pause > TimeSpan.Zero && now < _last + (2 * _pause);
        _last = soonAfterLast && _last + _pause > now ? _last + _pause : now;
        _pause = soonAfterLast ? Alarm.Earlier(2 * _pause, options.MaximumRetryDelay) : options.RetryDelay;
        return _last;
    }
}
