using VenueStreams.Diagnostics;
using VenueStreams.Time;

namespace VenueStreams.Adapters;

// Which facts are news. One that the store remembers is a repeat. One that it does not is news, unless it lies where
// facts have been forgotten. There it is left out, and either REST's sum or a gap answers for it.
public sealed partial class History
{
    // Later pushes are left to REST.
    private const int MostWaitingPushes = 10_000;

    private static readonly UInt128 HashOfNoKey = StoredFact.HashOf("");

    private (VenueTime From, VenueTime To)? _doubted;
    private List<WaitingPush>? _waiting;
    private Moment _waitingSince;

    internal bool HasWaitingPushes => _waiting is not null;

    private bool IsLive => _all.Emitter.Arrival.Origin == Origin.Live;

    /// <summary>
    /// Emits a fact unless its key has been seen. A fact from REST is also dropped when <see cref="WasRead"/> says so,
    /// unless <paramref name="awaited"/>: an old row that was pending, and is being read again for its outcome.
    /// A push that <see cref="ShowsNewIds"/> waits for the next read, and so do those behind it.
    /// </summary>
    /// <returns>
    /// True when it was emitted. Also for one that an earlier run emitted after the application had left an event
    /// unfinished, since the marks do not count it yet.
    /// </returns>
    /// <exception cref="ArgumentException">The fact has no key.</exception>
    public bool EmitOnce(AccountEvent fact, long position, bool awaited = false)
    {
        ArgumentNullException.ThrowIfNull(fact);
        var mustWait = _waiting is null ? (!awaited || fact is Gap) && ShowsNewIds(fact, position) : IsLive;
        if (!mustWait)
        {
            return EmitIfNew(fact, position, awaited, IsLive);
        }

        Hold(new(fact, position));
        return false;
    }

    /// <summary>
    /// True for a pushed row whose id may be of a new beginning, as for <see cref="ShowsNewIds"/>. Take no state from it,
    /// since its revision would be too low. The next read gives it again. Ask after <see cref="EmitOnce"/>, if it has a fact.
    /// </summary>
    public bool Defers(long position, DateTimeOffset? time)
    {
        if (ReusesId(position, time))
        {
            BeginWaiting();
        }

        return _waiting is not null && IsLive;
    }

    /// <summary>
    /// True for a pushed fact that is the latest of all, and yet has an id that is not. The venue's ids may have started
    /// again, and then what <see cref="HasSeen"/> says of its id is about another row. Only REST decides that.
    /// </summary>
    public bool ShowsNewIds(AccountEvent fact, long position)
    {
        ArgumentNullException.ThrowIfNull(fact);
        var time = fact.Time ?? (fact as Gap)?.From;
        if (!ReusesId(position, time))
        {
            return false;
        }

        // REST may have given this very fact in whole seconds.
        return Facts.Find(HashOf(fact.Key ?? "")) is not { } known
            || VenueTime.Of(time) >= Facts[known].Time + Rounding
            || Facts[known].Figures.DifferFrom(Figures.Of(fact));
    }

    /// <summary>True when a fact with this key has been seen recently.</summary>
    public bool HasSeen(string key)
    {
        var hash = HashOf(key);
        return _all.Store.Facts.Find(hash) is not null || _record.Edges.Holds(hash) || _all.Store.Uncounted.Contains(hash);
    }

    /// <summary>True when a fact has been seen with this key, and is not known to have had this one's price, quantity and amount.</summary>
    public bool HasSeenOther(string key, AccountEvent fact) => Facts.Find(HashOf(key)) is { } known
        ? Facts[known].Figures == default || Facts[known].Figures.DifferFrom(Figures.Of(fact) with { Details = 0 })
        : _record.Edges.Holds(HashOf(key));

    /// <summary>True when facts at this position have been forgotten, so that <see cref="HasSeen"/> may be wrong to say no.</summary>
    public bool HasForgotten(long position) =>
        position + Base <= _record.ForgottenUpTo || _record.FindRange(position + Base) is not null;

