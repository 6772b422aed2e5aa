namespace VenueStreams.Simulation;

/// <summary>How far the rules let a time be off, under the client's options.</summary>
/// <param name="Options">The client's.</param>
/// <param name="Pass">How long it may take to read every history once.</param>
internal sealed record Slacks(VenueOptions Options, TimeSpan Pass)
{
    /// <summary>The client knows the venue's clock to three seconds, and a stamp may be cut to whole ones.</summary>
    public static TimeSpan Clock { get; } = TimeSpan.FromSeconds(4);

    /// <summary>How far <c>completeThrough</c> may be behind the present while nothing is wrong.</summary>
    public TimeSpan Trail => Options.CatchUpInterval + Options.HistoryOverlap + Options.RestLag + Pass;

    /// <summary>A gap may close while facts of this age are still to come.</summary>
    public TimeSpan Unconfirmed => Options.HistoryOverlap + Options.RestLag + Clock;

    /// <summary>How long before its gap's end a leg's total may have been taken.</summary>
    public TimeSpan Total => Options.RestLag + TimeSpan.FromSeconds(3);
}
