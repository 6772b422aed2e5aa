using System.Text.Json.Serialization;

namespace VenueStreams;

/// <summary>A multi-leg execution that the venue works on your behalf.</summary>
public sealed record Portfolio : StateEvent
{
    /// <summary>The venue's id for the portfolio.</summary>
    public required string PortfolioId { get; init; }

    /// <summary>Where the portfolio stands.</summary>
    public required PortfolioStatus Status { get; init; }

    /// <summary>The venue's code, when <see cref="Status"/> is unknown.</summary>
    public string? VenueStatus { get; init; }

    /// <summary>The legs known so far.</summary>
    public required IReadOnlyList<PortfolioLeg> Legs { get; init; }

    /// <summary>The venue's fee total per currency. Empty means not reported yet. It need not equal the legs' fees; never add the two.</summary>
    public required IReadOnlyList<AssetAmount> Fees { get; init; }

    /// <summary>True once filled or cancelled.</summary>
    [JsonIgnore]
    public bool IsFinished => Status is PortfolioStatus.Filled or PortfolioStatus.Cancelled;

    /// <inheritdoc />
    [JsonIgnore]
    public override string TypeName => "portfolio";

    internal override ItemId Id => new(Account, null, null, PortfolioId);

    internal override bool IsActive => !IsFinished;

    private decimal Progress => Legs.Sum(leg => leg.FilledQuantity ?? 0);

    private int Stage => IsFinished ? 2 : Status == PortfolioStatus.Cancelling ? 1 : 0;

    internal override bool HasSameValues(StateEvent other) =>
        other is Portfolio portfolio && Status == portfolio.Status && Legs.SequenceEqual(portfolio.Legs) && Fees.SequenceEqual(portfolio.Fees);

    internal override bool Precedes(StateEvent other) =>
        other is Portfolio portfolio && (Stage != portfolio.Stage ? Stage < portfolio.Stage : Progress < portfolio.Progress);

    private protected override string DeriveKey() =>
        MakeKey(FormattableString.Invariant($"{Status}:{Legs.Count}:{KeyText.Of(Progress)}:{Time?.ToUnixTimeMilliseconds()}"));
}

/// <summary>Where a portfolio or one of its legs stands.</summary>
public enum PortfolioStatus
{
    /// <summary>Not reported, or a code we do not know.</summary>
    Unknown,

    /// <summary>Accepted, not yet running.</summary>
    Pending,

    /// <summary>Running.</summary>
    Active,

    /// <summary>A cancel was accepted. Fills may still come.</summary>
    Cancelling,

    /// <summary>Filled in full.</summary>
    Filled,

    /// <summary>Cancelled, perhaps after some fills.</summary>
    Cancelled,
}

/// <summary>An amount with its currency.</summary>
public sealed record AssetAmount(string Asset, decimal Amount);