    /// <summary>
    /// True for a REST row that is behind the cursor, or that the first pass finds to be older than the start.
    /// False for live rows.
    /// </summary>
    public bool WasRead(long position, DateTimeOffset? time) =>
        !IsLive && (IsBehindCursor(position) || PrecedesReset(time) || IsOld(time));

    /// <summary>True for the time of a row from before the venue's ids last started again. The gap of that reset covers it.</summary>
    public bool PrecedesReset(DateTimeOffset? time) => Era?.BeganAfter(time) == true;

    /// <summary>A proven read has settled which ids are in use, if it has reached the first push or cannot lag behind it.</summary>
    internal void ReleasePushes(Moment settledBefore)
    {
        if (_waiting is { } waiting && (_waitingSince <= settledBefore || waiting.FirstOrDefault()?.Fact.Time <= LatestTime?.Value))
        {
            _waiting = null;

            // An outcome that was awaited when it came may have been read since.
            waiting.ForEach(push => EmitIfNew(push.Fact, push.Position, awaited: push.Fact is Gap, isPushed: true));
        }
        else if (_waiting is not null)
        {
            _all.CatchUp.Recheck(Account, concernsLoss: true);
        }
    }

    /// <summary>Notes the time of a fact, or of a row that is none.</summary>
    internal void NoteTime(DateTimeOffset? time)
    {
        if (VenueTime.Of(time) is { } stamp && IsLatest(stamp) && ShownTime.IsPlausible(stamp, Now))
        {
            _record.LatestTime = stamp;
        }
    }

    /// <summary>Takes note of a fact that an earlier run delivered.</summary>
    internal void Restore(in DeliveredFact fact)
    {
        NotePosition(fact.Position);
        NoteTop(fact.Position, fact.Time);

        // A checkpoint of version 1 does not say which facts are final, and one of version 2 not when each was.
        if (fact is { IsFinal: true, Figures.Amounts: not 0 } && Facts.Find(fact.Hash) is { } number)
        {
            Facts[number].Time = fact.Time ?? _record.LatestTime ?? Now.Venue;
            _unconfirmed.Add(number);
        }
    }

    private static FactTraits TraitsOf(AccountEvent fact) => fact switch
    {
        Fill or Movement { Status: MovementStatus.Completed } => FactTraits.Final,
        Gap => FactTraits.Notice,
        _ => FactTraits.None,
    };

    private bool ReusesId(long position, DateTimeOffset? time) =>
        IsPaged && position + Base <= Math.Max(_highest, _record.Cursor) && IsLive && IsListed
        && Credible(time)?.UnixMilliseconds > LatestTime?.UnixMilliseconds;

    private List<WaitingPush> BeginWaiting()
    {
        if (_waiting is null)
        {
            _waiting = [];
            _waitingSince = Now.Moment;
            _all.CatchUp.SuspectLoss(Account, "a used id was pushed with a later time");
        }

        return _waiting;
    }

    private void Hold(WaitingPush push)
    {
        var waiting = BeginWaiting();
        if (push.Fact is PendingFill { Status: SettlementStatus.Failed } failure)
        {
            // The reader has not seen a waiting fill, and would not know to report its reversal.
            waiting.RemoveAll(earlier => earlier.Position == push.Position && (earlier.Fact as Fill)?.Side == failure.Side);
        }

        if (waiting.Count < MostWaitingPushes)
        {
            waiting.Add(push);
        }
    }

    private bool EmitIfNew(AccountEvent fact, long position, bool awaited, bool isPushed)
    {
        if (PrecedesReset(fact.Time))
        {
            return false;
        }

        var candidate = ToStored(fact, position);
        if (Facts.Find(candidate.Hash) is { } known)
        {
            return EmitKnown(fact, candidate, known, isPushed);
        }

        if (_record.Edges.Holds(candidate.Hash))
        {
            Telemetry.Duplicates.Add(1, Telemetry.Venue(_all.Emitter.Venue));
            return false;
        }

        candidate.Traits |= (isPushed ? FactTraits.None : Listed) | (awaited ? FactTraits.Awaited : FactTraits.None);
        var isDelivered = _all.Store.Uncounted.Contains(candidate.Hash);
        if (!awaited && !isDelivered && !(isPushed ? IsNewOnSocket(fact, candidate) : !IsBehindCursor(position) && IsNewOverRest(fact, candidate)))
        {
            return false;
        }

        if (!isDelivered)
        {
            Emit(fact);
        }

        var number = Remember(candidate, fact.Time);
        _record.Edges.Note(candidate.Stretch, candidate.Position);
        if (candidate.Is(FactTraits.Final))
        {
            _unconfirmed.Add(number);
        }

        return !isDelivered || (IsListed && _all.Store.Uncounted.TryCount(candidate.Hash));
    }

