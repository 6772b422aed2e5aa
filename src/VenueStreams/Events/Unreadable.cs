using System.Text.Json.Serialization;

namespace VenueStreams;

/// <summary>A frame, or one row of it, was not understood. The other rows still count.</summary>
public sealed record Unreadable : VenueEvent
{
    /// <summary>What is wrong, with the path of the field.</summary>
    public required string Reason { get; init; }

    /// <summary>The first few hundred characters of the frame or row, without secrets or control characters.</summary>
    public required string Excerpt { get; init; }

    /// <inheritdoc />
    [JsonIgnore]
    public override string TypeName => "unreadable";
}
