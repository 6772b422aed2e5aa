using System.Collections.Immutable;
using System.Text.Json.Serialization;

namespace VenueStreams;

/// <summary>A whole order book, or changes to one.</summary>
public sealed record Book : VenueEvent
{
    private bool _isCurrent;

    /// <summary>The venue's name for the instrument.</summary>
    public required string Symbol { get; init; }

    /// <summary>Price levels or single orders.</summary>
    public required BookDepth Depth { get; init; }

    /// <summary>The width of a price level. Each aggregation is a book of its own. Null for L3.</summary>
    public decimal? Aggregation { get; init; }

    /// <summary>True when this replaces the whole book. Otherwise each level is a new total, and quantity 0 removes it.</summary>
    public bool Snapshot { get; init; }

    /// <summary>False while the book has had no snapshot, has a hole, is crossed or has lost its connection.</summary>
    [JsonPropertyName("current")]
    public bool IsCurrent { get => _isCurrent; init => _isCurrent = value; }

    /// <summary>The buying side. Best price first in a snapshot.</summary>
    public required ImmutableArray<BookLevel> Bids { get; init; }

    /// <summary>The selling side. Best price first in a snapshot.</summary>
    public required ImmutableArray<BookLevel> Asks { get; init; }

    /// <inheritdoc />
    [JsonIgnore]
    public override string TypeName => "book";

    internal void Stamp(bool isCurrent) => _isCurrent = isCurrent;
}

/// <summary>A price level of an L2 book, or one order of an L3 book, which alone has an order id.</summary>
public readonly record struct BookLevel(decimal Price, decimal Quantity, string? OrderId = null);

/// <summary>How much detail a book has.</summary>
public enum BookDepth : byte
{
    /// <summary>One total per price.</summary>
    L2,

    /// <summary>Every resting order.</summary>
    L3,
}
