using System.Text.Json.Serialization;

namespace VenueStreams;

/// <summary>The price at which the venue values positions.</summary>
public sealed record MarkPrice : VenueEvent
{
    /// <summary>The venue's name for the instrument.</summary>
    public required string Symbol { get; init; }

    /// <summary>The mark price.</summary>
    public required decimal Price { get; init; }

    /// <summary>The funding rate as a fraction. It can be negative.</summary>
    public decimal? FundingRate { get; init; }

    /// <summary>When the venue set the price.</summary>
    public DateTimeOffset? Time { get; init; }

    /// <summary>The venue's own typed message. It is not part of the JSON form.</summary>
    [JsonIgnore]
    public object? Message { get; init; }

    /// <inheritdoc />
    [JsonIgnore]
    public override string TypeName => "markPrice";
}
