using System.IO.Hashing;
using System.Runtime.InteropServices;
using System.Text.Json.Serialization;

namespace VenueStreams;

/// <summary>The whole new value of one order, portfolio, balance, margin or position. It replaces the previous one.</summary>
public abstract record StateEvent : AccountEvent
{
    private protected StateEvent()
    {
    }

    /// <summary>Orders the events of one item, also between processes: larger is newer. Null when the venue offers no order.</summary>
    [JsonPropertyOrder(4)]
    public long? Revision { get; init; }

    internal abstract ItemId Id { get; }

    /// <summary>False once the item is only kept to recognise late updates.</summary>
    internal virtual bool IsActive => true;

    /// <summary>Equal for events that have the same values.</summary>
    internal virtual int Digest => 0;

    internal abstract bool HasSameValues(StateEvent other);

    /// <summary>True when the values alone show that this came before <paramref name="other"/>, whatever the revisions say.</summary>
    internal virtual bool Precedes(StateEvent other) => false;

    internal bool IsOlderThan(StateEvent other) =>
        Revision is { } mine && other.Revision is { } theirs && mine != theirs ? mine < theirs : Precedes(other);

    private protected string MakeKey(string values) =>
        FormattableString.Invariant($"{Venue}:{Account}:{TypeName}:{SubAccount}:{Id.Symbol}:{Id.Name}:{Revision}:{values}");
}

/// <summary>The symbol is part of an order's identity because a venue may reuse ids between markets.</summary>
internal readonly record struct ItemId(string? Account, string? SubAccount, string? Symbol, string? Name)
{
    // A string's own hash is built to resist attack, and on ids this long it would cost more than the rest of an update.
    public override int GetHashCode() => (int)XxHash3.HashToUInt64(MemoryMarshal.AsBytes(Name.AsSpan()), (long)XxHash3.HashToUInt64(MemoryMarshal.AsBytes(Account.AsSpan())));
}
