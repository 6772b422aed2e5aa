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
        NoteTop(rows[^1].Id + Base, VenueTime.Of(rows[^1].Time));
        Witness = rows[^1];

        // REST's word on a row is later than a push that has waited for it.
        _waiting?.RemoveAll(push => push.Fact is Fill fill && rows.Any(row => row.Id == push.Position && row.Time + Rounding > fill.Time));
        var positions = IsTimed ? [] : rows.Select(row => row.Id + Base).ToHashSet();
        _unconfirmed.RemoveAll(fact => !IsAskedAbout(fact));

        // A row that has given one fact does not vouch for another with its id, such as the same trade on the other side.
        var numbers = _unconfirmed.All();
        var listedByKey = numbers.Select(number => Facts[number]).Where(fact => fact.Is(FactTraits.ListedNow));
        positions.ExceptWith(Kind == HistoryKind.AppendOnlyIds ? [] : listedByKey.Select(fact => fact.Position));
        foreach (var number in numbers.Where(number => positions.Contains(Facts[number].Position)))
        {
            Facts[number].Traits |= Listed;
        }
    }

    /// <summary>
    /// The facts that the read should have listed, lowest first. A young one may be listed late, unless an earlier read had
    /// it, or it stands in for the anchor.
    /// </summary>
    internal List<(long? Number, long Position)> FindUnlisted(VenueTime oldBefore, long? firstListed, long? lastListed)
    {
        var remembered =
            from number in _unconfirmed.All()
            let fact = Facts[number]
            where !fact.Is(FactTraits.ListedNow) && IsAskedAbout(fact)
            let isPassedOver = fact.Position - Base < lastListed && (fact.Is(FactTraits.Listed) || Anchor?.Id is null)
            where isPassedOver || fact.Time + Rounding <= oldBefore
            where !_all.Emitter.Gaps.IsOpen($"{_all.Store.Keys.Find(number, fact.Hash)}:reversed")
            select ((long?)number, Position: fact.Position - Base);

        // Of those that have left the ring, only the outermost are known. A range's sum answers for what lies between.
        var slack = IsTimed ? (long)Rounding.TotalMilliseconds : 0;
        var folded =
            from fact in _record.Outermost
            where IsAskedAbout(fact) && fact.Time + Rounding <= oldBefore
            where !(fact.Position - Base + slack >= firstListed && fact.Position - Base - slack <= lastListed)
            select ((long?)null, Position: fact.Position - Base);
        return [.. remembered.Concat(folded).OrderBy(fact => fact.Position)];
    }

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
        var passed = IsTimed || Anchor is { Id: null } ? _record.Cursor : Base + (Anchor?.Id ?? -1);
        var lostUpTo = Anchor is { Id: null } ? Anchor.Time : null;
        return fact.Position > passed && !(fact.Time <= lostUpTo) && !fact.Is(FactTraits.Reported);
    }
}
