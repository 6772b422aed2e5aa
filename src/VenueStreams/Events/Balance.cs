using System.Text.Json.Serialization;

namespace VenueStreams;

/// <summary>The venue's own figure for one asset, never our sum of movements.</summary>
public sealed record Balance : StateEvent
{
    /// <summary>The currency, as the venue names it.</summary>
    public required string Asset { get; init; }

    /// <summary>The whole balance, without unrealised profit.</summary>
    public decimal? Total { get; init; }

    /// <summary>The part that is not locked.</summary>
    public decimal? Available { get; init; }

    /// <summary>The part held for withdrawals.</summary>
    public decimal? Locked { get; init; }

    /// <summary>False when the venue's messages leave open whether this is the latest figure. True by default.</summary>
    public bool Certain { get; init; } = true;

    /// <inheritdoc />
    [JsonIgnore]
    public override string TypeName => "balance";

    internal override ItemId Id => new(Account, SubAccount, null, Asset);

    internal override int Digest => Total.GetHashCode();

    internal override bool HasSameValues(StateEvent other) =>
        other is Balance balance && (Total, Available, Locked, Certain) == (balance.Total, balance.Available, balance.Locked, balance.Certain);

    private protected override string DeriveKey() => MakeKey($"{KeyText.Of(Total)}:{KeyText.Of(Available)}:{Certain}");
}
