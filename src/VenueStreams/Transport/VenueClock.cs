namespace VenueStreams.Transport;

/// <summary>The venue's clock, as our own plus an offset that its replies correct.</summary>
internal sealed class VenueClock(TimeProvider time)
{
    /// <summary>A Date header has whole seconds, and servers reuse one for up to a second.</summary>
    public static readonly TimeSpan DateHeaderResolution = TimeSpan.FromSeconds(2);

    private static readonly TimeSpan Tolerance = TimeSpan.FromMilliseconds(250);
    private long _offsetTicks;

    public TimeSpan Offset => TimeSpan.FromTicks(Volatile.Read(ref _offsetTicks));

    public DateTimeOffset Now => time.GetUtcNow() + Offset;

    public bool HasBeenCompared { get; private set; }

    /// <summary>Takes in a time from a reply that has just arrived. The offset changes only when the reply rules it out.</summary>
    public void Observe(DateTimeOffset venueTime, TimeSpan resolution, DateTimeOffset sentAt)
    {
        var least = venueTime - time.GetUtcNow() - Tolerance;
        var most = venueTime - sentAt + resolution + Tolerance;
        HasBeenCompared = true;
        if (Offset < least || Offset > most)
        {
            Volatile.Write(ref _offsetTicks, least <= TimeSpan.Zero && most >= TimeSpan.Zero ? 0 : (least + most).Ticks / 2);
        }
    }

    public string Describe() => !HasBeenCompared ? "the venue's clock could not be read, so check this machine's clock too"
        : Offset == TimeSpan.Zero ? "the clocks agree"
        : FormattableString.Invariant(
            $"the venue's clock is {Math.Abs(Offset.TotalSeconds):0.#} s {(Offset > TimeSpan.Zero ? "ahead of" : "behind")} this machine's, and signatures allow for that");
}
