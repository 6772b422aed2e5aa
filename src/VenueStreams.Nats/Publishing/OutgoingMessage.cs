using System.Security.Cryptography;
using System.Text;

namespace VenueStreams.Nats;

/// <summary>An event on its way into the stream. Its id stays the same through every retry, unless another fact has it.</summary>
internal sealed class OutgoingMessage(AccountEvent accountEvent, bool mayRepeatKey = false)
{
    /// <summary>The names of the headers and their framing, in bytes.</summary>
    private const int HeaderRoom = 64;

    private bool _mayClash = FactIdentity.MayShareKey(accountEvent);

    public AccountEvent Event => accountEvent;

    public string Id { get; private set; } = IdOf(accountEvent, mayRepeatKey);

    /// <summary>Made when first needed, so that the server works on one message while the next is written.</summary>
    public byte[] Body => field ??=
        EventJson.SerializeToUtf8(accountEvent is GapClosed closed ? GapClosedForm.Wrap(closed) : accountEvent);

    public bool IsStored { get; private set; }

    /// <summary>Its sequence, when the server took it as a new message.</summary>
    public ulong? AddedAt { get; private set; }

    /// <summary>The sequence of the message that the server took this for a copy of, until that has been checked.</summary>
    public ulong? Namesake { get; private set; }

    /// <summary>True for the gap that stands in for an event that was too large.</summary>
    public bool IsStandIn { get; private init; }

    public int SizeAfter(OutgoingMessage? previous) =>
        HeaderRoom + Id.Length + (previous?.Id.Length ?? 0) + Body.Length;

    public void Take(Acknowledgement acknowledgement)
    {
        AddedAt = acknowledgement.IsCopy ? null : acknowledgement.Sequence;
        Namesake = acknowledgement.IsCopy && _mayClash ? acknowledgement.Sequence : null;
        IsStored = Namesake is null;
    }

    /// <summary>Ends the check of <see cref="Namesake"/>. A new id has whole seconds, since REST may give no more.</summary>
    public void Settle(bool isCopy)
    {
        Namesake = null;
        IsStored = isCopy;
        if (!isCopy)
        {
            Id = Names.MessageId(FormattableString.Invariant($"{accountEvent.Key}@{accountEvent.Time?.ToUnixTimeSeconds()}"));
            _mayClash = false;
        }
    }

    /// <summary>Its key follows from the event's, so that two publishers give one gap.</summary>
    public OutgoingMessage ToGap(string limit)
    {
        var digest = Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(Id)), 0, 16);
        var time = accountEvent.Time ?? accountEvent.ReceivedAt;
        var gap = new Gap
        {
            Venue = accountEvent.Venue,
            Account = accountEvent.Account,
            Key = $"{accountEvent.Venue}:gap:too-large:{digest}",
            ReceivedAt = accountEvent.ReceivedAt,
            Kind = GapKind.Unavailable,
            Scope = GapScope.Account,
            From = time,
            To = time,
            Reason = FormattableString.Invariant(
                $"One {accountEvent.TypeName} event of {Body.Length} bytes was too large for NATS. Raise {limit}."),
        };
        return new(gap) { IsStandIn = true };
    }

    private static string IdOf(AccountEvent accountEvent, bool mayRepeatKey)
    {
        if (accountEvent.Key is not { Length: > 0 } key)
        {
            // Without an id, a retry after a lost acknowledgement would store it twice.
            return Guid.NewGuid().ToString("N");
        }

        // A gap with no end can open and close again under its key. An unread one may do so with the same times.
        return Names.MessageId(accountEvent switch
        {
            Gap { Kind: GapKind.Unread } or GapClosed => $"{key}@{Guid.NewGuid():N}",
            _ when mayRepeatKey || accountEvent is Gap { To: null } =>
                FormattableString.Invariant($"{key}@{accountEvent.ReceivedAt.UtcTicks}"),
            _ => key,
        });
    }
}