    private StoredFact ToStored(AccountEvent fact, long position)
    {
        var keys = _all.Store.Keys;
        var hash = Era is null && fact.UnreadKey is { } source ? keys.Keep(Facts.End, source) : keys.Keep(Facts.End, KeyOf(fact.Key));
        if (hash == HashOfNoKey)
        {
            throw new ArgumentException("A fact needs a key.", nameof(fact));
        }

        return new()
        {
            Hash = hash,
            Position = position + Base,
            History = _record.Number,
            Figures = Figures.Of(fact),
            Time = VenueTime.Of(fact.Time) ?? Now.Venue,
            Stretch = _all.Stretch,
            Traits = TraitsOf(fact),
        };
    }

    private string? KeyOf(string? key) => Era is null || string.IsNullOrEmpty(key) ? key : key + Era.KeySuffix;

    private UInt128 HashOf(string key) => StoredFact.HashOf(KeyOf(key));

    private bool IsBehindCursor(long position) => position + Base <= _record.Cursor;

    private bool IsOld(DateTimeOffset? time) =>
        IsFirstPass && (_all.IsBeforeStart(Account, time) || VenueTime.Of(time) <= BeginsAfter);

    /// <summary>Stored times have whole milliseconds.</summary>
    private bool IsLatest(VenueTime stamp) =>
        _record.LatestTime is not { } latest || stamp.UnixMilliseconds > latest.UnixMilliseconds;

    private bool IsLaterThanAll(DateTimeOffset? time, TimeSpan by) =>
        VenueTime.Of(time) is { } stamp && stamp - by > _record.LatestTime && ShownTime.IsPlausible(stamp, Now);

    private bool EmitKnown(AccountEvent fact, in StoredFact candidate, long number, bool isPushed)
    {
        ref var known = ref Facts[number];
        if (isPushed && known.Is(FactTraits.Old))
        {
            // REST made it look older than the start, but the socket pushes only what is new.
            known.Traits &= ~FactTraits.Old;
            known.Figures = candidate.Figures;
            NoteTime(fact.Time);
            Emit(fact);
            return true;
        }

        // Socket and REST may stamp a row differently, but REST must keep to its own stamp.
        var isListedById = !isPushed && !IsTimed && known.Is(FactTraits.Final) && fact.Time is not null;
        known.Time = isListedById && !known.Is(FactTraits.Listed) ? candidate.Time : known.Time;
        known.Traits |= isPushed ? FactTraits.None : Listed;
        Telemetry.Duplicates.Add(1, Telemetry.Venue(_all.Emitter.Venue));
        var isMuchLater = (isListedById && candidate.Time >= known.Time + Rounding)
            || (IsLaterThanAll(fact.Time, by: _all.Settings.HistoryOverlap) && (!IsTimed || candidate.Position > known.Position));
        var hasOtherFigures = fact is not PendingFill && known.Figures.DifferFrom(candidate.Figures);
        if ((isMuchLater || hasOtherFigures) && !known.Is(FactTraits.Old | FactTraits.Reported | FactTraits.Notice))
        {
            known.Traits |= FactTraits.Reported;
            var from = known.Time == VenueTime.LongAgo ? candidate.Time : VenueTime.Earlier(known.Time, candidate.Time);
            var to = VenueTime.Later(known.Time, candidate.Time) + Rounding;
            const string Reason = "a fact came again with other figures or a much later time, and was left out. It may be a second one";

            // Without figures, it may be a row that was never delivered.
            var factKey = known.Figures == default || fact is PendingFill ? null : KeyOf(fact.Key);
            Report(new(factKey is null ? GapKind.Unavailable : GapKind.Changed, Reason, from, to) { FactKey = factKey });
        }

        return false;
    }

