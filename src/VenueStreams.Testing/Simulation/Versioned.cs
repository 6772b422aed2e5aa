namespace VenueStreams.Testing;

/// <summary>An immutable value that remembers what it was for as far back as a lagging reply looks.</summary>
internal sealed class Versioned<T>(VenueClock clock, T initial)
{
    private Version _newest = new(initial, long.MinValue, null);

    public T Value
    {
        get => _newest.Value;
        set
        {
            if (_newest.Moment == clock.Moment)
            {
                _newest.Value = value;
                return;
            }

            _newest = new Version(value, clock.Moment, _newest);
            Find(clock.Moment - VenueClock.Lag).Older = null;
        }
    }

    public T At(long moment) => Find(moment).Value;

    private Version Find(long moment)
    {
        var version = _newest;
        while (version.Moment > moment && version.Older is not null)
        {
            version = version.Older;
        }

        return version;
    }

    private sealed class Version(T value, long moment, Version? older)
    {
        public T Value { get; set; } = value;

        public long Moment { get; } = moment;

        public Version? Older { get; set; } = older;
    }
}
