using System.Text.Json.Serialization;

namespace VenueStreams;

/// <summary>A session changed its state, or the reason for it.</summary>
public sealed record Status : VenueEvent
{
    /// <summary>The session's name, which is the venue's unless the options give another.</summary>
    public required string Session { get; init; }

    /// <summary>The new state.</summary>
    public required SessionState State { get; init; }

    /// <summary>Why. For <see cref="SessionState.Faulted"/> it says what to change.</summary>
    public string? Reason { get; init; }

    /// <inheritdoc />
    [JsonIgnore]
    public override string TypeName => "status";
}

/// <summary>Where a session stands.</summary>
public enum SessionState
{
    /// <summary>Opening the first connection, logging in and subscribing.</summary>
    Connecting,

    /// <summary>Subscribed, and catching up over REST while live account messages wait.</summary>
    Syncing,

    /// <summary>Every subscription is acknowledged and the catch-up has finished.</summary>
    Live,

    /// <summary>The connection is lost, and is being opened again.</summary>
    Reconnecting,

    /// <summary>Events flow, but a subscription or the catch-up failed and is being retried.</summary>
    Degraded,

    /// <summary>Stopped, because retrying cannot help.</summary>
    Faulted,

    /// <summary>Stopped by the application.</summary>
    Closed,
}