    private bool IsNewOverRest(AccountEvent fact, StoredFact candidate)
    {
        if (_record.FindRange(candidate.Position) is { } range)
        {
            range.Sum -= candidate.Is(FactTraits.Final) ? (ulong)candidate.Hash : 0;
            candidate.Traits |= FactTraits.ReadBack;
        }
        else if (IsOld(fact.Time))
        {
            // Later reads take in the overlap again, and must know that this row is not news.
            candidate.Traits |= FactTraits.Old;
            candidate.Figures = default;
        }
        else
        {
            return true;
        }

        Remember(candidate, fact.Time);
        return false;
    }

    private bool IsNewOnSocket(AccountEvent fact, in StoredFact candidate)
    {
        var range = _record.FindRange(candidate.Position);
        var mayBeForgotten = range is null ? candidate.Position <= _record.ForgottenUpTo : !range.IsWoundBack;

        // The latest time is folded only when a flood of facts shares it, and then more of them are to be expected.
        var sharesLatestTime = IsTimed && range is not null && candidate.Position == _highest;

        // Where REST decides on resets, a used id with a later time has waited for it, and has turned out to be none.
        var mayBeOfNewIds = !(IsPaged && IsListed) && IsLaterThanAll(fact.Time, by: TimeSpan.Zero);
        if (!mayBeForgotten || sharesLatestTime || mayBeOfNewIds)
        {
            return true;
        }

        Telemetry.Duplicates.Add(1, Telemetry.Venue(_all.Emitter.Venue));
        if (!RestAnswersFor(candidate.Position))
        {
            Doubt(fact, "the socket gave a fact too old to be told from a repeat, and it was left out");
        }

        return false;
    }

    /// <summary>
    /// Beyond the cursor, a range's sum will show whether the fact was new. Behind it, REST has given the fact already,
    /// unless its row came late. That cannot be where rows are only appended, and is unlikely when we read the socket late.
    /// </summary>
    private bool RestAnswersFor(long position)
    {
        var socketIsBehind = _all.Emitter.Arrival.DrainedAt + _all.Settings.RestLag < Now.Moment;
        return IsListed && (position > _record.Cursor || Kind == HistoryKind.AppendOnlyIds || socketIsBehind);
    }

    /// <summary>A venue that repeats its recent past gives many such facts, oldest first, and one gap covers them all.</summary>
    private void Doubt(AccountEvent fact, string reason)
    {
        var stamp = VenueTime.Of(fact.Time) ?? _all.CatchUp.Start.EarliestStamp(Account);
        if (stamp >= _doubted?.From && stamp <= _doubted?.To)
        {
            return;
        }

        var latest = (_record.LatestTime ?? Now.Venue) + TimeSpan.FromMilliseconds(1);
        _doubted = (stamp, VenueTime.Later(stamp, latest));
        Report(new(GapKind.Unavailable, reason, _doubted.Value.From, _doubted.Value.To));
    }

    private void Emit(AccountEvent fact) => _all.Emitter.Emit(fact switch
    {
        _ when Era is null => fact,
        Gap gap => gap with { Key = KeyOf(gap.Key), FactKey = KeyOf(gap.FactKey) },
        _ => fact with { Key = KeyOf(fact.Key) },
    });

    private long Remember(in StoredFact fact, DateTimeOffset? time)
    {
        var number = Facts.Add(fact);
        _all.Emitter.Outlet.Add(Note.OfFact(number));
        NoteTime(time);
        var isFromTheFuture = IsTimed && VenueTime.Of(time) is { } stamp && !ShownTime.IsPlausible(stamp, Now);
        if (!fact.Is(FactTraits.Notice) && !isFromTheFuture)
        {
            NotePosition(fact.Position);
            NoteTop(fact.Position, VenueTime.Of(time));
        }

        return number;
    }

    private void NotePosition(long position)
    {
        if (!IsListed && _highest <= _record.Cursor && position > _record.Cursor)
        {
            _all.OnUnlistedFact(this);
        }

        _highest = Math.Max(_highest, position);
    }

    private sealed record WaitingPush(AccountEvent Fact, long Position);
}
