using VenueStreams.Recovery;
using VenueStreams.Time;

namespace VenueStreams.Adapters;

// Which delivered facts a read has listed.
public sealed partial class History
{
    private const FactTraits Listed = FactTraits.Listed | FactTraits.ListedNow;

    private UnconfirmedFacts _unconfirmed;

    private FactRing Facts => _all.Store.Facts;

    /// <summary>
    /// Declares that the read in hand has the row of the fact with this key, though in a form that is not given to
    /// <see cref="EmitOnce"/>. Only a history of <see cref="HistoryKind.Times"/> needs it, since the others go by id.
    /// </summary>
    public void NoteListed(string key)
    {
        if (!IsLive && Facts.Find(HashOf(key)) is { } number)
        {
            Facts[number].Traits |= Listed;
        }
    }

    /// <summary>A read begins. Facts that the anchor has passed, or that a gap has answered for, are no longer asked about.</summary>
    internal void ForgetListings()
    {
        _unconfirmed.RemoveAll(fact => !IsAskedAbout(fact));
        _unconfirmed.All().ForEach(number => Facts[number].Traits &= ~FactTraits.ListedNow);
    }

    internal void OnListed(IReadOnlyList<ListedRow> rows)
    {
        NoteTime(rows[^1].Time);
        var positions = IsTimed ? [] : rows.Select(row => row.Id + Base).ToHashSet();
        _unconfirmed.RemoveAll(fact => !IsAskedAbout(fact));
        foreach (var number in _unconfirmed.All().Where(number => positions.Contains(Facts[number].Position)))
        {
            Facts[number].Traits |= Listed;
        }
    }

    /// <summary>The facts that the read should have listed, lowest first: the old ones, and those that an earlier read had.</summary>
    internal List<(long Number, long Position)> FindUnlisted(VenueTime oldBefore, long? lastListed) =>
    [
        .. from number in _unconfirmed.All()
           let fact = Facts[number]
           where !fact.Is(FactTraits.ListedNow) && IsAskedAbout(fact)
           where fact.Time + Rounding <= oldBefore || (fact.Is(FactTraits.Listed) && fact.Position - Base < lastListed)
           where !_all.Emitter.Gaps.IsOpen($"{_all.Store.Keys.Find(number, fact.Hash)}:reversed")
           orderby fact.Position
           select (number, fact.Position - Base),
    ];

    /// <summary>Without its key, as after a restart, only its time can be named.</summary>
    internal void ReportUnlisted(long number)
    {
        ref var fact = ref Facts[number];
        fact.Traits |= FactTraits.Reported;
        var key = _all.Store.Keys.Find(number, fact.Hash);
        var kind = key is null ? GapKind.Unavailable : GapKind.Changed;
        Report(new(kind, "the venue does not list a fact that has been delivered", fact.Time, fact.Time + Rounding)
        {
            FactKey = key,
            Name = FormattableString.Invariant($"unlisted:{fact.Hash:x32}"),
        });
    }

    private bool IsAskedAbout(in StoredFact fact)
    {
        var passed = IsTimed ? _record.Cursor : Base + (Anchor?.Id ?? -1);
        var lostUpTo = Anchor is { Id: null } ? Anchor.Time : null;
        return fact.Position > passed && !(fact.Time <= lostUpTo) && !fact.Is(FactTraits.Reported);
    }
}
