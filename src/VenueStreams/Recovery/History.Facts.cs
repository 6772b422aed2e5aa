using VenueStreams.Diagnostics;
using VenueStreams.Time;

namespace VenueStreams.Adapters;

// Which facts are news. One that the store remembers is a repeat. One that it does not is news, unless it lies where
// facts have been forgotten. There it is left out, and either REST's sum or a gap answers for it.
public sealed partial class History
{
    private static readonly UInt128 HashOfNoKey = StoredFact.HashOf("");

    private (VenueTime From, VenueTime To)? _doubted;

    /// <summary>The position of the latest fact that the socket gave.</summary>
    internal long? LatestLive { get; private set; }

    /// <summary>The highest revision of a known row that REST must go on listing, from this run or an earlier one.</summary>
    internal long HighestFinal { get; private set; } = HistoryRecord.Nowhere;

    private bool IsLive => _all.Emitter.Arrival.Origin == Origin.Live;

    /// <summary>
    /// Emits a fact unless its key has been seen. A fact from REST is also dropped when <see cref="WasRead"/> says so,
    /// unless <paramref name="awaited"/>: an old row that was pending, and is being read again for its outcome.
    /// </summary>
    /// <returns>True when it was emitted.</returns>
    /// <exception cref="ArgumentException">The fact has no key.</exception>
    public bool EmitOnce(AccountEvent fact, long position, bool awaited = false)
    {
        ArgumentNullException.ThrowIfNull(fact);
        if ((!IsLive && !awaited && IsBehindCursor(position)) || PrecedesReset(fact.Time) || HasOldId(fact, position))
        {
            return false;
        }

        var candidate = ToStored(fact, position);
        var known = _all.Store.Facts.Find(candidate.Hash);
        if (!awaited && ShowsNewIds(fact, candidate, known))
        {
            StartAgain(position, VenueTime.Of(fact.Time!.Value));
            _all.CatchUp.SuspectLoss(Account, "the venue's ids have started again");
            return EmitOnce(fact, position, awaited);
        }

        if (known is { } number)
        {
            return EmitKnown(fact, candidate, number);
        }

        if (_record.Edges.Holds(candidate.Hash))
        {
            Telemetry.Duplicates.Add(1, Telemetry.Venue(_all.Emitter.Venue));
            return false;
        }

        if (!awaited && !(IsLive ? IsNewOnSocket(fact, candidate) : IsNewOverRest(fact, candidate)))
        {
            return false;
        }

        Emit(fact);
        Remember(candidate, fact.Time);
        _record.Edges.Note(candidate.Stretch, candidate.Position);
        NoteDelivered(fact, position);
        return true;
    }

    /// <summary>
    /// True when <see cref="EmitOnce"/> would take this fact, unless awaited, as a sign that the venue's ids have started
    /// again. What <see cref="HasSeen"/> says of its id is then about another row.
    /// </summary>
    /// <exception cref="ArgumentException">The fact has no key.</exception>
    public bool ShowsNewIds(AccountEvent fact, long position)
    {
        var candidate = ToStored(fact, position);
        return ShowsNewIds(fact, candidate, _all.Store.Facts.Find(candidate.Hash));
    }

