using System.Text.Json.Serialization;

namespace VenueStreams;

/// <summary>A message that has no shared form: a price hint, a profile update, an event we have never seen.</summary>
public sealed record VenueMessage : AccountEvent
{
    /// <summary>The venue's name for the message.</summary>
    public required string Name { get; init; }

    /// <summary>The frame as text, without secrets, when it has no typed <see cref="AccountEvent.Message"/>. Cut at 65,536 characters.</summary>
    public string? Text { get; init; }

    /// <inheritdoc />
    [JsonIgnore]
    public override string TypeName => "venueMessage";
}
