using System.Text.Json.Serialization;

namespace VenueStreams;

/// <summary>
/// Something may be missing. With no account, it concerns every account of the session. It always has a key, and stays
/// open until a <see cref="GapClosed"/> names that key.
/// </summary>
public sealed record Gap : AccountEvent
{
    /// <summary>
    /// What it means, and how it ends. Null for a gap from release 1.1 or earlier, or from an adapter that states none.
    /// </summary>
    public GapKind? Kind { get; init; }

    /// <summary>What may be missing.</summary>
    public required GapScope Scope { get; init; }

    /// <summary>Why.</summary>
    public required string Reason { get; init; }

    /// <summary>The start of the period concerned. Null when unknown.</summary>
    public DateTimeOffset? From { get; init; }

    /// <summary>The end of the period concerned. Null when it had not ended.</summary>
    public DateTimeOffset? To { get; init; }

    /// <summary>The only instrument concerned, when that is known.</summary>
    public string? Symbol { get; init; }

    /// <summary>The only portfolio concerned, when that is known.</summary>
    public string? PortfolioId { get; init; }

    /// <summary>The leg of that portfolio.</summary>
    public string? LegId { get; init; }

    /// <summary>The quantity that traded without a fill to explain it, when that is known.</summary>
    public decimal? Quantity { get; init; }

    /// <summary>Our side of that quantity, when that is known.</summary>
    public Side? Side { get; init; }

    /// <summary>
    /// What the leg filled from the start of watching up to <see cref="To"/>. Less your own fills up to that time, it is
    /// what your books lack, after any restart and with any number of writers.
    /// </summary>
    public decimal? Total { get; init; }

    /// <summary>The <see cref="AccountEvent.Key"/> of the fill or movement that has changed or been reversed.</summary>
    public string? FactKey { get; init; }

    /// <inheritdoc />
    [JsonIgnore]
    public override string TypeName => "gap";
}

/// <summary>What a <see cref="Gap"/> means.</summary>
public enum GapKind
{
    /// <summary>The client is still trying to read what it may have missed. It closes by itself, or becomes another kind.</summary>
    Unread,

    /// <summary>The venue cannot give or prove the period from <see cref="Gap.From"/> to <see cref="Gap.To"/>.</summary>
    Unavailable,

    /// <summary>A leg has filled <see cref="Gap.Quantity"/> more than this client delivered.</summary>
    Quantity,

    /// <summary>The venue has other figures for the fact <see cref="Gap.FactKey"/>, or no longer lists it.</summary>
    Changed,

    /// <summary>The venue says that the fact <see cref="Gap.FactKey"/> is void.</summary>
    Reversed,
}

/// <summary>What a <see cref="Gap"/> is about.</summary>
public enum GapScope
{
    /// <summary>Any account event.</summary>
    Account,

    /// <summary>Fills.</summary>
    Fills,

    /// <summary>Balance movements.</summary>
    Movements,
}
