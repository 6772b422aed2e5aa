namespace VenueStreams.Testing;

/// <summary>Settings of a <see cref="DerivaDexSimulator"/>.</summary>
public sealed record DerivaDexSimulatorOptions : SimulatorOptions
{
    /// <summary>Whether a frame's <c>ordinal</c> counts per subscription, as in the venue's examples. Default false: per connection, as in its reference.</summary>
    public bool OrdinalPerSubscription { get; init; }

    /// <summary>Whether an acknowledgement uses up one of a connection's ordinals. Default false.</summary>
    public bool AcknowledgementsUseOrdinal { get; init; }

    /// <summary>Whether a second <c>SUBSCRIBE</c> to a feed replaces its filters. Default false: it adds to them.</summary>
    public bool SubscribeReplaces { get; init; }
}