    /// <summary>True when a fact with this key has been seen recently.</summary>
    public bool HasSeen(string key)
    {
        var hash = HashOf(key);
        return _all.Store.Facts.Find(hash) is not null || _record.Edges.Holds(hash);
    }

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
        NotePosition(fact.Position, fact.IsFinal);
        if (Cursor is null && fact.IsFinal && !IsTimed && fact.Position >= Base)
        {
            Rows.OnRestored(new(fact.Position - Base, _record.LatestTime));
        }
    }

    private static FactTraits TraitsOf(AccountEvent fact) => fact switch
    {
        Fill or Movement { Status: MovementStatus.Completed } => FactTraits.Final,
        Gap => FactTraits.Notice,
        _ => FactTraits.None,
    };

    /// <summary>Seven digits, and no sign, so that the socket and REST agree though they may round or sign differently.</summary>
    private static int PrintOf(AccountEvent fact) => fact switch
    {
        Fill fill => ((Digest(fill.Quantity) * 31) + Digest(fill.Price)) | int.MinValue,
        Movement movement => Digest(movement.Amount) | int.MinValue,
        _ => 0,
    };

    private static int Digest(decimal amount) => BitConverter.SingleToInt32Bits(Math.Abs((float)amount));

    private static bool Differ(in StoredFact known, in StoredFact candidate) => known.Print != 0 && known.Print != candidate.Print;

    private StoredFact ToStored(AccountEvent fact, long position)
    {
        ArgumentNullException.ThrowIfNull(fact);
        var hash = fact.UnreadKey is { } source ? StoredFact.HashOf(source) : StoredFact.HashOf(fact.Key);
        if (hash == HashOfNoKey)
        {
            throw new ArgumentException("A fact needs a key.", nameof(fact));
        }

        return new()
        {
            Hash = Era is null ? hash : HashOf(fact.Key!),
            Position = position + Base,
            History = _record.Number,
            Print = PrintOf(fact),
            Stretch = _all.Stretch,
            Traits = TraitsOf(fact),
        };
    }

    private UInt128 HashOf(string key) => StoredFact.HashOf(Era is null ? key : key + Era.KeySuffix);

    private bool IsBehindCursor(long position) => position + Base <= _record.Cursor;

    /// <summary>
    /// A push from before a reset can arrive after it, with a higher id than the first new row and yet an earlier time.
    /// It would take a new row's key. The reset's gap covers it, and if it is new after all, REST gives it.
    /// </summary>
    private bool HasOldId(AccountEvent fact, long position) =>
        Era is not null && IsLive && Rows.FirstSeen is { } first && position > first.Id && VenueTime.Of(fact.Time) < first.Time;

    private bool IsOld(DateTimeOffset? time) => IsFirstPass && _all.IsBeforeStart(Account, time);

    /// <summary>Stored times have whole milliseconds.</summary>
    private bool IsLatest(VenueTime stamp) =>
        _record.LatestTime is not { } latest || stamp.UnixMilliseconds > latest.UnixMilliseconds;

    private bool IsLaterThanAll(AccountEvent fact, TimeSpan by) =>
        VenueTime.Of(fact.Time) is { } stamp && stamp - by > _record.LatestTime && ShownTime.IsPlausible(stamp, Now);

    /// <summary>
    /// A pushed fact is the latest of all, and yet has other amounts under a known key, an id that REST is past, or
    /// one below facts that have been folded.
    /// </summary>
    private bool ShowsNewIds(AccountEvent fact, in StoredFact candidate, long? known)
    {
        if (!IsLive || IsTimed)
        {
            return false;
        }

        if ((known is { } number ? _all.Store.Facts[number] : _record.Edges.Find(candidate.Hash)) is { } earlier)
        {
            return Differ(earlier, candidate) && IsLaterThanAll(fact, by: TimeSpan.Zero);
        }

        if (Kind == HistoryKind.Unspecified)
        {
            return false;
        }

        if (candidate.Position <= _record.Cursor)
        {
            return IsLaterThanAll(fact, RoundingOf(fact));
        }

        return _record.Ranges is [.., var latest]
            && candidate.Position <= latest.Last
            && IsLaterThanAll(fact, _all.Settings.RestLag + Rounding);
    }

    /// <summary>REST may have given this very fact in whole seconds: as its latest row, or as one from before the start.</summary>
    private TimeSpan RoundingOf(AccountEvent fact)
    {
        var isNearStart = VenueTime.Of(fact.Time) <= _all.CatchUp.Start.Of(Account) + VenueClock.LargestNudge + Rounding;
        return isNearStart || _record.LatestTime?.Ticks % TimeSpan.TicksPerSecond == 0 ? Rounding : TimeSpan.Zero;
    }

    private bool EmitKnown(AccountEvent fact, in StoredFact candidate, long number)
    {
        ref var known = ref _all.Store.Facts[number];
        if (IsLive && known.Is(FactTraits.Old))
        {
            // REST made it look older than the start, but the socket pushes only what is new.
            known.Traits &= ~FactTraits.Old;
            Emit(fact);
            return true;
        }

        known.Traits |= IsLive ? FactTraits.None : FactTraits.Listed;
        Telemetry.Duplicates.Add(1, Telemetry.Venue(_all.Emitter.Venue));
        var restCanTell = IsLive && IsListed && !IsTimed;
        if (Differ(known, candidate))
        {
            Doubt(fact, "two facts with different amounts have one key, and the second was left out");
        }
        else if (restCanTell && IsLaterThanAll(fact, by: Rounding))
        {
            _all.CatchUp.SuspectLoss(Account, "a fact came again with a later time");
        }
        else if (IsLaterThanAll(fact, by: _all.Settings.HistoryOverlap) && (!IsTimed || candidate.Position > known.Position))
        {
            Doubt(fact, "a fact came again with a much later time, and was taken for a repeat");
        }

        return false;
    }

    private bool IsNewOverRest(AccountEvent fact, StoredFact candidate)
    {
        if (_record.FindRange(candidate.Position) is { } range)
        {
            range.Sum -= candidate.Is(FactTraits.Final) ? (ulong)candidate.Hash : 0;
            range.StampedAfter ??= EarliestIn(range);
            candidate.Traits |= FactTraits.ReadBack;
        }
        else if (IsOld(fact.Time))
        {
            // Later reads take in the overlap again, and must know that this row is not news.
            candidate.Traits |= FactTraits.Old;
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
        if (!mayBeForgotten || sharesLatestTime || IsLaterThanAll(fact, by: TimeSpan.Zero))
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
        Report(reason, _doubted.Value.From, _doubted.Value.To);
    }

    private void Emit(AccountEvent fact) => _all.Emitter.Emit(Era is null ? fact : fact with { Key = fact.Key + Era.KeySuffix });

    private void Remember(in StoredFact fact, DateTimeOffset? time)
    {
        var number = _all.Store.Facts.Add(fact);
        _all.Emitter.Outlet.Add(Note.OfFact(number));
        var hasIds = Kind is HistoryKind.Ids or HistoryKind.AppendOnlyIds;
        if (IsLive && hasIds && fact.Is(FactTraits.Final) && IsListed && fact.Position > _record.Cursor)
        {
            (_pushed ??= new(_all.Store.Facts)).Add(number);
        }

        NoteTime(time);
        var isFromTheFuture = IsTimed && VenueTime.Of(time) is { } stamp && !ShownTime.IsPlausible(stamp, Now);
        if (!fact.Is(FactTraits.Notice) && !isFromTheFuture)
        {
            NotePosition(fact.Position, fact.Is(FactTraits.Final));
        }
    }

    private void NotePosition(long position, bool isFinal)
    {
        if (!IsListed && _highest <= _record.Cursor && position > _record.Cursor)
        {
            _all.OnUnlistedFact(this);
        }

        _highest = Math.Max(_highest, position);
        HighestFinal = isFinal ? Math.Max(HighestFinal, position) : HighestFinal;
    }

    private void NoteDelivered(AccountEvent fact, long position)
    {
        if (IsTimed || fact is not (Fill or Movement))
        {
            return;
        }

        LatestLive = IsLive ? position : LatestLive;
        if (Cursor is null)
        {
            Rows.OnDelivered(new(position, VenueTime.Of(fact.Time)), Now.Moment);
        }
    }
}
