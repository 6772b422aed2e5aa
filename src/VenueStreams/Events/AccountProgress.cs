namespace VenueStreams;

/// <summary>
/// How far an account's stream is complete. Every fill and movement that the venue stamped between the two times is
/// among the events that the reader has finished, or lies in an open gap.
/// </summary>
public sealed record AccountProgress
{
    /// <inheritdoc cref="VenueEvent.Venue" />
    public required string Venue { get; init; }

    /// <inheritdoc cref="AccountEvent.Account" />
    public string? Account { get; init; }

    /// <summary>Where the promise begins, by the venue's clock. Null until REST has proven anything.</summary>
    public DateTimeOffset? CompleteFrom { get; init; }

    /// <summary>
    /// Up to when it is proven, by the venue's clock. It trails the present by <c>HistoryOverlap</c>, and waits for a
    /// match or a movement that is pending. Until it has passed <see cref="CompleteFrom"/>, no time lies between the two.
    /// </summary>
    public DateTimeOffset? CompleteThrough { get; init; }
}
